// The panel at the side. Text enters the page only as text nodes, through `element`.

const MAX_FAULTS_SHOWN = 20; // of one frame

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

/** A coded value with its name, looked up as names.py does. */
function named({ names }, name, value, previous = [], sliceType = null) {
  const meaning = (names[`${name} after ${previous[1]}=${previous[4]}`] ?? names[`${name} in ${sliceType}`] ?? names[name])?.[value];
  return meaning && Number.isInteger(value) ? `${value} (${meaning})` : value;
}

function syntaxTable(side, elements, sliceType) {
  const rows = elements.map(([bit, name, bits, length, value], index) => [
    bit,
    name,
    length > bits.length ? `${bits}... (${length})` : bits,
    named(side, name, value, elements[index - 1], sliceType),
  ]);
  return table("syntax", rows, ["Bit", "Element", "Code", "Value"]);
}

function unitName(frame) {
  return frame.isHevc && frame.hasMaps ? "Coding tree unit" : "Macroblock";
}

function sampleFacts(frame, x, y) {
  const line = frame.lineOf(x, y);
  const sample = (view, name) => {
    const { across, down, stride } = frame.layoutOf(name);
    return frame.plane(view, name)[frame.lineOf(x, y >> down, 16 >> down) * stride + (x >> across)];
  };
  return [
    [`Luma at ${x}, ${line}`, sample("picture", "y")],
    ["Chroma there", `${sample("picture", "u")}, ${sample("picture", "v")}`],
    ...(frame.isWhole ? [["Prediction, residual", `${sample("prediction", "y")}, ${sample("residual", "y")}`]] : []),
  ];
}

function blockFacts(frame, x, y) {
  const { arrays } = frame;
  const [cell, block, transform] = [frame.cell(x, y), frame.partition(x, y), frame.transform(x, y)];
  const facts = [["Block", `${content.types[arrays.type[cell]]} ${block.width}x${block.height} at ${block.x}, ${block.y}`]];
  if (content.types[arrays.type[cell]] === "concealed") return facts;
  if (frame.hasFields) facts.push(["Coded in", `the ${FIELD_NAMES[arrays.field[cell]]}`]);
  const [luma, chroma] = [arrays.intra_mode[cell], arrays.chroma_mode[cell]];
  if (luma >= 0) facts.push(["Luma mode", `${luma}, ${lumaMode(frame, luma, block.width)[0]}${arrays.abs_skipped?.[cell] ? " (skipped by ABS)" : ""}`]);
  if (arrays.abs_rank?.[cell] >= 0) {
    const listed = arrays.abs_modes.subarray(9 * cell, 9 * cell + 9).filter((mode) => mode >= 0);
    facts.push(["Modes it could send", listed.join(", ")], ["Rank", arrays.abs_rank[cell]]);
  }
  if (chroma >= 0) facts.push(["Chroma mode", `${chroma}, ${chromaMode(frame, chroma)[0]}`]);
  for (const { list, reference, field, x, y } of frame.motion(cell)) {
    facts.push([`Vector of list ${list}`, `${x}, ${y} to frame ${reference}${field ? `, ${FIELD_NAMES[field]}` : ""}`]);
  }
  return [
    ...facts,
    ["Transform", `${transform.width}x${transform.height}`],
    ["QP", arrays.qp[cell]],
    [frame.isHevc ? "Bits of the tree unit" : "Bits of the macroblock", frame.bitsOf(frame.unit(x, y))],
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
  // Each unit has one of `marks`. After that, one of `starts` opens the next.
  const isInter = elements.some(([, name]) => name === "cu_skip_flag");
  const marks = isInter ? ["cu_skip_flag"] : ["intra_chroma_pred_mode", "pcm_sample_luma"];
  const starts = ["split_cu_flag", "cu_transquant_bypass_flag", ...(isInter ? marks : ["part_mode", "pcm_flag", "prev_intra_luma_pred_flag"])];
  const units = [[]];
  let isMarked = false;
  for (const entry of elements) {
    if (isMarked && starts.includes(entry[1])) {
      units.push([]);
      isMarked = false;
    }
    isMarked ||= marks.includes(entry[1]);
    units.at(-1).push(entry);
  }
  const tree = frame.unit(x, y);
  const holds = (unit) => x >= unit.x && y >= unit.y && x < unit.x + unit.size && y < unit.y + unit.size;
  return units[[...frame.codingUnits(tree.x, tree.y, frame.unitSize)].findIndex(holds)] ?? elements;
}

function describeSyntax(frame, x, y, { name, offset, header, elements, sliceType }) {
  const tableOf = (rows) => syntaxTable(frame.side, rows, sliceType);
  const folds = [folded(`Header of its ${name}, at byte ${offset.toLocaleString("en")}`, tableOf(header))];
  if (!frame.isHevc) return [tableOf(elements), ...folds];
  return [tableOf(codingUnitElements(frame, x, y, elements)), folded("The whole coding tree unit", tableOf(elements)), ...folds];
}

/** With the side's letter, where there are two. */
function heading(frame, text, tag = "h2") {
  return element(tag, {}, frame.side.label ? `${frame.side.label}: ${text}` : text);
}

/** A heading and a table of facts, then the details. */
async function describeBlock(frame, x, y) {
  const { address } = frame.unit(x, y);
  const facts = [...(frame.hasMaps ? blockFacts(frame, x, y) : []), ...sampleFacts(frame, x, y)];
  const parts = [heading(frame, `${unitName(frame)} ${address}`), table("facts", facts)];
  if (!frame.isWhole) return parts;
  const syntax = (await frame.syntaxOf(address)).flatMap((slice) => describeSyntax(frame, x, y, slice));
  return [
    ...parts,
    heading(frame, "Luma levels", "h3"),
    levelsTable(frame, frame.transform(x, y)),
    heading(frame, frame.isHevc ? "Syntax of the coding unit" : "Syntax", "h3"),
    ...(syntax.length ? syntax : [note("No element of its own: it lies in a run of skipped macroblocks, was made up, or was not chosen.")]),
  ];
}

function describeFrame(frame) {
  const size = ["Size", `${frame.width}x${frame.height}`];
  if (!frame.hasMaps) return [heading(frame, "Picture"), table("facts", [size])];
  const { type, abs_skipped: skipped } = frame.arrays;
  const share = (count) => `${((100 * count) / type.length).toFixed(1)}% of the area`;
  const counts = content.types.map(() => 0);
  for (const value of type) counts[value]++;
  const facts = [
    size,
    ["Order count", frame.order_count],
    ["Slices", `${frame.slices}, from byte ${frame.offset.toLocaleString("en")}`],
    ...counts.flatMap((count, value) => (count ? [[content.types[value], share(count)]] : [])),
  ];
  if (frame.side.codec === "abs") facts.push(["skipped by ABS", share(skipped.reduce((sum, flag) => sum + flag, 0))]);
  return [heading(frame, `Frame ${frame.index}${frame.side.label ? " in decoding order" : ""}`), table("facts", facts)];
}

/** `show(fault)` goes to one's macroblock. */
function describeFaults(faults, show) {
  const item = (fault) => {
    const text = `${content.sides[fault.side].label?.concat(": ") ?? ""}${fault.text}`;
    return element("li", {}, fault.macroblock === null ? text : element("button", { onclick: () => show(fault) }, text));
  };
  const more = faults.length > MAX_FAULTS_SHOWN ? [element("li", {}, `and ${faults.length - MAX_FAULTS_SHOWN} more`)] : [];
  return [...faults.slice(0, MAX_FAULTS_SHOWN).map(item), ...more];
}

function describeHeaders(side) {
  const fold = ({ name, offset, values }) =>
    folded(`${name} at byte ${offset.toLocaleString("en")}`, table("values", values.map(([key, value]) => [key, named(side, key, value)])));
  return side.headers.length ? [element("h3", {}, `Headers of ${side.label ?? "the stream"}`), ...side.headers.map(fold)] : [];
}
