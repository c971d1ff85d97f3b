// One picture of the bracket. It holds what the server last sent of the part that is in view.

import { byId, coalesced, request } from "./common.js";

/** The longer side of the whole picture's stand-in, which shows while a pan waits for pixels. */
const OVERVIEW_PIXELS = 500;
const LARGEST_STEP = 256;

const union = (a, b) => ({
  left: Math.min(a.left, b.left),
  top: Math.min(a.top, b.top),
  right: Math.max(a.right, b.right),
  bottom: Math.max(a.bottom, b.bottom),
});

/** The part of `area` within `limits`, grown to whole squares of their step, if there is any. */
function snapped(area, limits) {
  const { step } = limits;
  const [left, top] = ["left", "top"].map((side) => Math.max(Math.floor(area[side] / step) * step, limits[side]));
  const [right, bottom] = ["right", "bottom"].map((side) => Math.min(Math.ceil(area[side] / step) * step, limits[side]));
  return left < right && top < bottom ? { left, top, right, bottom, step } : null;
}

const contains = (outer, inner) => Object.entries(union(outer, inner)).every(([side, at]) => outer[side] === at);

export class Pane {
  /** Each has an area with its step, and a canvas. */
  #overview = null;
  #detail = null;
  /** The choices that they were made with. */
  #made = "";
  /** What strokes have changed since. */
  #touched = null;

  /** `scene` is what both panes share: the size, the view of it, the key and the overlays. */
  constructor(side, scene) {
    Object.assign(this, { side, scene });
    this.element = byId("pane").content.firstElementChild.cloneNode(true);
    this.element.id = side;
    [this.source, this.operator] = this.element.querySelectorAll("select");
    this.canvas = this.element.querySelector("canvas");
    this.ring = this.element.querySelector(".ring");
    this.source.onchange = this.operator.onchange = this.refresh;
  }

  get choice() {
    return { source: this.source.value, operator: this.operator.value, key: this.scene.key };
  }

  /** Forgets its pixels, though they stay on the screen until there are new ones. */
  reset() {
    this.#made = "";
  }

  touch(area) {
    this.#touched = union(this.#touched ?? area, area);
  }

  /** The picture's pixel under the pointer. */
  placeOf({ clientX, clientY }) {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    const { centre, zoom } = this.scene;
    const scale = devicePixelRatio / zoom;
    return [centre[0] + (clientX - left - width / 2) * scale, centre[1] + (clientY - top - height / 2) * scale];
  }

  draw() {
    const { canvas, scene: { centre, zoom, size } } = this;
    const context = canvas.getContext("2d");
    context.reset();
    const [x, y] = [canvas.width, canvas.height].map((side, axis) => Math.round(side / 2 - centre[axis] * zoom));
    context.setTransform(zoom, 0, 0, zoom, x, y);
    context.rect(0, 0, ...size);
    context.clip();
    const visible = this.#visible();
    const isCovered = this.#detail && visible && contains(this.#detail.area, visible);
    for (const layer of isCovered ? [this.#detail] : [this.#overview, this.#detail]) {
      if (!layer) continue;
      const { area: { left, top, step }, pixels } = layer;
      context.imageSmoothingEnabled = step > 1 || zoom < 2;
      context.drawImage(pixels, left, top, pixels.width * step, pixels.height * step);
    }
  }

  /** Fetches whatever is missing or out of date, and draws it. */
  refresh = coalesced(async () => {
    const visible = this.#visible();
    if (!visible || !this.canvas.offsetParent) return;
    const { errors, mask, size } = this.scene;
    const choices = { ...this.choice, errors, mask };
    const [isNew, touched] = [this.#made !== JSON.stringify(choices), this.#touched];
    [this.#made, this.#touched] = [JSON.stringify(choices), null];
    this.element.ariaBusy = true;
    try {
      const held = this.#detail?.area;
      if (isNew || held?.step !== visible.step || !contains(held, visible)) {
        this.#detail = await this.#fetch(visible, choices);
      } else if (touched) {
        await this.#patch(this.#detail, touched, choices);
      }
      if (isNew) this.#overview = null;
      this.draw();
      const whole = this.#whole(Math.ceil(Math.max(...size) / OVERVIEW_PIXELS));
      if (contains(this.#detail.area, whole)) {
        this.#overview = this.#detail;
      } else if (!this.#overview) {
        this.#overview = await this.#fetch(whole, choices);
      } else if (touched) {
        await this.#patch(this.#overview, touched, choices);
      }
    } catch (error) {
      this.reset();
      throw error;
    } finally {
      this.element.ariaBusy = false;
    }
  });

  #whole(step) {
    const [right, bottom] = this.scene.size;
    return { left: 0, top: 0, right, bottom, step: Math.min(step, LARGEST_STEP) };
  }

  #visible() {
    const { centre: [x, y], zoom } = this.scene;
    const [across, down] = [this.canvas.width, this.canvas.height].map((side) => side / 2 / zoom);
    const area = { left: x - across, top: y - down, right: x + across, bottom: y + down };
    return snapped(area, this.#whole(Math.max(Math.floor(1 / zoom + 0.2), 1)));
  }

  async #bitmap(area, choices) {
    const response = await request(`bracket/tile/${this.side}?${new URLSearchParams({ ...area, ...choices })}`);
    return createImageBitmap(await response.blob());
  }

  async #fetch(area, choices) {
    const bitmap = await this.#bitmap(area, choices);
    const pixels = new OffscreenCanvas(bitmap.width, bitmap.height);
    pixels.getContext("2d").drawImage(bitmap, 0, 0);
    bitmap.close();
    return { area, pixels };
  }

  async #patch({ area, pixels }, touched, choices) {
    const part = snapped(touched, area);
    if (!part) return;
    const bitmap = await this.#bitmap(part, choices);
    pixels.getContext("2d").drawImage(bitmap, (part.left - area.left) / area.step, (part.top - area.top) / area.step);
    bitmap.close();
  }
}
