// Unpacks the frames that packing.py packed. Positions are in luma samples of the coded picture.
// As in block data, the top field's macroblock lies above the bottom field's, while their samples take turns.

const content = JSON.parse(document.getElementById("content").textContent);
const ARRAY_TYPES = { uint8: Uint8Array, int8: Int8Array, int16: Int16Array, int32: Int32Array, float32: Float32Array };
const ENTRY_SIZE = 8;
const MAX_BITS = 64; // shown of one element

function bytesOf(base64) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(base64);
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
  #planes = {};

  /** Of a clip, it has only the picture. Of a stream it has the maps, and unless it is for playback, all else. */
  static async unpack(packed, side) {
    const buffer = await inflate(packed.samples);
    const frame = Object.assign(new Frame(), packed, { side, isHevc: side.codec === "hevc", arrays: {}, images: {} });
    let offset = 0;
    for (const [name, type, size] of packed.layout) {
      const array = (frame.arrays[name] = new ARRAY_TYPES[type](buffer.slice(offset, (offset += size))));
      if (/^(prediction|picture)_/.test(name)) for (let i = 1; i < array.length; i++) array[i] += array[i - 1];
    }
    return Object.assign(frame, {
      hasMaps: "type" in frame.arrays,
      isWhole: "residual_y" in frame.arrays,
      hasFields: frame.arrays.field?.some(Boolean) ?? false,
    });
  }

  contains(x, y) {
    return x >= 0 && y >= 0 && x < this.codedWidth && y < this.codedHeight;
  }

  /** The index of a position's 4x4 block in the maps. */
  cell(x, y) {
    return (y >> 2) * (this.codedWidth >> 2) + (x >> 2);
  }

  /** The prediction block around a position. */
  partition(x, y) {
    const sideAt = (axis, at) => this.arrays.partition[2 * this.cell(...at) + axis] || 4;
    const [[left, width], [top, height]] = [x, y].map((position, axis) => {
      const side = sideAt(axis, [x, y]);
      if (side % 3) return [position - (position % side), side];
      // Three quarters of an HEVC coding unit: the first or the last.
      const start = position - (position % ((4 * side) / 3));
      return [sideAt(axis, axis ? [x, start] : [start, y]) === side ? start : start + side / 3, side];
    });
    return { x: left, y: top, width, height };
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

  get unitCount() {
    return Math.ceil(this.codedWidth / this.unitSize) * Math.ceil(this.codedHeight / this.unitSize);
  }

  unitAt(address) {
    const columns = Math.ceil(this.codedWidth / this.unitSize);
    return this.unit((address % columns) * this.unitSize, Math.floor(address / columns) * this.unitSize);
  }

  /** The line of samples that a position in the maps stands for. `height` is a macroblock's, in that plane. */
  lineOf(x, y, height = 16) {
    const isField = this.hasFields && this.arrays.field[this.cell(x, (y * 16) / height)];
    return isField ? y - (y % (2 * height)) + 2 * (y % height) + (Math.floor(y / height) & 1) : y;
  }

  /** HEVC's coding units within a square, in the order of the stream. */
  *codingUnits(x, y, size) {
    if (x >= this.codedWidth || y >= this.codedHeight) return;
    const half = size / 2;
    const { width, height } = this.partition(x, y);
    if (size <= Math.max(width, height, this.side.smallestCodingUnit)) return yield { x, y, size };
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
    const { vectors, references, reference_fields: fields } = this.arrays;
    return [0, 1]
      .filter((list) => references?.[2 * cell + list] >= 0)
      .map((list) => ({
        list,
        reference: references[2 * cell + list],
        field: fields?.[2 * cell + list] ?? 0,
        x: vectors[4 * cell + 2 * list] / 4,
        y: vectors[4 * cell + 2 * list + 1] / 4,
      }));
  }

  /** The samples of a view ("picture", "unfiltered", "prediction" or "residual") in "y", "u" or "v", if it has them. */
  plane(view, name) {
    return this.arrays[`${view}_${name}`] ?? (this.isWhole ? (this.#planes[view + name] ??= this.#summed(view, name)) : undefined);
  }

  /** How a plane is laid out. */
  layoutOf(name) {
    const [across, down] = name === "y" ? [0, 0] : this.chromaShift;
    return { across, down, stride: (this.codedWidth + across) >> across, depth: this.depths[name === "y" ? 0 : 1] };
  }

  #summed(view, name) {
    const [prediction, residual, filtering] = ["prediction", "residual", "filtering"].map((part) => this.arrays[`${part}_${name}`]);
    const [samples, peak, isFiltered] = [new Int16Array(prediction.length), 2 ** this.layoutOf(name).depth - 1, view === "picture"];
    for (let i = 0; i < samples.length; i++) {
      samples[i] = Math.min(Math.max(prediction[i] + residual[i], 0), peak) + (isFiltered ? filtering[i] : 0);
    }
    return samples;
  }

  /** The slices that hold a macroblock, each with the elements of its header and of the macroblock. */
  async syntaxOf(address) {
    const found = [];
    for (const slice of this.syntax) {
      const elements = await elementsOf(slice, address);
      if (!elements.length) continue;
      const header = [...slice.header, ...(await elementsOf(slice, null))].sort(([a], [b]) => a - b);
      found.push({ ...slice, header, elements });
    }
    return found;
  }
}

function aligned(x, y, width, height) {
  return { x: x - (x % width), y: y - (y % height), width, height };
}
