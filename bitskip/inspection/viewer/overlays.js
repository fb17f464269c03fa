// What is drawn over the picture. The canvas is scaled to samples; `area` is the visible part, and
// `area.pixel` is the width of one pixel of the screen.

const TYPE_COLOURS = {
  intra: [240, 128, 60], pcm: [255, 255, 255], inter: [40, 130, 230], skip: [40, 190, 130], direct: [190, 110, 220], concealed: [255, 30, 60],
};
const FIELD_NAMES = ["frame", "top field", "bottom field"];
const FIELD_COLOURS = [[40, 130, 230], [255, 176, 46], [63, 199, 149]];
const HEAT = [[20, 20, 80], [130, 35, 130], [230, 80, 80], [255, 170, 60], [255, 255, 170]];
const LINE_COLOURS = { transform: "#ffffff55", mode: "#ffe14d", skipped: "#a54dff", damage: "#ff1e3c", lists: ["#ff5fa2", "#4de1ff"] };

function heat(fraction) {
  const place = Math.min(Math.max(fraction, 0), 0.9999) * (HEAT.length - 1);
  const [low, high] = HEAT.slice(Math.floor(place));
  return low.map((value, i) => Math.round(value + (high[i] - value) * (place % 1)));
}

function extremes(values) {
  return values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
}

/** Each gives a cell's colour, a legend, and perhaps a number to print on a unit. */
const COLOURINGS = {
  type: ({ arrays }) => ({
    colour: (cell) => TYPE_COLOURS[content.types[arrays.type[cell]]],
    legend: [...new Set(arrays.type)].sort().map((type) => [TYPE_COLOURS[content.types[type]], content.types[type]]),
  }),
  field: ({ arrays }) => ({
    colour: (cell) => FIELD_COLOURS[arrays.field?.[cell] ?? 0],
    legend: FIELD_COLOURS.map((colour, field) => [colour, FIELD_NAMES[field]]),
  }),
  bits: (frame) => {
    const most = Math.max(16 * extremes(frame.arrays.bits)[1], 1);
    return {
      colour: (cell) => heat(Math.sqrt((16 * frame.arrays.bits[cell]) / most)),
      legend: [1, 0.75, 0.5, 0.25, 0].map((step) => [heat(step), `${Math.round(most * step ** 2)} bits in 16x16`]),
      number: (unit) => frame.bitsOf(unit),
    };
  },
  qp: (frame) => {
    const [low, high] = extremes(frame.arrays.qp);
    const colourOf = (qp) => heat(high > low ? (qp - low) / (high - low) : 0.3);
    const marks = new Set([1, 0.75, 0.5, 0.25, 0].map((step) => Math.round(low + step * (high - low))));
    return {
      colour: (cell) => colourOf(frame.arrays.qp[cell]),
      legend: [...marks].map((qp) => [colourOf(qp), `QP ${qp}`]),
      number: (unit) => frame.arrays.qp[frame.cell(unit.x, unit.y)],
    };
  },
};

/** An image with one pixel for each cell. */
function cellImage(frame, colour, opacity) {
  const image = new ImageData(frame.codedWidth >> 2, frame.codedHeight >> 2);
  for (let cell = 0; cell < image.width * image.height; cell++) {
    const rgb = colour(cell);
    if (rgb) {
      image.data.set(rgb, 4 * cell);
      image.data[4 * cell + 3] = 255 * opacity;
    }
  }
  return canvasOf(image);
}

/** Each visible block of a kind: "partition", "transform" or "unit". */
function* blocksIn(frame, area, kind) {
  const step = kind === "unit" ? frame.unitSize : 4;
  for (let y = area.top; y < area.bottom; y += step) {
    for (let x = area.left; x < area.right; x += step) {
      const block = frame[kind](x, y);
      if (block.x === x && block.y === y) yield block;
    }
  }
}

function stroke(context, colour, width) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  context.stroke();
}

function outline(context, frame, area, kind, colour) {
  context.beginPath();
  for (const { x, y, width, height } of blocksIn(frame, area, kind)) {
    if (Math.max(width, height) < 3 * area.pixel) continue; // lines this close would hide the picture
    context.moveTo(x, y + height);
    context.lineTo(x, y);
    context.lineTo(x + width, y);
  }
  stroke(context, colour, area.pixel);
}

function shade(context, frame, area, colour, isShaded) {
  context.beginPath();
  for (const { x, y, width, height } of blocksIn(frame, area, "partition")) {
    if (isShaded(frame.cell(x, y))) context.rect(x, y, width, height);
  }
  context.fillStyle = colour;
  context.fill();
}

function strokeWithShadow(context, colour, area) {
  const width = Math.min(1.5 * area.pixel, 0.6);
  stroke(context, "#00000070", 2.2 * width);
  stroke(context, colour, width);
}

/** In the order of drawing. One that has `applies` is only for some frames. */
const OVERLAYS = {
  damage: {
    legend: [[LINE_COLOURS.damage, "not decoded, but made up"]],
    applies: (frame) => frame.concealed > 0,
    draw: (context, frame, area) =>
      shade(context, frame, area, `${LINE_COLOURS.damage}58`, (cell) => content.types[frame.arrays.type[cell]] === "concealed"),
  },
  skipped: {
    applies: (frame) => frame.side.codec === "abs",
    legend: [[LINE_COLOURS.skipped, "no mode is sent"]],
    draw: (context, frame, area) => shade(context, frame, area, `${LINE_COLOURS.skipped}78`, (cell) => frame.arrays.abs_skipped[cell]),
  },
  transforms: {
    legend: [],
    draw: (context, frame, area) => outline(context, frame, area, "transform", LINE_COLOURS.transform),
  },
  partitions: {
    legend: [],
    draw(context, frame, area) {
      outline(context, frame, area, "partition", "#00000070");
      outline(context, frame, area, "unit", "#00000060");
    },
  },
  modes: {
    legend: [[LINE_COLOURS.mode, "line: direction; ring: DC; square: plane"]],
    draw(context, frame, area) {
      context.beginPath();
      for (const { x, y, width } of blocksIn(frame, area, "partition")) {
        const cell = frame.cell(x, y);
        const mode = lumaMode(frame, frame.arrays.intra_mode[cell], width);
        if (mode && !frame.arrays.abs_skipped?.[cell]) markMode(context, x + width / 2, y + width / 2, width, mode);
      }
      strokeWithShadow(context, LINE_COLOURS.mode, area);
    },
  },
  vectors: {
    applies: (frame) => frame.kind !== "I",
    legend: LINE_COLOURS.lists.map((colour, list) => [colour, `vector of list ${list}`]),
    draw(context, frame, area) {
      LINE_COLOURS.lists.forEach((colour, list) => {
        context.beginPath();
        for (const { x, y, width, height } of blocksIn(frame, area, "partition")) {
          const vector = frame.motion(frame.cell(x, y)).find((motion) => motion.list === list);
          if (vector) markVector(context, x + width / 2, y + height / 2, vector, Math.min(area.pixel, 0.5));
        }
        strokeWithShadow(context, colour, area);
      });
    },
  },
};

function markMode(context, x, y, size, [name, direction]) {
  const radius = 0.3 * Math.sqrt(size);
  if (direction) {
    const [dx, dy] = direction.map((part) => (0.38 * size * part) / Math.hypot(...direction));
    context.moveTo(x - dx, y - dy);
    context.lineTo(x + dx, y + dy);
  } else if (name === "DC") {
    context.moveTo(x + radius, y);
    context.arc(x, y, radius, 0, 2 * Math.PI);
  } else {
    context.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  }
}

/** From a dot at the block's centre to where the block comes from. */
function markVector(context, x, y, vector, dot) {
  context.rect(x - dot, y - dot, 2 * dot, 2 * dot);
  context.moveTo(x, y);
  context.lineTo(x + vector.x, y + vector.y);
}

function printNumbers(context, frame, area, number) {
  if (frame.unitSize < 30 * area.pixel) return;
  for (const unit of blocksIn(frame, area, "unit")) {
    context.save();
    context.translate(unit.x + unit.width / 2, unit.y + unit.height / 2);
    context.scale(area.pixel, area.pixel);
    Object.assign(context, { font: "11px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
    Object.assign(context, { fillStyle: "#fff", strokeStyle: "#000a", lineWidth: 3, lineJoin: "round" });
    context.strokeText(number(unit), 0, 0);
    context.fillText(number(unit), 0, 0);
    context.restore();
  }
}

function markBlock(context, { x, y, width, height }, colour, area) {
  context.beginPath();
  context.rect(x, y, width, height);
  stroke(context, "#000", 4 * area.pixel);
  stroke(context, colour, 2 * area.pixel);
}

/** A frame around the macroblock, and the reason beside it, on the side that has more room. */
function markFault(context, frame, area, { macroblock, reason }, hasLabel) {
  const unit = frame.unitAt(macroblock);
  markBlock(context, unit, "#ffe14d", area);
  if (!hasLabel) return;
  context.save();
  context.scale(area.pixel, area.pixel);
  Object.assign(context, { font: "12px system-ui, sans-serif", textBaseline: "middle" });
  const [left, top, right] = [unit.x, unit.y, unit.x + unit.width].map((position) => position / area.pixel);
  const [roomLeft, roomRight] = [left - area.edges[0], area.edges[1] - right];
  const width = Math.min(context.measureText(reason).width + 12, Math.max(roomLeft, roomRight, 120) - 8);
  const start = roomRight >= Math.min(roomLeft, width + 8) ? right + 5 : left - 5 - width;
  context.fillStyle = "#ffe14d";
  context.fillRect(start, top, width, 20);
  context.fillStyle = "#000";
  context.fillText(reason, start + 6, top + 10, width - 12);
  context.restore();
}
