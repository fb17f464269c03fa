// The canvas: zooming, dragging and picking. It has one pane or several, which move together.
// What a pane shows is up to `paint(context, pane, visible)`, where `visible(frame, x, y)` gives the area of a frame
// that is drawn with its corner there.

const MAX_ZOOM = 64;
const DRAG_THRESHOLD = 4; // a press that moves fewer pixels is a click

class Stage {
  width = 0; // of the picture
  height = 0;
  zoom = 1;
  left = 0; // where the picture's corner is in a pane
  top = 0;
  panes = 1;
  #fitted = true;
  #drawDue = false;

  constructor(canvas, { paint, pick, zoomed }) {
    Object.assign(this, { canvas, paint, pick, zoomed });
    new ResizeObserver(() => (this.#fitted ? this.fit() : this.draw())).observe(canvas);
    canvas.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    canvas.addEventListener("pointerdown", (event) => this.#press(event));
  }

  setSize(width, height, panes) {
    if (width === this.width && height === this.height && panes === this.panes) return;
    Object.assign(this, { width, height, panes });
    this.fit();
  }

  /** A pane's size, in the grid that shows the picture largest. */
  get #pane() {
    const grids = Array.from({ length: this.panes }, (_, index) => {
      const [columns, rows] = [index + 1, Math.ceil(this.panes / (index + 1))];
      const [width, height] = [Math.floor(this.canvas.clientWidth / columns), Math.floor(this.canvas.clientHeight / rows)];
      return { columns, width, height, room: Math.min(width / this.width, height / this.height) };
    });
    return grids.reduce((best, grid) => (grid.room > best.room ? grid : best));
  }

  fit() {
    if (!this.width) return;
    const pane = this.#pane;
    const room = Math.min(0.97 * pane.room, MAX_ZOOM) || 1;
    this.zoom = room - Math.floor(room) < room / 8 ? Math.floor(room) : room; // a whole number, if little is lost
    this.left = Math.round((pane.width - this.width * this.zoom) / 2);
    this.top = Math.round((pane.height - this.height * this.zoom) / 2);
    this.#fitted = true;
    this.draw();
  }

  /** Keeps the point (x, y) of a pane where it is. */
  zoomBy(factor, x = this.#pane.width / 2, y = this.#pane.height / 2) {
    const zoom = Math.min(Math.max(this.zoom * factor, 1 / MAX_ZOOM), MAX_ZOOM);
    const ratio = zoom / this.zoom;
    this.zoom = zoom;
    this.#moveTo(x - (x - this.left) * ratio, y - (y - this.top) * ratio);
  }

  /** Brings a sample to the middle, unless it can be seen. */
  reveal(x, y) {
    const [{ width, height }, left, top] = [this.#pane, this.left + x * this.zoom, this.top + y * this.zoom];
    if (left >= 0 && top >= 0 && left < width && top < height) return;
    this.#moveTo(width / 2 - x * this.zoom, height / 2 - y * this.zoom);
  }

  draw() {
    const { canvas, zoom, left, top } = this;
    const [density, { width, height, columns }] = [window.devicePixelRatio, this.#pane];
    canvas.width = canvas.clientWidth * density;
    canvas.height = canvas.clientHeight * density;
    const context = canvas.getContext("2d");
    const whole = (position) => Math.max(64 * Math.floor(position / 64), 0); // no block starts further back
    const visible = (frame, x, y) => ({
      left: whole(-left / zoom - x),
      top: whole(-top / zoom - y),
      right: Math.min((width - left) / zoom - x, frame.codedWidth),
      bottom: Math.min((height - top) / zoom - y, frame.codedHeight),
      edges: [-left - x * zoom, width - left - x * zoom], // of the pane, in pixels from the frame's left
      pixel: 1 / zoom,
    });
    for (let pane = 0; pane < this.panes; pane++) {
      const [x, y, gap] = [(pane % columns) * width, Math.floor(pane / columns) * height, this.panes > 1 ? 2 : 0];
      context.save();
      context.beginPath();
      context.rect(x * density, y * density, (width - gap) * density, (height - gap) * density);
      context.clip();
      context.save();
      context.setTransform(zoom * density, 0, 0, zoom * density, Math.round((x + left) * density), Math.round((y + top) * density));
      context.imageSmoothingEnabled = zoom * density < 1;
      const title = this.paint(context, pane, visible);
      context.restore();
      context.setTransform(density, 0, 0, density, x * density, y * density);
      if (title) Stage.#label(context, title, height - 26);
      context.restore();
    }
    this.zoomed(zoom);
  }

  static #label(context, title, top) {
    Object.assign(context, { font: "600 12px system-ui, sans-serif", textBaseline: "middle", fillStyle: "#101318d0" });
    context.fillRect(4, top, context.measureText(title).width + 12, 20);
    context.fillStyle = "#e4e8ee";
    context.fillText(title, 10, top + 10);
  }

  #inPane({ offsetX, offsetY }) {
    return [offsetX % this.#pane.width, offsetY % this.#pane.height];
  }

  #moveTo(left, top) {
    Object.assign(this, { left, top });
    this.#fitted = false;
    if (this.#drawDue) return;
    this.#drawDue = true;
    setTimeout(() => {
      this.#drawDue = false;
      this.draw();
    });
  }

  #wheel(event) {
    event.preventDefault();
    const pixels = event.deltaMode ? 30 * event.deltaY : event.deltaY;
    this.zoomBy(2 ** (-pixels / 300), ...this.#inPane(event));
  }

  #press(down) {
    if (down.button !== 0) return;
    const { left, top } = this;
    const gesture = new AbortController();
    const listen = (name, listener) => window.addEventListener(name, listener, { signal: gesture.signal });
    let dragged = false;
    listen("pointermove", (event) => {
      const [dx, dy] = [event.clientX - down.clientX, event.clientY - down.clientY];
      dragged ||= Math.hypot(dx, dy) > DRAG_THRESHOLD;
      if (dragged) this.#moveTo(left + dx, top + dy);
    });
    listen("pointercancel", () => gesture.abort());
    listen("pointerup", () => {
      gesture.abort();
      const [x, y] = this.#inPane(down);
      if (!dragged) this.pick(Math.floor((x - left) / this.zoom), Math.floor((y - top) / this.zoom));
    });
  }
}
