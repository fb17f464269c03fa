// Where two frames differ: in their samples, and in the syntax of a block.

const DIFFERENCE_STEPS = [1, 4, 16, 64]; // in the scale of 8 bits
const differenceColour = (amount) => heat(0.25 + Math.log2(Math.max(amount, 1)) / 8);
const DIFFERENCE_LEGEND = [["#000", "equal"], ...DIFFERENCE_STEPS.map((step) => [differenceColour(step), `differs by ${step}`])];

/** Of the cropped pictures, by the largest difference in any plane. Null if they have different sizes. */
function differenceImage(a, b, wanted) {
  const { width, height } = a;
  if (width !== b.width || height !== b.height || String(a.chromaShift) !== String(b.chromaShift)) return null;
  const view = a.plane(wanted, "y") && b.plane(wanted, "y") ? wanted : "picture";
  return (a.images[`difference ${view}`] ??= paintedDifference(a, b, view));
}

function paintedDifference(a, b, view) {
  const { width, height } = a;
  const amounts = new Uint8Array(width * height);
  for (const name of "yuv") {
    const [first, second] = [a, b].map((frame) => {
      const { across, down, stride, depth } = frame.layoutOf(name);
      return { samples: frame.plane(view, name), stride, scale: 2 ** (8 - depth), start: (frame.crop[1] >> down) * stride + (frame.crop[0] >> across) };
    });
    const { across, down } = a.layoutOf(name);
    const at = ({ samples, stride, scale, start }, x, y) => samples[start + (y >> down) * stride + (x >> across)] * scale;
    for (let y = 0, i = 0; y < height; y++) {
      for (let x = 0; x < width; x++, i++) amounts[i] = Math.min(Math.max(amounts[i], Math.ceil(Math.abs(at(first, x, y) - at(second, x, y)))), 255);
    }
  }
  const colours = Array.from({ length: 256 }, (_, amount) => [...(amount ? differenceColour(amount) : [0, 0, 0]), 255]);
  const [image, palette] = [new ImageData(width, height), new Uint32Array(Uint8Array.from(colours.flat()).buffer)];
  new Uint32Array(image.data.buffer).set(Uint32Array.from(amounts, (amount) => palette[amount]));
  return canvasOf(image);
}

/** In the two sides' tables of syntax, marks the first row in which element or value differs. */
function markParting(...sides) {
  const tables = sides.map((parts) => parts.find((part) => part.className === "syntax"));
  if (!tables.every(Boolean)) return;
  const said = (row) => row && `${row.cells[1].textContent} ${row.cells[3].textContent}`;
  const count = Math.max(...tables.map(({ rows }) => rows.length));
  const first = Array.from({ length: count }).findIndex((_, index) => said(tables[0].rows[index]) !== said(tables[1].rows[index]));
  for (const { rows } of tables) rows[first]?.classList.add("parting");
}
