// The scene's log radiance under each shutter's contribution, as in Guthier's thesis, fig. 5.3.

import {
  arrowStep,
  byId,
  clamp,
  follow,
  legible,
  placeIn,
  request,
  setAttributes,
  setText,
  shape,
  timeText,
} from "./common.js";
import { currentShutters, setShutters } from "./controls.js";

/** log2 of radiance. It holds every time that the sensor can do, and stands still under a drag. */
const AXIS = [-3, 17];
const [ABOVE, BELOW] = [18, 20];
/** How many stops below its white a curve can be taken hold of. */
const GRIP_STOPS = 3;
const KEY_STOPS = 1 / 3;
const LABEL_EMS = 4.2;

const { curve, shortest, longest } = await (await request("live/constants")).json();
const plot = byId("histogram");
const [grid, curves] = [shape("g"), shape("g")];
const pixels = shape("path", { class: "pixels" });
const pointer = shape("path", { class: "pointer" });
plot.append(grid, pixels, pointer, curves);

let [width, height, labelWidth] = [0, 0, 0];
/** The times in the order of the curves, while one is dragged past others. */
let dragged = null;

const across = (stops) => ((stops - AXIS[0]) / (AXIS[1] - AXIS[0])) * width;
const down = (part) => height - BELOW - part * (height - ABOVE - BELOW);
const outline = (points) =>
  `M${points.map(([stops, part]) => `${across(stops).toFixed(1)} ${down(part).toFixed(1)}`).join("L")}`;

new ResizeObserver(([{ contentRect }]) => {
  ({ width, height } = contentRect);
  labelWidth = LABEL_EMS * parseFloat(getComputedStyle(plot).fontSize);
  const ticks = [0, 2, 4, 6, 8, 10, 12, 14, 16];
  const lines = ticks
    .map((stops) =>
      outline([
        [stops, 0],
        [stops, 1],
      ]),
    )
    .join("");
  grid.replaceChildren(
    shape("path", { class: "grid", d: lines + outline(AXIS.map((stops) => [stops, 0])) }),
    shape("text", { class: "start", x: 0, y: height - 5 }, "log₂"),
    ...ticks.map((stops) => shape("text", { x: across(stops), y: height - 5 }, `${stops}`)),
  );
  curves.replaceChildren();
}).observe(plot);

/** Moves curve `k` toward the bright end, which shortens its time. */
function withMoved(times, k, stops) {
  return times.with(k, clamp(times[k] / 2 ** stops, shortest, longest));
}

function makeCurve(k) {
  const group = shape(
    "g",
    { class: "curve", tabindex: 0, role: "slider", "aria-label": `Exposure ${k}'s time` },
    shape("path", { d: outline(curve) }),
    shape("rect", {
      x: across(-GRIP_STOPS),
      width: across(0.3) - across(-GRIP_STOPS),
      height: down(0),
    }),
    shape("text", { y: ABOVE - 6 }),
  );
  group.onpointerdown = (event) => {
    const [times, from] = [currentShutters(), placeIn(plot, event)[0]];
    const move = (next) => {
      dragged = withMoved(times, k, (placeIn(plot, next)[0] - from) * (AXIS[1] - AXIS[0]));
      setShutters(dragged.toSorted((a, b) => a - b));
      placeCurves();
    };
    follow(event, group, move, () => (dragged = null));
  };
  group.onkeydown = (event) => {
    if (!arrowStep(event)) return;
    const times = withMoved(currentShutters(), k, KEY_STOPS * arrowStep(event));
    const sorted = times.toSorted((a, b) => a - b);
    setShutters(sorted);
    if (sorted[k] !== times[k]) curves.children[sorted.indexOf(times[k])].focus();
    placeCurves();
  };
  return group;
}

function placeCurves() {
  const times = dragged ?? currentShutters();
  if (curves.children.length !== times.length)
    curves.replaceChildren(...times.map((_, k) => makeCurve(k)));
  // A label gives way to that of the next shorter time, on its right.
  let limit = width;
  for (const [k, seconds] of [...times.entries()].sort((a, b) => a[1] - b[1])) {
    const moved = across(-Math.log2(seconds)) - across(0);
    const attributes = {
      transform: `translate(${moved})`,
      "aria-valuenow": seconds,
      "aria-valuetext": timeText(seconds),
    };
    const label = setAttributes(curves.children[k], attributes).lastChild;
    const x = Math.min(across(-0.5) + moved, limit);
    setText(setAttributes(label, { x: x - moved }), timeText(seconds));
    limit = x - labelWidth;
  }
}

export function draw({ histogram, coverage, colours }, probe) {
  placeCurves();
  colours.forEach((colour, k) => curves.children[k]?.style.setProperty("color", legible(colour)));
  const stops = probe && Math.log2(probe.luminance);
  pointer.setAttribute(
    "d",
    probe
      ? outline([
          [stops, 0],
          [stops, 1],
        ])
      : "",
  );
  const covered = coverage === null ? "" : `${(100 * coverage).toFixed(1)}% coverage · `;
  setText(byId("coverage"), `${covered}drag a curve to set its shutter`);
  if (!histogram) return pixels.setAttribute("d", "");
  const peak = Math.max(...histogram.map(([, share]) => share));
  const bins = histogram.map(([at, share]) => [at, share / peak]);
  pixels.setAttribute("d", outline([[bins[0][0], 0], ...bins, [bins.at(-1)[0], 0]]));
}
