// The bars at the bottom: one for each frame in output order, with a mark above each fault.

const KIND_COLOURS = { I: "#f0803c", P: "#56b4e9", B: "#3fc795" };
const WIDEST_BAR = 36;
const MARK_SPACING = 4; // pixels; marks that are nearer would cover each other

class Timeline {
  position = 0;

  constructor(nav, { go, showFault }) {
    Object.assign(this, { canvas: nav.querySelector("canvas"), marks: nav.querySelector("#marks"), showFault });
    const { canvas } = this;
    new ResizeObserver(() => this.update()).observe(canvas);
    canvas.onpointerdown = canvas.onpointermove = (event) => {
      const position = Math.min(Math.max(Math.floor(event.offsetX / this.#step), 0), content.rows.length - 1);
      canvas.title = `Frame ${content.rows[position].number}`;
      if (event.buttons === 1 || event.type === "pointerdown") go(position);
    };
  }

  get #step() {
    return Math.min(this.canvas.clientWidth / content.rows.length, WIDEST_BAR);
  }

  /** After the rows or the faults have changed. */
  update() {
    this.#drawBars();
    this.show(this.position);
    const first = new Map();
    for (const fault of content.faults) {
      const place = Math.round(((fault.position + 0.5) * this.#step) / MARK_SPACING);
      if (!first.has(place)) first.set(place, fault);
    }
    const mark = (fault) =>
      element("button", { title: fault.text, style: `left: ${(fault.position + 0.5) * this.#step}px`, tabIndex: -1, onclick: () => this.showFault(fault) });
    this.marks.replaceChildren(...[...first.values()].map(mark));
  }

  show(position) {
    const { canvas, bars } = Object.assign(this, { position });
    if (!bars?.width || !bars.height) return;
    Object.assign(canvas, { width: bars.width, height: bars.height });
    const [context, step] = [canvas.getContext("2d"), this.#step * window.devicePixelRatio];
    context.drawImage(bars, 0, 0);
    context.strokeStyle = "#fff";
    context.strokeRect(Math.floor(position * step) + 0.5, 0.5, Math.max(step - 2, 1), canvas.height - 1);
  }

  /** A bar's height is the frame's size or, in a comparison, the root of its squared error in luma. */
  #drawBars() {
    const density = window.devicePixelRatio;
    const [width, height, step] = [this.canvas.clientWidth, this.canvas.clientHeight, this.#step].map((length) => length * density);
    const amountOf = (row) => ("equal" in row ? (row.equal ? 0 : 10 ** (-(row.psnr?.y ?? 0) / 20)) : (row.bytes ?? 0));
    const largest = content.rows.reduce((most, row) => Math.max(most, amountOf(row)), 0) || 1;
    const context = (this.bars = element("canvas", { width, height })).getContext("2d");
    context.fillStyle = "#ffffff0c";
    context.fillRect(0, 0, step * content.rows.length, height);
    content.rows.forEach((row, position) => {
      const size = height * (0.05 + (0.95 * amountOf(row)) / largest);
      context.fillStyle = "equal" in row ? (row.equal ? KIND_COLOURS.B : KIND_COLOURS.I) : (KIND_COLOURS[row.kind] ?? "#555");
      context.fillRect(Math.floor(position * step), height - size, Math.max(step - density, 1), size);
    });
  }
}
