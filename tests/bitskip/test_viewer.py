import json

import numpy as np
import pytest

import bitskip
from bitskip.bitstream.trace import ENTRY
from bitskip.inspection.viewer.packing import PIECE_SIZE
from bitskip.inspection.viewer.page import MAX_FRAMES
from bitskip.media.drawing import draw_clip
from tests.support.browser import evaluate, needs_browser
from tests.support.command import run
from tests.support.files import ffmpeg_write

pytestmark = needs_browser

WIDTH, HEIGHT = 90, 64  # so that it is cropped
# Acts as a user does, and looks only at what a user sees.
USER = """
const errors = [];
window.onerror = window.onunhandledrejection = (error) => errors.push(String(error.reason ?? error));
const $ = (selector) => document.querySelector(selector);
const canvas = $("#stage");
async function until(selector, text) {
  for (let tries = 0; !$(selector).textContent.includes(text); tries++) {
    if (tries > 20000) throw new Error(`${selector} lacks "${text}": ${$(selector).textContent} ${errors}`);
    await new Response("").text();
    await new Promise((resolve) => setTimeout(resolve, 1));
  }
}
const press = (key) => document.dispatchEvent(new window.KeyboardEvent("keydown", { key }));
const zoom = () => parseInt($("#zoom-fit").textContent) / 100;
const along = (position, size, room) => (room - size * zoom()) / 2 + (position + 0.5) * zoom();
let coded = [96, 64];
const place = (x, y) => [along(x, coded[0], canvas.width), along(y, coded[1], canvas.height)];
const colourAt = (x, y) => [...canvas.getContext("2d").getImageData(...place(x, y), 1, 1).data.slice(0, 3)];
function click(x, y) {
  const box = canvas.getBoundingClientRect();
  const where = { clientX: box.left + place(x, y)[0], clientY: box.top + place(x, y)[1], bubbles: true };
  for (const name of ["pointerdown", "pointerup"]) canvas.dispatchEvent(new window.PointerEvent(name, where));
}
function controlsThatDraw() {
  return [...document.querySelectorAll("input:enabled:not(:checked)")].filter((input) => {
    const [before, undo] = [canvas.toDataURL(), $(`[name=${input.name}]:checked`) ?? input];
    input.click();
    const changed = canvas.toDataURL() !== before;
    undo.click();
    return changed;
  }).map((input) => (input.type === "radio" ? input.value : input.name));
}
await until("#block", "Frame 0");
$("[name=partitions]").click();
"""
ALWAYS = {"unfiltered", "prediction", "residual", "partitions", "transforms", "modes", "type", "bits", "qp"}


def page_for(stream):
    status, _, errors = run("inspect", stream, "--html", stream.with_name("page.html"))
    assert status == 0, errors
    return stream.with_name("page.html")


@pytest.mark.parametrize(
    ("name", "depth", "options", "unit", "controls"),
    [
        ("a.abs", 8, {"abs": True}, "Macroblock 14", {"skipped", "vectors"}),
        ("a.264", 10, {"keyint": 1}, "Macroblock 14", set()),
        ("a.265", 8, {"codec": "hevc"}, "Coding tree unit 0", set()),
    ],
)
def test_a_user_steps_zooms_switches_overlays_and_picks_a_block(
    tmp_path, name, depth, options, unit, controls
):
    bitskip.write(tmp_path / name, draw_clip(WIDTH, HEIGHT, 2, depth), qp=30, **options)
    script = """
        const drawn = controlsThatDraw();
        press("ArrowRight");
        await until("#block", "Frame 1");
        drawn.push(...controlsThatDraw());
        const row = Array.from({ length: 90 }, (_, x) => colourAt(x, 41));
        click(37, 41);
        await until("#block", "Syntax");
        const facts = Object.fromEntries([...$(".facts").rows].map((row) => row.innerText.split("\\t")));
        const codes = [...$(".syntax").rows].slice(1).map((row) => row.cells[2].textContent);
        const fitted = zoom();
        $("#zoom-in").click();
        await until("#zoom-fit", `${200 * fitted}%`);
        return { drawn, row, facts, codes, heading: $("h2").textContent, last: $("#next").disabled, errors };
    """
    seen = evaluate(page_for(tmp_path / name), USER + script, tmp_path)
    frame = list(bitskip.decode(tmp_path / name, blocks=True))[1]
    assert (set(seen["drawn"]), seen["heading"], seen["last"], seen["errors"]) == (
        ALWAYS | controls,
        unit,
        True,
        [],
    )
    assert np.abs(np.array(seen["row"]) - frame.to_rgb()[41]).max() <= 1
    predicted, residual = frame.blocks.prediction[0][41, 37], frame.blocks.residual[0][41, 37]
    assert seen["facts"]["Luma at 37, 41"] == str(frame.y[41, 37])
    assert seen["facts"]["Prediction, residual"] == f"{predicted}, {residual}"
    assert seen["facts"]["QP"] == "30"
    side = max(frame.blocks.partition[41 // 4, 37 // 4, 0], 8) if "hevc" in options.values() else 16
    bits = frame.blocks.bits[41 // 4, 37 // 4] * (side // 4) ** 2
    assert len("".join(seen["codes"])) == pytest.approx(bits, abs=2)  # the syntax is that block's


def test_b_frames_are_in_output_order_and_a_large_slice_has_the_syntax_of_the_trace(tmp_path):
    noise, stream = np.random.default_rng(1).integers(0, 256, (4, 128, 192), np.uint8), tmp_path / "a.mp4"
    frames = [bitskip.Frame(y, y[::2, ::2], y[1::2, ::2]) for y in noise]
    ffmpeg_write(stream, frames, **{"x264-params": "bframes=2:b-adapt=0:scenecut=0:qp=26"})
    (unit,) = json.loads(run("inspect", stream, "--trace", "--json", "--frame", 0)[1])["trace"]
    assert len(unit["elements"]) * ENTRY.size > PIECE_SIZE
    script = """
        coded = [192, 128];
        click(184, 120);
        await until("#block", "Syntax");
        const rows = [...$(".syntax").rows].slice(1).map((row) => row.innerText.split("\\t"));
        return { rows, order: [...$("#timeline").children].map((bar) => bar.title.split(":")[0]) };
    """
    seen = evaluate(page_for(stream), USER + script, tmp_path)
    assert seen["order"] == [f"Frame {index}" for index in (0, 2, 3, 1)]
    last = [element for element in unit["elements"] if element["macroblock"] == 95]
    assert seen["rows"] == [[str(one[key]) for key in ("bit", "name", "bits", "value")] for one in last]


def test_a_long_file_says_so_and_its_name_stays_text(tmp_path):
    stream = tmp_path / "<!--<script>{{ script }}<img src=x>é.264"
    bitskip.write(stream, list(draw_clip(16, 16, 1)) * (MAX_FRAMES + 5), keyint=1)
    script = """
        press("End");
        await until("#frame", "Frame 119 (120 of 120)");
        return [$("h1").textContent, document.images.length, $("#notice").innerText];
    """
    title, images, notice = evaluate(page_for(stream), USER + script, tmp_path)
    assert (title, images) == (stream.name, 0)
    assert "--frame 120-" in notice
