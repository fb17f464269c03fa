// Unpacks the frames that packing.py packed. Positions are in luma samples of the coded picture.

const content = JSON.parse(document.getElementById("content").textContent);
const packedFrames = content.frames.map((facts, number) => ({ ...facts, ...content.packed[number] })).sort((a, b) => a.position - b.position);
const isHevc = content.codec === "hevc";
const headerValues = content.headers.flatMap((header) => header.values);
const smallestCodingUnit = 8 << headerValues.find(([name]) => name === "log2_min_luma_coding_block_size_minus3")?.[1];
const ARRAY_TYPES = { uint8: Uint8Array, int8: Int8Array, int16: Int16Array, int32: Int32Array, float32: Float32Array };
const RESIDUAL_GAIN = 4;
const ENTRY_SIZE = 8;
const MAX_BITS = 64; // shown of one element

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function inflate(base64) {
  return new Response(new Response(bytesOf(base64)).body.pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
}

/** The rows [bit, name, bits, length, value] of a slice's data that belong to a macroblock, or to none for null. */
async function elementsOf(slice, address) {
  const rows = [];
  for (const piece of slice.pieces.filter(({ runs }) => runs.some(([owner]) => owner === address))) {
    const [rbsp, columns] = [bytesOf(slice.rbsp), new Uint8Array(await inflate(piece.entries))];
    const bitAt = (bit) => (rbsp[bit >> 3] >> (7 - (bit & 7))) & 1;
    const entry = new DataView(new ArrayBuffer(ENTRY_SIZE));
    let first = 0;
    for (const [owner, start, count] of piece.runs) {
      for (let i = first, bit = start; owner === address && i < first + count; i++) {
        for (let byte = 0; byte < ENTRY_SIZE; byte++) entry.setUint8(byte, columns[(byte * columns.length) / ENTRY_SIZE + i]);
        const length = entry.getUint16(4, true);
        const bits = Array.from({ length: Math.min(length, MAX_BITS) }, (_, offset) => bitAt(bit + offset)).join("");
        rows.push([bit, slice.names[entry.getUint16(6, true)], bits, length, entry.getInt32(0, true)]);
        bit += length;
      }
      first += count;
    }
  }
  return rows;
}

class Frame {
  #images = {};

  static async unpack(packed) {
    const buffer = await inflate(packed.samples);
    const frame = Object.assign(new Frame(), packed, { arrays: {} });
    let offset = 0;
    for (const [name, type, size] of packed.layout) {
      frame.arrays[name] = new ARRAY_TYPES[type](buffer.slice(offset, (offset += size)));
    }
    for (const plane of "yuv") {
      const differences = frame.arrays[`prediction_${plane}`];
      for (let i = 1; i < differences.length; i++) differences[i] += differences[i - 1];
    }
    return frame;
  }

  /** The index of a position's 4x4 block in the maps. */
  cell(x, y) {
    return (y >> 2) * (this.codedWidth >> 2) + (x >> 2);
  }

  /** The prediction block around a position. Every block lies at a multiple of its own size. */
  partition(x, y) {
    const cell = this.cell(x, y);
    return aligned(x, y, this.arrays.partition[2 * cell] || 4, this.arrays.partition[2 * cell + 1] || 4);
  }

  transform(x, y) {
    const size = this.arrays.transform_size[this.cell(x, y)];
    return size ? aligned(x, y, size, size) : this.partition(x, y);
  }

  /** The macroblock or coding tree unit around a position, cut off at the picture's edge. */
  unit(x, y) {
    const size = this.unitSize;
    const block = aligned(x, y, size, size);
    block.address = (block.y / size) * Math.ceil(this.codedWidth / size) + block.x / size;
    block.width = Math.min(size, this.codedWidth - block.x);
    block.height = Math.min(size, this.codedHeight - block.y);
    return block;
  }

  /** HEVC's coding units within a square, in the order of the stream. */
  *codingUnits(x, y, size) {
    if (x >= this.codedWidth || y >= this.codedHeight) return;
    const half = size / 2;
    if (size <= Math.max(this.partition(x, y).width, smallestCodingUnit)) return yield { x, y, size };
    for (const [dx, dy] of [[0, 0], [half, 0], [0, half], [half, half]]) yield* this.codingUnits(x + dx, y + dy, half);
  }

  bitsOf(block) {
    let sum = 0;
    for (let y = block.y; y < block.y + block.height; y += 4) {
      for (let x = block.x; x < block.x + block.width; x += 4) sum += this.arrays.bits[this.cell(x, y)];
    }
    return Math.round(sum);
  }

  motion(cell) {
    const { vectors, references } = this.arrays;
    return [0, 1]
      .filter((list) => references?.[2 * cell + list] >= 0)
      .map((list) => ({
        list,
        reference: references[2 * cell + list],
        x: vectors[4 * cell + 2 * list] / 4,
        y: vectors[4 * cell + 2 * list + 1] / 4,
      }));
  }

  /** A function from an index in a plane ("y", "u" or "v") to the sample there. */
  sampler(view, plane) {
    const [prediction, residual, filtering] = ["prediction", "residual", "filtering"].map((name) => this.arrays[`${name}_${plane}`]);
    const peak = 2 ** this.depth - 1;
    const unfiltered = (i) => Math.min(Math.max(prediction[i] + residual[i], 0), peak);
    return { picture: (i) => unfiltered(i) + filtering[i], unfiltered, prediction: (i) => prediction[i], residual: (i) => residual[i] }[view];
  }

  image(view) {
    return (this.#images[view] ??= this.#paint(view));
  }

  /** The slice that holds a macroblock, with the elements of its header and of the macroblock. */
  async syntaxOf(address) {
    for (const slice of this.syntax) {
      const elements = await elementsOf(slice, address);
      if (!elements.length) continue;
      const header = [...slice.header, ...(await elementsOf(slice, null))].sort(([a], [b]) => a - b);
      return { name: slice.name, offset: slice.offset, header, elements };
    }
  }

  #paint(view) {
    const { codedWidth: width, codedHeight: height, weights: [redWeight, blueWeight] } = this;
    const [luma, cb, cr] = [..."yuv"].map((plane) => this.sampler(view, plane));
    const [black, grey, lumaGain, chromaGain] = this.#levels(view);
    const image = new ImageData(width, height);
    const pixels = image.data.fill(255);
    for (let row = 0, i = 0; row < height; row++) {
      for (let column = 0; column < width; column++, i++) {
        const chroma = (row >> 1) * (width >> 1) + (column >> 1);
        const y = (luma(i) - black) * lumaGain;
        const red = y + 2 * (1 - redWeight) * (cr(chroma) - grey) * chromaGain;
        const blue = y + 2 * (1 - blueWeight) * (cb(chroma) - grey) * chromaGain;
        pixels[4 * i] = red;
        pixels[4 * i + 1] = (y - redWeight * red - blueWeight * blue) / (1 - redWeight - blueWeight);
        pixels[4 * i + 2] = blue;
      }
    }
    return canvasOf(image);
  }

  #levels(view) {
    const unit = 2 ** (this.depth - 8);
    if (view === "residual") return [(-128 * unit) / RESIDUAL_GAIN, 0, RESIDUAL_GAIN / unit, RESIDUAL_GAIN / unit];
    if (this.fullRange) return [0, 128 * unit, 255 / (256 * unit - 1), 255 / (256 * unit - 1)];
    return [16 * unit, 128 * unit, 255 / (219 * unit), 255 / (224 * unit)];
  }
}

function aligned(x, y, width, height) {
  return { x: x - (x % width), y: y - (y % height), width, height };
}

function canvasOf(image) {
  const canvas = Object.assign(document.createElement("canvas"), { width: image.width, height: image.height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

// Intra modes: a name, and for those that have one, the direction in which samples are carried.

const H264_SMALL_MODES = [
  ["vertical", [0, 1]], ["horizontal", [1, 0]], ["DC"], ["diagonal down-left", [-1, 1]], ["diagonal down-right", [1, 1]],
  ["vertical-right", [1, 2]], ["horizontal-down", [2, 1]], ["vertical-left", [-1, 2]], ["horizontal-up", [2, -1]],
];
const H264_LARGE_MODES = [...H264_SMALL_MODES.slice(0, 3), ["plane"]];
const H264_CHROMA_MODES = [["DC"], ["horizontal"], ["vertical"], ["plane"]];
const HEVC_ANGLES = [-32, -26, -21, -17, -13, -9, -5, -2, 0, 2, 5, 9, 13, 17, 21, 26, 32];
const HEVC_MODES = [
  ["planar"],
  ["DC"],
  ...HEVC_ANGLES.slice(0, -1).map((angle) => [angle ? "angular" : "horizontal", [32, angle]]),
  ...HEVC_ANGLES.map((angle) => [angle ? "angular" : "vertical", [-angle, 32]]),
];

function lumaMode(mode, size) {
  return (isHevc ? HEVC_MODES : size === 16 ? H264_LARGE_MODES : H264_SMALL_MODES)[mode];
}

function chromaMode(mode) {
  return (isHevc ? HEVC_MODES : H264_CHROMA_MODES)[mode];
}
