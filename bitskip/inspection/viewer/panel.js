// The panel at the side. Text enters the page only as text nodes, through `element`.

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  for (const child of children.flat()) node.append(child);
  return node;
}

function table(className, rows, headings) {
  const row = (tag, cells) => element("tr", {}, cells.map((cell) => element(tag, {}, String(cell ?? ""))));
  return element("table", { className }, headings ? [row("th", headings)] : [], rows.map((cells) => row("td", cells)));
}

function folded(title, ...children) {
  return element("details", {}, element("summary", {}, title), ...children);
}

function note(text) {
  return element("p", { className: "note" }, text);
}

function syntaxTable(elements) {
  const rows = elements.map(([bit, name, bits, length, value]) => [bit, name, length > bits.length ? `${bits}... (${length})` : bits, value]);
  return table("syntax", rows, ["Bit", "Element", "Code", "Value"]);
}

function blockFacts(frame, x, y) {
  const { arrays } = frame;
  const [cell, block, transform] = [frame.cell(x, y), frame.partition(x, y), frame.transform(x, y)];
  const facts = [["Block", `${content.types[arrays.type[cell]]} ${block.width}x${block.height} at ${block.x}, ${block.y}`]];
  const [luma, chroma] = [arrays.intra_mode[cell], arrays.chroma_mode[cell]];
  if (luma >= 0) facts.push(["Luma mode", `${luma}, ${lumaMode(luma, block.width)[0]}${arrays.abs_skipped?.[cell] ? " (skipped by ABS)" : ""}`]);
  if (chroma >= 0) facts.push(["Chroma mode", `${chroma}, ${chromaMode(chroma)[0]}`]);
  for (const motion of frame.motion(cell)) {
    facts.push([`Vector of list ${motion.list}`, `${motion.x}, ${motion.y} to frame ${motion.reference}`]);
  }
  const sample = (view) => frame.sampler(view, "y")(y * frame.codedWidth + x);
  return [
    ...facts,
    ["Transform", `${transform.width}x${transform.height}`],
    ["QP", arrays.qp[cell]],
    [isHevc ? "Bits of the tree unit" : "Bits of the macroblock", frame.bitsOf(frame.unit(x, y))],
    [`Luma at ${x}, ${y}`, sample("picture")],
    ["Prediction, residual", `${sample("prediction")}, ${sample("residual")}`],
  ];
}

function levelsTable(frame, { x, y, width, height }) {
  const rows = Array.from({ length: height }, (_, row) => {
    const start = (y + row) * frame.codedWidth + x;
    return Array.from(frame.arrays.coefficients_y.subarray(start, start + width), (level) => level || "·");
  });
  if (rows.flat().every((level) => level === "·")) return note("All zero.");
  return element("div", { className: "scroll" }, table("levels", rows));
}

/** Of a coding tree unit's elements, those of the coding unit around a position. */
function codingUnitElements(frame, x, y, elements) {
  const starts = ["split_cu_flag", "cu_transquant_bypass_flag", "part_mode", "pcm_flag", "prev_intra_luma_pred_flag"];
  const units = [[]];
  let hasModes = false;
  for (const entry of elements) {
    const name = entry[1];
    if (hasModes && starts.includes(name)) {
      units.push([]);
      hasModes = false;
    }
    hasModes ||= name === "intra_chroma_pred_mode" || name === "pcm_sample_luma";
    units.at(-1).push(entry);
  }
  const tree = frame.unit(x, y);
  const holds = (unit) => x >= unit.x && y >= unit.y && x < unit.x + unit.size && y < unit.y + unit.size;
  return units[[...frame.codingUnits(tree.x, tree.y, frame.unitSize)].findIndex(holds)] ?? elements;
}

function describeSyntax(frame, x, y, { name, offset, header: headerElements, elements }) {
  const header = folded(`Header of its ${name}, at byte ${offset.toLocaleString("en")}`, syntaxTable(headerElements));
  if (!isHevc) return [syntaxTable(elements), header];
  return [syntaxTable(codingUnitElements(frame, x, y, elements)), folded("The whole coding tree unit", syntaxTable(elements)), header];
}

async function describeBlock(frame, x, y) {
  const { address } = frame.unit(x, y);
  const slice = await frame.syntaxOf(address);
  const syntax = slice && describeSyntax(frame, x, y, slice);
  return [
    element("h2", {}, `${isHevc ? "Coding tree unit" : "Macroblock"} ${address}`),
    table("facts", blockFacts(frame, x, y)),
    element("h3", {}, "Luma levels"),
    levelsTable(frame, frame.transform(x, y)),
    element("h3", {}, isHevc ? "Syntax of the coding unit" : "Syntax"),
    ...(syntax ?? [note("No element of its own: it lies in a run of skipped macroblocks, was concealed, or was not chosen.")]),
  ];
}

function describeFrame(frame) {
  const { type, abs_skipped: skipped } = frame.arrays;
  const share = (count) => `${((100 * count) / type.length).toFixed(1)}% of the area`;
  const counts = content.types.map(() => 0);
  for (const value of type) counts[value]++;
  const facts = [
    ["Size", `${frame.width}x${frame.height}`],
    ["Order count", frame.order_count],
    ["Slices", `${frame.slices}, from byte ${frame.offset.toLocaleString("en")}`],
    ...counts.flatMap((count, value) => (count ? [[content.types[value], share(count)]] : [])),
  ];
  if (content.codec === "abs") facts.push(["skipped by ABS", share(skipped.reduce((sum, flag) => sum + flag, 0))]);
  return [
    element("h2", {}, `Frame ${frame.index}`),
    table("facts", facts),
    note("Click a block for its syntax. Drag to move, scroll to zoom, and use the arrow keys to step through frames."),
  ];
}

function describeHeaders() {
  const headers = content.headers.map(({ name, offset, values }) => folded(`${name} at byte ${offset.toLocaleString("en")}`, table("values", values)));
  return [element("h3", {}, "Headers of the stream"), ...headers];
}
