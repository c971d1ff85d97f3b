// The live view's side panel. It shows what the camera holds, except while that is being changed.

import {
  byId,
  coalesced,
  complain,
  legible,
  make,
  post,
  press,
  problemText,
  say,
  setText,
  short,
  timeText,
} from "./common.js";

/** Frames on their way may still tell of the old values for this long. */
const SETTLING_MILLISECONDS = 400;
/** The counters that grow when all is well. */
const HARMLESS = ["SensorFrames", "FramesMerged", "FramesSkipped", "FramesSent"];

const panel = byId("controls");
const mode = byId("exposure-mode");
const inputs = [...panel.querySelectorAll("[data-feature]")];

let pending = {};
let settlesAt = 0;
let shutters = [];
let isRecording = false;

const send = coalesced(async () => {
  const change = pending;
  pending = {};
  try {
    await post("live/set", change);
  } finally {
    settlesAt = performance.now() + SETTLING_MILLISECONDS;
  }
});

function change({ features, ...rest }) {
  pending = { ...pending, ...rest, features: { ...pending.features, ...features } };
  settlesAt = Infinity;
  send();
}

/** The times that are set, or on their way to the camera. */
export const currentShutters = () => shutters;

export function setShutters(seconds) {
  shutters = seconds;
  mode.value = "manual";
  change({ shutters: seconds.map((time) => time.toFixed(9)).join(",") });
}

export function toggleAuto() {
  mode.value = mode.value === "manual" ? "camera" : "manual";
  mode.onchange();
}

function offer(select, values) {
  if (select.length === values.length) return;
  select.replaceChildren(
    ...values.map((value) => new Option(value.replace(/(?<=\D)\d/, " $&"), value)),
  );
}

function showSettings({ camera, capacity, plans, align }) {
  const lanes = [...Array(capacity).keys()];
  offer(
    byId("count"),
    lanes.map((k) => `${k + 1}`),
  );
  offer(byId("live-reference"), ["Middle", "Newest", ...lanes.map((k) => `Exposure${k}`)]);
  mode.value = plans ? "planned" : camera.features.ExposureAuto === "Off" ? "manual" : "camera";
  byId("align").value = align;
  shutters = camera.shutters;
  for (const input of inputs) {
    const [name, entry = 0] = input.dataset.feature.split(".");
    const value = camera.features[name].split(",")[entry].trim();
    const position = String("stops" in input.dataset ? Math.log2(value) : value);
    if (input.dataset.held === value) continue;
    input.dataset.held = value;
    input.value = position;
    if (input.type === "range") setText(input.nextSibling, short(Number(value)));
  }
}

function showShutters(colours) {
  const group = byId("shutters");
  if (group.children.length !== shutters.length) {
    group.replaceChildren(
      ...shutters.map((_, k) => make("input", { ariaLabel: `Exposure ${k}'s time` })),
    );
  }
  [...group.children].forEach((input, k) => {
    if (input !== document.activeElement) input.value = timeText(shutters[k]);
    if (colours[k]) input.style.borderBottomColor = legible(colours[k]);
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

function showRecording({ recording, recorded }) {
  if (isRecording && recorded?.Ok) say(recorded.Ok);
  if (isRecording && recorded?.Err) say(problemText(recorded.Err), { failed: true });
  isRecording = recording !== null;
  setText(byId("record"), isRecording ? `Stop · ${recording}` : "Record");
  press(byId("record"), isRecording);
  for (const id of ["save", "container", "align"]) byId(id).disabled = isRecording;
}

export function show(status, frame, shownRate) {
  panel.disabled = !status.camera;
  if (status.camera && performance.now() > settlesAt) showSettings(status);
  showShutters(frame?.colours ?? []);
  Object.assign(byId("held"), { hidden: !status.held, textContent: status.held });
  showCounters(status, shownRate);
  if (performance.now() > settlesAt) showRecording(status);
}

for (const input of inputs) {
  input.addEventListener(input.type === "range" ? "input" : "change", () => {
    const value = "stops" in input.dataset ? short(2 ** input.value) : input.value;
    if (input.type === "range") setText(input.nextSibling, value);
    delete input.dataset.held;
    change({ features: { [input.dataset.feature]: value } });
  });
}

mode.onchange = () => {
  const features = { ExposureAuto: mode.value === "camera" ? "Continuous" : "Off" };
  change({ plans: mode.value === "planned", features });
};
byId("align").onchange = ({ target }) => change({ align: target.value });
byId("shutters").onchange = ({ target, currentTarget }) => {
  const time = (input, k) => (input === target ? input.value : shutters[k].toFixed(9));
  change({ shutters: [...currentTarget.children].map(time).join(", ") });
  target.blur();
};
byId("save").onclick = () =>
  post("live/save").then((files) => say(`Saved ${files.join(" and ")}`), complain);
byId("record").onclick = async () => {
  settlesAt = Infinity;
  await post("live/record", isRecording ? null : byId("container").value).then(
    showRecording,
    complain,
  );
  settlesAt = performance.now() + SETTLING_MILLISECONDS;
};
