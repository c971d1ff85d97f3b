// One picture of the bracket. It holds what the server last sent of the part that is in view.

import { byId, coalesced, request } from "./common.js";
import { onState, withSeen } from "./state.js";

/** The longer side of the whole picture's stand-in, which shows while a pan waits for pixels. */
const OVERVIEW_PIXELS = 500;
const LARGEST_STEP = 256;
/** The server has another bracket now, as its next state will show. */
const CONFLICT = 409;

const union = (a, b) => ({
  left: Math.min(a.left, b.left),
  top: Math.min(a.top, b.top),
  right: Math.max(a.right, b.right),
  bottom: Math.max(a.bottom, b.bottom),
});

const grown = ({ left, top, right, bottom }, margin) => ({
  left: left - margin,
  top: top - margin,
  right: right + margin,
  bottom: bottom + margin,
});

/** The part of `area` within `limits`, grown to whole squares of their step, if there is any. */
function snapped(area, limits) {
  const { step } = limits;
  const [left, top] = ["left", "top"].map((side) =>
    Math.max(Math.floor(area[side] / step) * step, limits[side]),
  );
  const [right, bottom] = ["right", "bottom"].map((side) =>
    Math.min(Math.ceil(area[side] / step) * step, limits[side]),
  );
  return left < right && top < bottom ? { left, top, right, bottom, step } : null;
}

const contains = (outer, inner) =>
  Object.entries(union(outer, inner)).every(([side, at]) => outer[side] === at);

/** A canvas with an area of the picture. The browser moves and scales it without redrawing. */
class Layer {
  area = null;

  constructor(canvas, fetchBitmap) {
    Object.assign(this, { canvas, fetchBitmap });
  }

  async load(area) {
    const bitmap = await this.fetchBitmap(area);
    this.area = area;
    Object.assign(this.canvas, { width: bitmap.width, height: bitmap.height });
    this.#paste(bitmap, area);
  }

  async patch(touched) {
    const part = touched && snapped(touched, this.area);
    if (part) this.#paste(await this.fetchBitmap(part), part);
  }

  /** The picture's corner is at `x` and `y` of the screen's pixels. */
  place([x, y], zoom) {
    this.canvas.hidden = !this.area;
    if (!this.area) return;
    const { left, top, step } = this.area;
    const matrix = [zoom * step, 0, 0, zoom * step, x + zoom * left, y + zoom * top];
    this.canvas.style.transform = `matrix(${matrix.map((own) => own / devicePixelRatio)})`;
    this.canvas.style.imageRendering = step === 1 && (zoom === 1 || zoom >= 2) ? "pixelated" : "";
  }

  #paste(bitmap, { left, top, step }) {
    this.canvas
      .getContext("2d")
      .drawImage(bitmap, (left - this.area.left) / step, (top - this.area.top) / step);
    bitmap.close();
  }
}

export class Pane {
  #overview;
  #detail;
  /** The choices that they were made with, as a query. */
  #made = "";
  #isReset = false;
  /** It asks again when the server is back. */
  #isUnanswered = false;
  /** What strokes have changed since. */
  #touched = null;
  /** How far from a stroke their tone mapper changes the picture. */
  #reach = 0;

  /** `scene` is what both panes share: the size, the view of it, the key and the overlays. */
  constructor(side, scene) {
    Object.assign(this, { side, scene });
    this.element = byId("pane").content.firstElementChild.cloneNode(true);
    this.element.id = side;
    [this.source, this.operator] = this.element.querySelectorAll("select");
    this.stage = this.element.querySelector(".stage");
    const layer = (canvas) => new Layer(canvas, (area) => this.#bitmap(area));
    [this.#overview, this.#detail] = [...this.stage.querySelectorAll("canvas")].map(layer);
    this.ring = this.element.querySelector(".ring");
    this.mark = this.element.querySelector("[type=radio]");
    onState(() => this.#isUnanswered && this.refresh());
  }

  get choice() {
    return { source: this.source.value, operator: this.operator.value, key: this.scene.key };
  }

  /** Its pixels stay on the screen until there are new ones. */
  reset() {
    this.#isReset = true;
  }

  touch(area) {
    this.#touched = union(this.#touched ?? area, area);
  }

  /** The picture's pixel under the pointer. */
  placeOf({ clientX, clientY }) {
    const { left, top, width, height } = this.stage.getBoundingClientRect();
    const { centre, zoom } = this.scene;
    const scale = devicePixelRatio / zoom;
    return [
      centre[0] + (clientX - left - width / 2) * scale,
      centre[1] + (clientY - top - height / 2) * scale,
    ];
  }

  /** In the screen's pixels. */
  get room() {
    return [this.stage.clientWidth, this.stage.clientHeight].map((side) => side * devicePixelRatio);
  }

  draw() {
    const { centre, zoom } = this.scene;
    const corner = this.room.map((side, axis) => Math.round(side / 2 - centre[axis] * zoom));
    for (const layer of [this.#overview, this.#detail]) layer.place(corner, zoom);
    const [visible, held] = [this.#visible(), this.#detail.area];
    this.#overview.canvas.hidden ||= Boolean(held && visible && contains(held, visible));
  }

  /** Fetches whatever is missing or out of date. */
  refresh = coalesced(async () => {
    const visible = this.stage.offsetParent && this.#visible();
    if (!visible) return;
    const { errors, mask, size } = this.scene;
    const choices = String(new URLSearchParams({ ...this.choice, errors, mask }));
    const [isNew, touched, held] = [
      this.#isReset || this.#made !== choices,
      this.#touched && grown(this.#touched, this.#reach),
      this.#detail.area,
    ];
    [this.#made, this.#isReset, this.#touched] = [choices, false, null];
    this.#isUnanswered = false;
    this.element.ariaBusy = true;
    try {
      const isHeld = !isNew && held.step === visible.step && contains(held, visible);
      await (isHeld ? this.#detail.patch(touched) : this.#detail.load(visible));
      const whole = this.#whole(Math.ceil(Math.max(...size) / OVERVIEW_PIXELS));
      const isNeeded = !contains(this.#detail.area, whole);
      if (isNew || !isNeeded) this.#overview.area = null;
      this.draw();
      if (!isNeeded) return;
      await (this.#overview.area ? this.#overview.patch(touched) : this.#overview.load(whole));
      this.draw();
    } catch (error) {
      this.reset();
      this.#isUnanswered = error.isUnanswered;
      if (!error.isUnanswered && error.status !== CONFLICT) throw error;
    } finally {
      this.element.ariaBusy = false;
    }
  });

  #whole(step) {
    const [right, bottom] = this.scene.size;
    return { left: 0, top: 0, right, bottom, step: Math.min(step, LARGEST_STEP) };
  }

  #visible() {
    const {
      centre: [x, y],
      zoom,
    } = this.scene;
    const [across, down] = this.room.map((side) => side / 2 / zoom);
    const area = { left: x - across, top: y - down, right: x + across, bottom: y + down };
    return snapped(area, this.#whole(Math.max(Math.floor(1 / zoom + 0.2), 1)));
  }

  async #bitmap(area) {
    const path = withSeen(`bracket/tile/${this.side}`);
    const response = await request(`${path}&${new URLSearchParams(area)}&${this.#made}`);
    this.#reach = Number(response.headers.get("stroke-reach"));
    return createImageBitmap(await response.blob());
  }
}
