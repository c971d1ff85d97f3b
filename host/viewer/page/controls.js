// The live view's side panel. It shows the server's status, and over that the changes that are on
// their way there.

import {
  byId,
  complain,
  legible,
  make,
  offer,
  post,
  say,
  setText,
  setValue,
  short,
} from "./common.js";
import { showTime, timeField } from "./field.js";
import { Outbox } from "./state.js";

/** The counters that grow when all is well. */
const HARMLESS = ["SensorFrames", "FramesMerged", "FramesSkipped", "FramesSent"];

const panel = byId("controls");
const mode = byId("exposure-mode");
const inputs = [...panel.querySelectorAll("[data-feature]")];

/** The status of the highest revision. One that was asked for earlier can arrive later. */
let held = null;
/** Each exposure's colour, shortest first. */
let colours = [];

function take(status) {
  if (status.revision >= (held?.revision ?? 0)) held = status;
}

/** A change is named `mode` or `align`, or by a feature, or by the number of a time's field. */
async function deliver({ mode, align, ...rest }) {
  const change = { align, features: {}, times: {} };
  for (const [name, value] of Object.entries(rest)) {
    change[isNaN(name) ? "features" : "times"][name] = String(value);
  }
  if (mode) {
    change.plans = mode === "planned";
    change.features.ExposureAuto = mode === "camera" ? "Continuous" : "Off";
  }
  take(await post("live/set", change));
}

const outbox = new Outbox(deliver, showSettings);

/** The times that are set, or dragged to, in the order of their fields. */
export const currentTimes = () =>
  (held?.times ?? []).map((seconds, k) =>
    typeof outbox.pending[k] === "number" ? outbox.pending[k] : seconds,
  );

export const setTime = (k, seconds) => outbox.put({ [k]: seconds });

/** The number of each of `times` when they are counted from the shortest. */
export function ranks(times) {
  const sorted = [...times.keys()].sort((a, b) => times[a] - times[b]);
  return times.map((_, k) => sorted.indexOf(k));
}

function setMode(wanted) {
  outbox.refused.clear();
  outbox.put({ mode: wanted });
}

export const toggleAuto = () =>
  panel.disabled || setMode(mode.value === "manual" ? "camera" : "manual");

function showSettings() {
  if (!held?.camera) return;
  const [{ camera, capacity, plans, align }, { pending }] = [held, outbox];
  const lanes = [...Array(capacity).keys()];
  offer(
    byId("count"),
    lanes.map((k) => [k + 1, k + 1]),
  );
  offer(byId("live-reference"), [
    ["Middle", "Middle"],
    ["Newest", "Newest"],
    ...lanes.map((k) => [`Exposure ${k}`, `Exposure${k}`]),
  ]);
  const setBy = plans ? "planned" : camera.features.ExposureAuto === "Off" ? "manual" : "camera";
  setValue(mode, pending.mode ?? (lanes.some((k) => k in pending) ? "manual" : setBy));
  setValue(byId("align"), pending.align ?? align);
  for (const input of inputs) {
    const [name, entry = 0] = input.dataset.feature.split(".");
    const value = pending[input.dataset.feature] ?? camera.features[name].split(",")[entry].trim();
    setValue(input, "stops" in input.dataset ? Math.log2(value) : value);
    if (input.type === "range") setText(input.nextSibling, short(Number(value)));
  }
  showTimes();
}

function showTimes() {
  const [group, times] = [byId("shutters"), currentTimes()];
  while (group.children.length < times.length) {
    group.append(timeField(outbox, `${group.children.length}`));
  }
  const numbers = ranks(times);
  [...group.children].forEach((input, k) => {
    // A field that is being typed into outlasts its exposure.
    input.hidden = k >= times.length && input !== document.activeElement;
    if (k >= times.length) return;
    showTime(input, outbox, times[k]);
    input.ariaLabel = `Exposure ${numbers[k]}'s time`;
    if (colours[numbers[k]]) input.style.borderBottomColor = legible(colours[numbers[k]]);
  });
}

/** Each row has a name, a value, and whether that is a fault. */
function showList(list, rows) {
  if (list.children.length !== 2 * rows.length) {
    list.replaceChildren(...rows.flatMap(([name]) => [make("dt", {}, name), make("dd")]));
  }
  rows.forEach(([, value, isFaulty], row) => {
    setText(list.children[2 * row + 1], String(value));
    list.children[2 * row + 1].classList.toggle("faulty", Boolean(isFaulty));
  });
}

function showCounters({ camera, rate, lost }, shownRate) {
  showList(byId("rates"), [
    ["Frames received", `${rate >= 10 ? Math.round(rate) : short(rate ?? 0)} fps`],
    ["Frames shown", `${shownRate} fps`],
    ["Frames lost on the way", lost, lost],
  ]);
  if (!camera) return;
  const rows = camera.counters.map(([name, count]) => [
    name,
    count,
    !HARMLESS.includes(name) && Number(count),
  ]);
  const faults = rows.reduce((sum, [, , count]) => sum + count, 0);
  setText(
    byId("faults"),
    `The camera's counters: ${faults || "no"} ${faults === 1 ? "error" : "errors"}`,
  );
  byId("faults").classList.toggle("faulty", faults > 0);
  showList(byId("counters"), rows);
}

export function show(status, frame, shownRate) {
  take(status);
  colours = frame?.colours ?? [];
  panel.disabled = !status.camera;
  showSettings();
  Object.assign(byId("held"), { hidden: !status.held, textContent: status.held });
  showCounters(status, shownRate);
}

for (const input of inputs) {
  input.addEventListener(input.type === "range" ? "input" : "change", () => {
    const value = "stops" in input.dataset ? short(2 ** input.value) : input.value;
    outbox.put({ [input.dataset.feature]: value });
  });
}

mode.onchange = () => setMode(mode.value);
byId("align").onchange = ({ target }) => outbox.put({ align: target.value });
byId("save").onclick = () =>
  post("live/save").then((files) => say(`Saved ${files.join(" and ")}`), complain);
