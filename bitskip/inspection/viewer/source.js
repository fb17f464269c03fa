// Where frames come from: the page itself, or the server, which decodes them on demand.

const FINDINGS_INTERVAL = 500; // in milliseconds

for (const side of content.sides) {
  const values = side.headers.flatMap((header) => header.values);
  side.smallestCodingUnit = 8 << values.find(([name]) => name === "log2_min_luma_coding_block_size_minus3")?.[1];
}

async function fetched(path) {
  const response = await fetch(path).catch(() => Promise.reject(new Error("the server has stopped")));
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** The frame of each side at a place of the timeline. A `light` one need not have planes or syntax. */
async function framesAt(position, light) {
  const packed = content.isServed
    ? [await fetched(`${light ? "light" : "frame"}/${position}`)]
    : content.rows[position].packed.map((number) => content.packed[number]);
  // A decoder that starts midway can be out in its counts. The pass over the file has the true ones.
  const { number, count } = content.rows[position];
  if (content.isServed) Object.assign(packed[0], { index: number, order_count: count ?? "not known yet" });
  return Promise.all(packed.map((one, side) => Frame.unpack(one, content.sides[side])));
}

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Fills in the rows and faults as the server's pass over the file finds them. */
async function followFindings(changed) {
  for (let known = 0; ; await sleep(FINDINGS_INTERVAL)) {
    const { rows, faults, isDone } = await fetched(`findings/${known}/${content.faults.length}`);
    known += rows.length;
    for (const [position, row] of rows) if (position !== null) Object.assign(content.rows[position], row);
    content.faults = content.faults.concat(faults);
    changed(faults, isDone ? null : Math.min(known / content.rows.length, 1));
    if (isDone) return;
  }
}
