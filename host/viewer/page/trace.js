// The camera's motion from frame to frame, as measured and as the Kalman filter has it.

import { byId, clamp, setAttributes, setText, shape } from "./common.js";

const FRAMES = 120;
const [LEFT, ABOVE, BELOW] = [30, 18, 20];
const SCALES = [2, 5, 10, 20, 50, 100];

const plot = byId("trace");
const grid = shape("path", { class: "grid" });
const labels = [1, 0, -1].map(() => shape("text", { class: "end", x: LEFT - 6 }));
const ends = [
  shape("text", { class: "start", x: LEFT }, `${FRAMES} frames ago`),
  shape("text", { class: "end" }, "now"),
];
const paths = ["measured", "filtered"].map((kind) =>
  ["across", "down"].map((axis) => shape("path", { class: `${kind} ${axis}` })),
);
plot.append(grid, ...labels, ...ends, ...paths.flat());

let [width, height] = [0, 0];
const down = (part) => ABOVE + ((1 - part) / 2) * (height - ABOVE - BELOW);

new ResizeObserver(([{ contentRect }]) => {
  ({ width, height } = contentRect);
  grid.setAttribute("d", [1, 0, -1].map((part) => `M${LEFT} ${down(part)}H${width}`).join(""));
  labels.forEach((label, row) => label.setAttribute("y", down(1 - row) + 4));
  ends[0].setAttribute("y", height - 5);
  setAttributes(ends[1], { x: width, y: height - 5 });
}).observe(plot);

/** `motion` has a measured and a filtered offset for each frame, newest first. */
export function drawTrace(motion) {
  // The filter sets the scale, so that a false match lies at the edge and flattens nothing.
  const largest = Math.max(0, ...motion.flatMap(([, filtered]) => filtered.map(Math.abs)));
  const scale = SCALES.find((own) => own >= largest) ?? SCALES.at(-1);
  labels.forEach((label, row) => setText(label, `${(1 - row) * scale}`));
  paths.forEach((pair, kind) =>
    pair.forEach((path, axis) => {
      const points = motion.map((frame, age) => {
        const x = width - 2 - (age / (FRAMES - 1)) * (width - 2 - LEFT);
        return `${x.toFixed(1)} ${down(clamp(frame[kind][axis] / scale, -1, 1)).toFixed(1)}`;
      });
      const steps = points.map((point, age) =>
        kind === 0 ? `M${point}h0` : `${age ? "L" : "M"}${point}`,
      );
      path.setAttribute("d", steps.join(""));
    }),
  );
}
