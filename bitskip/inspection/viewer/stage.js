// The canvas: zooming, dragging and picking. What it shows is up to `paint(context, area)`.

const MAX_ZOOM = 64;
const DRAG_THRESHOLD = 4; // a press that moves fewer pixels is a click

class Stage {
  width = 0; // of the picture
  height = 0;
  zoom = 1;
  left = 0; // where the picture's corner is on the canvas
  top = 0;
  #fitted = true;
  #drawDue = false;

  constructor(canvas, { paint, pick, zoomed }) {
    Object.assign(this, { canvas, paint, pick, zoomed });
    new ResizeObserver(() => (this.#fitted ? this.fit() : this.draw())).observe(canvas);
    canvas.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    canvas.addEventListener("pointerdown", (event) => this.#press(event));
  }

  setSize(width, height) {
    if (width === this.width && height === this.height) return;
    Object.assign(this, { width, height });
    this.fit();
  }

  fit() {
    if (!this.width) return;
    const { clientWidth, clientHeight } = this.canvas;
    const room = Math.min(0.97 * Math.min(clientWidth / this.width, clientHeight / this.height), MAX_ZOOM) || 1;
    this.zoom = room - Math.floor(room) < room / 8 ? Math.floor(room) : room; // a whole number, if little is lost
    this.left = Math.round((clientWidth - this.width * this.zoom) / 2);
    this.top = Math.round((clientHeight - this.height * this.zoom) / 2);
    this.#fitted = true;
    this.draw();
  }

  /** Keeps the point (x, y) of the canvas where it is. */
  zoomBy(factor, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) {
    const zoom = Math.min(Math.max(this.zoom * factor, 1 / MAX_ZOOM), MAX_ZOOM);
    const ratio = zoom / this.zoom;
    this.zoom = zoom;
    this.#moveTo(x - (x - this.left) * ratio, y - (y - this.top) * ratio);
  }

  draw() {
    const { canvas, zoom } = this;
    const density = window.devicePixelRatio;
    canvas.width = canvas.clientWidth * density;
    canvas.height = canvas.clientHeight * density;
    const context = canvas.getContext("2d");
    context.setTransform(zoom * density, 0, 0, zoom * density, Math.round(this.left * density), Math.round(this.top * density));
    context.imageSmoothingEnabled = zoom * density < 1;
    const whole = (position) => Math.max(64 * Math.floor(position / 64), 0); // no block starts further back
    this.paint(context, {
      left: whole(-this.left / zoom),
      top: whole(-this.top / zoom),
      right: Math.min((canvas.clientWidth - this.left) / zoom, this.width),
      bottom: Math.min((canvas.clientHeight - this.top) / zoom, this.height),
      pixel: 1 / zoom,
    });
    this.zoomed(zoom);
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
    this.zoomBy(2 ** (-pixels / 300), event.offsetX, event.offsetY);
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
      if (!dragged) this.pick(Math.floor((down.offsetX - left) / this.zoom), Math.floor((down.offsetY - top) / this.zoom));
    });
  }
}
