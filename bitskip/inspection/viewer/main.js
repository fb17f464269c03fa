// What the user has chosen, and keeping the page in step with it. `point` is a sample of the cropped picture.

const DIFFERENCE = 2; // the pane after those of the two sides
const MAX_FAULT_LABELS = 4; // on the picture

const byId = (id) => document.getElementById(id);
const controls = byId("controls").elements;
const isComparison = content.sides.length > 1;
const state = { position: 0, wanted: 0, frames: [], point: null, colourings: [], playback: null, loading: null };
const stage = new Stage(byId("stage"), { paint, pick, zoomed: (zoom) => (byId("zoom-fit").textContent = `${Math.round(100 * zoom)}%`) });
const timeline = new Timeline(byId("timeline"), { go: goTo, showFault });

const chosenPanes = () => (isComparison ? controls.panes.value.split(",").map(Number) : [0]);
const faultsHere = () => content.faults.filter(({ position }) => position === state.position);
const inCoded = (frame, [x, y]) => [x + frame.crop[0], y + frame.crop[1]];

function overlaysOf(frame) {
  const chosen = Object.entries(OVERLAYS).filter(([name, { applies }]) => controls[name].checked && frame.hasMaps && (applies?.(frame) ?? true));
  return chosen.map(([, overlay]) => overlay);
}

/** The stage has the first side's coded picture, and the others are placed so that their samples line up. */
function paint(context, pane, visible) {
  const [side, { frames, point }] = [chosenPanes()[pane], state];
  const frame = frames[side === DIFFERENCE ? 0 : side];
  if (!frame) return null;
  const shift = frames[0].crop.map((offset, axis) => offset - frame.crop[axis]);
  const area = visible(frame, ...shift);
  context.translate(...shift);
  const difference = side === DIFFERENCE && differenceImage(...frames, controls.view.value);
  if (difference) context.drawImage(difference, ...frame.crop);
  else if (side === DIFFERENCE) return "The sizes differ";
  else paintFrame(context, frame, area, side);

  if (point && frame.contains(...inCoded(frame, point))) {
    markBlock(context, frame.unit(...inCoded(frame, point)), "#fff", area);
    if (frame.hasMaps && !difference) markBlock(context, frame.partition(...inCoded(frame, point)), "#ff3b3b", area);
  }
  return difference ? "Difference" : isComparison && `${frame.side.label}: ${frame.side.title}`;
}

function paintFrame(context, frame, area, side) {
  const colouring = state.colourings[side];
  context.drawImage(imageOf(frame, controls.view.value, controls.apart.checked), 0, 0);
  if (colouring) {
    // Over a grey picture, the colours are those of the legend.
    Object.assign(context, { globalCompositeOperation: "saturation", fillStyle: "grey" });
    context.fillRect(0, 0, frame.codedWidth, frame.codedHeight);
    context.globalCompositeOperation = "source-over";
    context.drawImage(colouring.image, 0, 0, frame.codedWidth, frame.codedHeight);
  }
  for (const overlay of overlaysOf(frame)) overlay.draw(context, frame, area);
  if (colouring?.number) printNumbers(context, frame, area, colouring.number);

  // What cropping removes is dimmed.
  context.beginPath();
  context.rect(0, 0, frame.codedWidth, frame.codedHeight);
  context.rect(...frame.crop, frame.width, frame.height);
  context.fillStyle = "#101318a0";
  context.fill("evenodd");

  const marked = faultsHere().filter((fault) => controls.damage.checked && fault.side === side && fault.macroblock !== null);
  marked.forEach((fault, index) => markFault(context, frame, area, fault, index < MAX_FAULT_LABELS));
}

/** Takes a position on the stage. */
function pick(x, y) {
  const [frame] = state.frames;
  state.point = frame?.contains(x, y) ? [x - frame.crop[0], y - frame.crop[1]] : null;
  stage.draw();
  return showPanel();
}

function pickUnit(address, side = 0) {
  const [{ x, y }, { crop }] = [state.frames[side].unitAt(address), state.frames[side]];
  const onStage = inCoded(state.frames[0], [x - crop[0], y - crop[1]]);
  stage.reveal(...onStage);
  return pick(...onStage);
}

async function showFault({ position, macroblock, side }) {
  await goTo(position);
  if (macroblock !== null && state.position === position) await pickUnit(macroblock, side);
}

async function showPanel() {
  const { frames, point } = state;
  const describe = (frame) => (point && frame.contains(...inCoded(frame, point)) ? describeBlock(frame, ...inCoded(frame, point)) : describeFrame(frame));
  const parts = await Promise.all(frames.map(describe));
  if (frames !== state.frames || point !== state.point || !frames.length) return;
  if (isComparison) markParting(...parts);
  const help = note("Click a block for its syntax. Drag to move, scroll to zoom, and use the arrow keys to step through frames.");
  const [facts, details] = [parts.flatMap((side) => side.slice(0, 2)), parts.flatMap((side) => side.slice(2))];
  byId("block").replaceChildren(...facts, ...details, ...(point ? [] : [help]));
  byId("faults").replaceChildren(...describeFaults(faultsHere(), showFault));
  showNumber("go-unit", point ? frames[0].unit(...inCoded(frames[0], point)).address : "");
}

function showNumber(id, value) {
  if (state.playback && document.activeElement === byId(id)) return; // the user may be typing
  byId(id).value = value;
  byId(id).setCustomValidity("");
}

function applyControls() {
  const { frames } = state;
  state.colourings = frames.map((frame) => {
    const colouring = frame.hasMaps && COLOURINGS[controls.colour.value]?.(frame);
    return colouring && { ...colouring, image: cellImage(frame, colouring.colour, 0.62) };
  });
  const entries = frames.flatMap((frame, side) => {
    const prefix = isComparison ? `${frame.side.label}: ` : "";
    return (state.colourings[side]?.legend ?? []).map(([colour, text]) => [colour, prefix + text]);
  });
  entries.push(...new Set(frames.flatMap(overlaysOf).flatMap((overlay) => overlay.legend)));
  if (controls.view.value === "residual") entries.push(["#808080", `zero; contrast is ${RESIDUAL_GAIN}x`]);
  if (chosenPanes().includes(DIFFERENCE)) entries.push(...DIFFERENCE_LEGEND);
  const swatch = (colour) => element("i", { style: `background: ${Array.isArray(colour) ? `rgb(${colour})` : colour}` });
  byId("legend").replaceChildren(...entries.map(([colour, text]) => element("li", {}, swatch(colour), text)));
  if (frames.length) stage.setSize(frames[0].codedWidth, frames[0].codedHeight, chosenPanes().length);
  stage.draw();
}

function caption(row, [frame]) {
  if (!isComparison) return `${frame.is_idr ? "IDR" : frame.kind}, QP ${frame.qp}, ${frame.bytes.toLocaleString("en")} bytes`;
  if (row.equal || !row.psnr) return row.equal ? "Equal" : "The sizes differ";
  return `PSNR Y ${row.psnr.y.toFixed(2)} dB, SSIM ${row.ssim.y.toFixed(4)}`;
}

/** `frames` is an error if there are none to be had. */
function show(position, frames) {
  const [row, problem] = [content.rows[position], frames instanceof Error && frames.message];
  Object.assign(state, { position, frames: problem ? [] : frames });
  if (!problem && (frames[0].codedWidth !== stage.width || frames[0].codedHeight !== stage.height)) state.point = null;
  if (state.frames.some(({ hasFields }) => hasFields)) {
    for (const input of document.querySelectorAll("[name=apart], [value=field]")) input.parentElement.hidden = false;
  }
  applyControls();
  timeline.show(position);
  const place = `Frame ${row.number} (${position + 1} of ${content.rows.length})`;
  byId("frame").replaceChildren(element("b", {}, place), element("div", { className: "note" }, problem ? "" : caption(row, frames)));
  showNumber("go-frame", row.number);
  byId("previous").disabled = position === 0;
  byId("next").disabled = position === content.rows.length - 1;
  if (!problem) return showPanel();
  byId("faults").replaceChildren(...describeFaults(faultsHere(), showFault));
  byId("block").replaceChildren(note(`This frame cannot be shown: ${problem}.`));
}

/** One frame is loaded at a time, and those that the user has passed meanwhile are not loaded at all. */
function goTo(position) {
  if (!content.rows[position]) return state.loading;
  pause();
  state.wanted = position;
  return (state.loading ??= load());
}

async function load() {
  byId("stage").ariaBusy = true;
  let [position, frames] = [];
  while (position !== state.wanted) frames = await framesAt((position = state.wanted)).catch((error) => error);
  byId("stage").ariaBusy = false;
  state.loading = null;
  await show(position, frames);
}

function pause() {
  state.playback = null;
  byId("play").textContent = "Play";
}

/** Shows every frame, at the stream's rate or as near to it as the machine can. */
async function playOrPause() {
  if (state.playback) return goTo(state.position);
  const playback = (state.playback = {});
  byId("play").textContent = "Pause";
  await state.loading;
  const fetchFrames = (position) => content.rows[position] && framesAt(position, controls.view.value === "picture").catch((error) => error);
  let position = (state.position + 1) % content.rows.length;
  for (let next = fetchFrames(position), due = performance.now(); next; position++) {
    const frames = await next;
    next = fetchFrames(position + 1);
    due = Math.max(due + 1000 / content.sides[0].fps, performance.now());
    await sleep(due - performance.now());
    if (state.playback !== playback) return;
    await show((state.wanted = position), frames);
    if (frames instanceof Error) break;
  }
  if (state.playback === playback) await goTo(state.position);
}

function nextFault() {
  const faults = content.faults.toSorted((a, b) => a.position - b.position);
  if (faults.length) showFault(faults.find(({ position }) => position > state.position) ?? faults[0]);
}

function showFaultCount(progress = null) {
  const count = content.faults.length;
  const text = `${count.toLocaleString("en")} fault${count === 1 ? "" : "s"}${progress === null ? "" : ` in ${Math.floor(100 * progress)}%`}`;
  Object.assign(byId("next-fault"), { textContent: text, hidden: !count && !content.isServed, disabled: !count });
  controls.damage.disabled = !count;
  timeline.update();
}

/** `go` gives a complaint if it cannot take the number. */
function onNumber(id, go) {
  const input = byId(id);
  input.oninput = () => input.setCustomValidity("");
  input.onchange = () => {
    input.setCustomValidity((input.value && go(input.valueAsNumber)) || "");
    input.reportValidity();
  };
}

function goToNumber(number) {
  const position = content.rows.findIndex((row) => row.number === number);
  if (position < 0) return `There is no frame ${number} here.`;
  goTo(position);
}

function goToUnit(address) {
  const count = state.frames[0]?.unitCount ?? 0;
  if (!Number.isInteger(address) || address < 0 || address >= count) return `This frame has 0 to ${count - 1}.`;
  pickUnit(address);
}

function bindKeys() {
  const actions = [
    ["previous", ["ArrowLeft"], () => goTo(state.wanted - 1)],
    ["next", ["ArrowRight"], () => goTo(state.wanted + 1)],
    ["play", [" "], playOrPause],
    [null, ["Home"], () => goTo(0)],
    [null, ["End"], () => goTo(content.rows.length - 1)],
    ["next-fault", ["f", "F"], nextFault],
    ["zoom-in", ["+", "="], () => stage.zoomBy(2)],
    ["zoom-out", ["-"], () => stage.zoomBy(0.5)],
    ["zoom-fit", ["0"], () => stage.fit()],
    [null, ["Escape"], () => pick(-1, -1)],
  ];
  for (const [id, , action] of actions) if (id) byId(id).onclick = action;
  document.onkeydown = (event) => {
    const action = actions.find(([, keys]) => keys.includes(event.key))?.[2];
    const isTheControls = event.target.type === "number" || (event.key === " " && event.target.matches?.("input, summary"));
    if (!action || isTheControls || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
}

async function start() {
  const { sides, rows, notice, verdict } = content;
  const title = sides.map((side) => side.title).join(" and ");
  document.title = `${title} - Bitskip`;
  byId("title").textContent = title;
  byId("format").textContent = [...new Set(sides.map((side) => side.format))].join("; ");
  Object.assign(byId("notice"), { textContent: notice, hidden: !notice });
  byId("verdict").append(...(verdict ?? []).map((line) => element("p", {}, line)));
  byId("verdict").hidden = byId("sides").hidden = !isComparison;
  byId("headers").append(...sides.flatMap(describeHeaders));
  if (sides[0].codec === "hevc") byId("unit-name").textContent = "Tree unit";
  for (const group of document.querySelectorAll("fieldset:not(#sides)")) group.disabled = sides.every(({ codec }) => !codec);
  controls.skipped.disabled = sides.every(({ codec }) => codec !== "abs");
  controls.vectors.disabled = rows.every(({ kind }) => kind === "I");
  byId("controls").onchange = applyControls;
  onNumber("go-frame", goToNumber);
  onNumber("go-unit", goToUnit);
  bindKeys();
  showFaultCount();

  if (content.isServed) {
    followFindings((faults, progress) => {
      showFaultCount(progress);
      if (faults.some(({ position }) => position === state.position) && state.frames.length) show(state.position, state.frames);
    }).catch((error) => Object.assign(byId("notice"), { textContent: `The search for faults ended early: ${error.message}.`, hidden: false }));
  }
  await goTo(content.start?.position ?? 0);
  if (content.start?.point) await pick(...inCoded(state.frames[0], content.start.point));
}

start();
