// The two panes under one zoom, and what the pointer does on them.

import { byId, clamp, follow } from "./common.js";
import { Pane } from "./pane.js";

const LARGEST_ZOOM = 32;

/** `zoom` is the screen's pixels to one of the picture's. */
export const scene = {
  size: [1, 1],
  centre: [0, 0],
  zoom: 1,
  key: 0.18,
  errors: false,
  mask: false,
};
export const panes = [new Pane("left", scene), new Pane("right", scene)];
/** `paint` takes a place, and whether it begins a stroke. */
export const brush = { isInHand: false, radius: 1, paint: null };

let isFitted = true;
let pointer = null;

export const refresh = () => Promise.all(panes.map((pane) => pane.refresh()));

function fittingZoom() {
  const [width, height] = panes[0].room;
  return Math.min(width / scene.size[0], height / scene.size[1], LARGEST_ZOOM) || 1;
}

function look(centre, zoom) {
  Object.assign(scene, { centre: centre.map((at, axis) => clamp(at, 0, scene.size[axis])), zoom });
  byId("zoom").textContent = `${Math.round(100 * zoom)}%`;
  panes.forEach((pane) => pane.draw());
  showRing();
  refresh();
}

export function fit() {
  isFitted = true;
  look(
    scene.size.map((side) => side / 2),
    fittingZoom(),
  );
}

/** The picture's pixel at `fixed` stays where it is on the screen. */
export function zoomTo(wanted, fixed = scene.centre) {
  const zoom = clamp(wanted, Math.min(fittingZoom(), 1), LARGEST_ZOOM);
  if (zoom === fittingZoom() && zoom < 1) return fit();
  isFitted = false;
  look(
    fixed.map((at, axis) => at + ((scene.centre[axis] - at) * scene.zoom) / zoom),
    zoom,
  );
}

/** By the page's pixels. */
export function pan(...by) {
  isFitted = false;
  look(
    scene.centre.map((at, axis) => at + (by[axis] * devicePixelRatio) / scene.zoom),
    scene.zoom,
  );
}

/** The ring shows on both panes, so that the same place is easy to find in the other. */
export function showRing(place = pointer) {
  pointer = place;
  const width = `${(2 * brush.radius * scene.zoom) / devicePixelRatio}px`;
  for (const { ring } of panes) {
    ring.hidden = !place || !brush.isInHand;
    if (place)
      Object.assign(ring.style, {
        left: `${place[0]}px`,
        top: `${place[1]}px`,
        width,
        height: width,
      });
  }
}

function take(pane, event) {
  if (brush.isInHand && event.button === 0 && !event.shiftKey) {
    brush.paint(pane.placeOf(event), true);
    return follow(event, pane.stage, (move) => brush.paint(pane.placeOf(move), false));
  }
  let last = event;
  follow(event, pane.stage, (move) => {
    pan(last.clientX - move.clientX, last.clientY - move.clientY);
    last = move;
  });
}

const sizes = new ResizeObserver(() => {
  if (!panes[0].stage.offsetParent) return;
  if (isFitted) fit();
  else look(scene.centre, scene.zoom);
});

for (const pane of panes) {
  const { stage, element } = pane;
  element.hidden = true;
  byId("panes").append(element);
  sizes.observe(stage);
  stage.onpointerdown = (event) => take(pane, event);
  stage.onpointermove = ({ offsetX, offsetY }) => showRing([offsetX, offsetY]);
  stage.onpointerleave = () => showRing(null);
  stage.oncontextmenu = (event) => event.preventDefault();
  stage.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      zoomTo(scene.zoom * 2 ** (-pixels / 300), pane.placeOf(event));
    },
    { passive: false },
  );
}
