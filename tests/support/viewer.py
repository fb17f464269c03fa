"""Acts on the viewer as a user does, and looks only at what a user sees."""

from tests.support.browser import evaluate

# Positions are samples of the coded picture, while it is fitted into its pane.
USER = """
const $ = (selector) => document.querySelector(selector);
const canvas = $("#stage");
async function until(selector, text) {
  for (const start = performance.now(); !$(selector).textContent.includes(text); ) {
    if (performance.now() - start > 60000) throw new Error(`no "${text}" in ${$(selector).textContent}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}
const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
function enter(selector, value) {
  $(selector).value = value;
  $(selector).dispatchEvent(new Event("change"));
  return $(selector).validationMessage;
}
const zoom = () => parseInt($("#zoom-fit").textContent) / 100;
const place = (x, y) => [stage.left + (x + 0.5) * stage.zoom, stage.top + (y + 0.5) * stage.zoom];
const colourAt = (x, y) => [...canvas.getContext("2d").getImageData(...place(x, y), 1, 1).data.slice(0, 3)];
function click(x, y) {
  const box = canvas.getBoundingClientRect();
  const where = { clientX: box.left + place(x, y)[0], clientY: box.top + place(x, y)[1], bubbles: true };
  for (const name of ["pointerdown", "pointerup"]) canvas.dispatchEvent(new PointerEvent(name, where));
}
const facts = () => Object.fromEntries([...$(".facts").rows].map((row) => row.innerText.split("\\t")));
function controlsThatDraw() {
  const inputs = document.querySelectorAll("#controls label:not([hidden]) input:enabled:not(:checked)");
  return [...inputs].filter((input) => {
    const [before, undo] = [canvas.toDataURL(), $(`[name=${input.name}]:checked`) ?? input];
    input.click();
    const changed = canvas.toDataURL() !== before;
    undo.click();
    return changed;
  }).map((input) => (input.type === "radio" ? input.value : input.name));
}
await until("#block", " ");
$("[name=partitions]").click();
"""


def use(page, script):
    return evaluate(page, USER + script)
