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
import { currentTimes, ranks, setTime } from "./controls.js";

/** log2 of radiance. It holds every time that the sensor can do, and stands still under a drag. */
const AXIS = [-3, 17];
const [ABOVE, BELOW] = [18, 20];
/** The stops around its white within which a curve can be taken hold of. */
const GRIP = [-3, 0.6];
const KEY_STOPS = 1 / 3;
const LABEL_EMS = 4.2;

const { curve, shortest, longest } = await (await request("live/constants")).json();
const [peakStops] = curve.reduce((best, point) => (point[1] > best[1] ? point : best));
const plot = byId("histogram");
const [grid, curves] = [shape("g"), shape("g")];
const pixels = shape("path", { class: "pixels" });
const pointer = shape("path", { class: "pointer" });
plot.append(grid, pixels, pointer, curves);

let [width, height, labelWidth] = [0, 0, 0];
/** Each exposure's colour, shortest first. */
let colours = [];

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

/** Moves curve `k` from `seconds` toward the bright end, which shortens its time. */
function move(k, seconds, stops) {
  setTime(k, clamp(seconds / 2 ** stops, shortest, longest));
  placeCurves();
}

function makeCurve(k) {
  const group = shape(
    "g",
    { class: "curve", tabindex: 0, role: "slider" },
    shape("path", { d: outline(curve) }),
    shape("circle", { cx: across(peakStops), cy: down(1), r: 3.5 }),
    shape("rect", { y: ABOVE - 4, height: Math.max(down(0) - ABOVE + 4, 0) }),
    shape("text", { y: ABOVE - 7 }),
  );
  group.onpointerdown = (event) => {
    const [seconds, from] = [currentTimes()[k], placeIn(plot, event)[0]];
    follow(event, group, (next) =>
      move(k, seconds, (placeIn(plot, next)[0] - from) * (AXIS[1] - AXIS[0])),
    );
  };
  group.onkeydown = (event) => {
    if (arrowStep(event)) move(k, currentTimes()[k], KEY_STOPS * arrowStep(event));
  };
  return group;
}

function placeCurves() {
  const times = currentTimes();
  while (curves.children.length > times.length) curves.lastChild.remove();
  while (curves.children.length < times.length) curves.append(makeCurve(curves.children.length));
  const [numbers, sorted] = [ranks(times), times.toSorted((a, b) => a - b)];
  // A label gives way to that of the next shorter time, on its right.
  let limit = width - labelWidth / 2;
  sorted.forEach((seconds, number) => {
    const moved = across(-Math.log2(seconds)) - across(0);
    const group = setAttributes(curves.children[numbers.indexOf(number)], {
      transform: `translate(${moved})`,
      "aria-label": `Exposure ${number}'s time`,
      "aria-valuenow": seconds,
      "aria-valuetext": timeText(seconds),
    });
    if (colours[number]) group.style.color = legible(colours[number]);
    const [, , grip, label] = group.children;
    // Grips end halfway to the next peak, so that the nearest peak is the one that moves.
    const halfway = (other) => peakStops + Math.log2(seconds / other) / 2;
    const left = across(Math.max(GRIP[0], halfway(sorted[number + 1] ?? Infinity)));
    const right = across(Math.min(GRIP[1], halfway(sorted[number - 1] ?? 0)));
    setAttributes(grip, { x: left, width: right - left });
    const x = Math.min(across(peakStops) + moved, limit);
    setText(setAttributes(label, { x: x - moved }), timeText(seconds));
    limit = x - labelWidth;
  });
}

/** `light` is the green radiance under the pointer, before the white balance. */
export function draw(frame, light) {
  const { histogram, coverage } = frame;
  ({ colours } = frame);
  placeCurves();
  const stops = Math.log2(light);
  pointer.setAttribute(
    "d",
    light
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
