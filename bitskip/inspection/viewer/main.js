// What the user has chosen, and keeping the page in step with it.

const byId = (id) => document.getElementById(id);
const controls = byId("controls").elements;
const state = { position: 0, frame: null, point: null, colouring: null };
const stage = new Stage(byId("stage"), { paint, pick, zoomed: (zoom) => (byId("zoom-fit").textContent = `${Math.round(100 * zoom)}%`) });

const chosenOverlays = () => Object.keys(OVERLAYS).filter((name) => controls[name].checked).map((name) => OVERLAYS[name]);

function paint(context, area) {
  const { frame, point, colouring } = state;
  if (!frame) return;
  context.drawImage(frame.image(controls.view.value), 0, 0);
  if (colouring) {
    // Over a grey picture, the colours are those of the legend.
    Object.assign(context, { globalCompositeOperation: "saturation", fillStyle: "grey" });
    context.fillRect(0, 0, frame.codedWidth, frame.codedHeight);
    context.globalCompositeOperation = "source-over";
    context.drawImage(colouring.image, 0, 0, frame.codedWidth, frame.codedHeight);
  }
  for (const overlay of chosenOverlays()) overlay.draw(context, frame, area);
  if (colouring?.number) printNumbers(context, frame, area, colouring.number);

  // What cropping removes is dimmed.
  context.beginPath();
  context.rect(0, 0, frame.codedWidth, frame.codedHeight);
  context.rect(...frame.crop, frame.width, frame.height);
  context.fillStyle = "#101318a0";
  context.fill("evenodd");

  for (const [kind, colour] of point ? [["unit", "#fff"], ["partition", "#ff3b3b"]] : []) {
    const { x, y, width, height } = frame[kind](...point);
    context.beginPath();
    context.rect(x, y, width, height);
    stroke(context, "#000", 4 * area.pixel);
    stroke(context, colour, 2 * area.pixel);
  }
}

function pick(x, y) {
  const inside = x >= 0 && y >= 0 && x < stage.width && y < stage.height;
  state.point = inside ? [x, y] : null;
  stage.draw();
  return showPanel();
}

async function showPanel() {
  const { frame, point } = state;
  const parts = point ? await describeBlock(frame, ...point) : describeFrame(frame);
  if (frame === state.frame && point === state.point) byId("block").replaceChildren(...parts);
}

function applyControls() {
  const colouring = COLOURINGS[controls.colour.value]?.(state.frame);
  state.colouring = colouring && { ...colouring, image: cellImage(state.frame, colouring.colour, 0.62) };
  const entries = [...(colouring?.legend ?? []), ...chosenOverlays().flatMap((overlay) => overlay.legend)];
  if (controls.view.value === "residual") entries.push(["#808080", `zero; contrast is ${RESIDUAL_GAIN}x`]);
  const swatch = (colour) => element("i", { style: `background: ${Array.isArray(colour) ? `rgb(${colour})` : colour}` });
  byId("legend").replaceChildren(...entries.map(([colour, text]) => element("li", {}, swatch(colour), text)));
  stage.draw();
}

function caption(frame) {
  return `${frame.is_idr ? "IDR" : frame.kind}, QP ${frame.qp}, ${frame.bytes.toLocaleString("en")} bytes`;
}

async function goTo(position) {
  if (!packedFrames[position]) return;
  state.position = position;
  const frame = await Frame.unpack(packedFrames[position]);
  if (position !== state.position) return; // the user has moved on
  state.frame = frame;
  if (frame.codedWidth !== stage.width || frame.codedHeight !== stage.height) state.point = state.colouring = null;
  stage.setSize(frame.codedWidth, frame.codedHeight);
  applyControls();

  const place = `Frame ${frame.index} (${position + 1} of ${packedFrames.length})`;
  byId("frame").replaceChildren(element("b", {}, place), element("div", { className: "note" }, caption(frame)));
  [...byId("timeline").children].forEach((bar, index) => (bar.ariaCurrent = index === position));
  byId("previous").disabled = position === 0;
  byId("next").disabled = position === packedFrames.length - 1;
  await showPanel();
}

function timeline() {
  const largest = Math.max(...packedFrames.map((frame) => frame.bytes), 1);
  return packedFrames.map((frame, position) =>
    element("button", {
      className: `kind-${frame.kind}`,
      style: `--size: ${4 + (96 * frame.bytes) / largest}%`,
      title: `Frame ${frame.index}: ${caption(frame)}`,
      tabIndex: -1,
      onclick: () => goTo(position),
    }),
  );
}

function start() {
  document.title = `${content.title} - Bitskip`;
  byId("title").textContent = content.title;
  byId("format").textContent = content.format;
  Object.assign(byId("notice"), { textContent: content.notice, hidden: !content.notice });
  byId("headers").append(...describeHeaders());
  byId("timeline").append(...timeline());
  controls.skipped.disabled = content.codec !== "abs";
  controls.vectors.disabled = packedFrames.every((frame) => frame.kind === "I");
  byId("controls").onchange = applyControls;

  const actions = [
    ["previous", ["ArrowLeft"], () => goTo(state.position - 1)],
    ["next", ["ArrowRight"], () => goTo(state.position + 1)],
    [null, ["Home"], () => goTo(0)],
    [null, ["End"], () => goTo(packedFrames.length - 1)],
    ["zoom-in", ["+", "="], () => stage.zoomBy(2)],
    ["zoom-out", ["-"], () => stage.zoomBy(0.5)],
    ["zoom-fit", ["0"], () => stage.fit()],
    [null, ["Escape"], () => pick(-1, -1)],
  ];
  for (const [id, , action] of actions) if (id) byId(id).onclick = action;
  document.onkeydown = (event) => {
    const action = actions.find(([, keys]) => keys.includes(event.key))?.[2];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
  goTo(0);
}

start();
