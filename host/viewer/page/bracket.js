// The bracket view's controls: what the panes show, the brush, and the export.

import {
  byId,
  coalesced,
  complain,
  make,
  post,
  press,
  request,
  say,
  setText,
  short,
  swatch,
  timeText,
} from "./common.js";
import {
  brush,
  fit,
  mark,
  markedPane,
  pan,
  panes,
  refresh,
  scene,
  showRing,
  zoomTo,
} from "./stage.js";

const PAN_PIXELS = 80;
const PANS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** As the server describes it. */
let bracket = null;
/** The exposure that the brush takes from; null gives pixels back to the merge. */
let ink = null;
/** Edits that have not been sent yet. */
const edits = [];
let isSending = false;

const click = (id) => () => byId(id).click();

export const keys = [
  [["b"], "The brush; Shift or another button pans meanwhile", click("tool-brush")],
  [["h"], "Pan", click("tool-pan")],
  [
    [..."0123456789"],
    "The exposure that the brush takes from",
    (key) => byId(`ink-${key}`)?.click(),
  ],
  [["x"], "The brush gives back to the merge", () => byId("ink-null")?.click()],
  [["[", "]"], "A thinner or wider brush", (key) => step("width", key === "]" ? 1 : -1)],
  [["Ctrl+z"], "Undo", click("undo")],
  [["Ctrl+Shift+z", "Ctrl+y"], "Redo", click("redo")],
  [["e"], "The error map", click("errors")],
  [["m"], "The mask", click("mask")],
  [["c"], "Compare, or one pane", click("compare")],
  [[",", "."], "Darker or brighter", (key) => step("brightness", key === "." ? 3 : -3)],
  [
    ["-", "+", "="],
    "Zoom, as the wheel does",
    (key) => zoomTo(scene.zoom * (key === "-" ? 0.5 : 2)),
  ],
  [["f", "a"], "Fit, or actual pixels", (key) => (key === "f" ? fit() : zoomTo(1))],
  [
    Object.keys(PANS),
    "Move the picture",
    (key) => pan(...PANS[key].map((part) => part * PAN_PIXELS)),
  ],
  [["Ctrl+s"], "Export", click("export")],
  [["o"], "Open files", click("choose")],
];

export const hasUnsaved = () => isSending || Boolean(bracket?.history.is_unsaved);

export function show() {
  const { exposures, size } = bracket ?? {};
  setText(byId("subject"), bracket ? `${exposures.length} exposures · ${size.join("×")}` : "");
}

/** Gives whether the server has a bracket open. */
export async function load() {
  const described = await (await request("bracket")).json();
  if (described) begin(described);
  return Boolean(described);
}

export function begin(described) {
  bracket = described;
  const { exposures, removers, operators, source, operator, size, reference, key } = bracket;
  const numbered = (word) =>
    exposures.map(({ seconds }, k) => new Option(`${word}${k}: ${timeText(seconds)}`, k));
  for (const pane of panes) {
    pane.source.replaceChildren(
      ...removers.map((name) => new Option(`Deghost: ${name}`, name)),
      ...numbered("Exposure "),
    );
    pane.operator.replaceChildren(...operators.map((name) => new Option(`Tone: ${name}`, name)));
    pane.operator.value = operator;
  }
  panes[0].source.value = source;
  panes[1].source.value = source === "none" ? "adaptive" : "none";
  byId("reference").replaceChildren(...numbered(""));

  const inkButton = (k, ...parts) =>
    make("button", { id: `ink-${k}`, onclick: () => chooseInk(k, true) }, ...parts);
  const name = (text) => make("span", { className: "name", title: text }, text);
  byId("inks").replaceChildren(
    ...exposures.map((own, k) =>
      inkButton(k, swatch(own.colour), name(`${k}: ${own.name}`), timeText(own.seconds)),
    ),
    inkButton(null, swatch([0, 0, 0]), name("The merge, which erases")),
  );
  chooseInk(reference, false);

  // A key lies between 0.001 and 1.
  const tenths = (stops) => Math.trunc(10 * stops) / 10;
  Object.assign(byId("brightness"), {
    min: tenths(Math.max(Math.log2(0.001 / key), -5)),
    max: tenths(-Math.log2(key)),
    value: 0,
  });
  byId("width").value = Math.log2(Math.max(...size) / 30);
  scene.size = size;
  byId("welcome").hidden = byId("command").hidden = byId("copy").hidden = true;
  byId("tools").disabled = panes[0].element.hidden = false;
  compare(true);
  renew(described);
  ["brightness", "width"].forEach((id) => byId(id).oninput());
  fit();
  show();
}

/** Takes the same bracket, prepared again. */
function renew(described) {
  bracket = described;
  scene.size = bracket.size;
  byId("reference").value = bracket.reference;
  byId("notes").replaceChildren(...bracket.notes.map((note) => make("li", {}, note)));
  showHistory(bracket.history);
  panes.forEach((pane) => pane.reset());
}

function showHistory(history) {
  const { done, undone, is_unsaved } = (bracket.history = history);
  byId("undo").disabled = !done;
  byId("redo").disabled = !undone;
  setText(
    byId("strokes"),
    `${done} ${done === 1 ? "stroke" : "strokes"}${is_unsaved ? ", unsaved" : ""}`,
  );
}

function chooseInk(k, takesBrush) {
  ink = k;
  for (const button of byId("inks").children) press(button, button.id === `ink-${k}`);
  if (takesBrush) chooseTool(true);
}

function chooseTool(isBrush) {
  brush.isInHand = isBrush;
  press(byId("tool-brush"), isBrush);
  press(byId("tool-pan"), !isBrush);
  byId("panes").classList.toggle("painting", isBrush);
  showRing();
}

function compare(isOn) {
  panes[1].element.hidden = !isOn;
  press(byId("compare"), isOn);
  if (!isOn) mark(panes[0]);
}

function step(id, steps) {
  if (!bracket) return;
  byId(id).stepUp(steps);
  byId(id).oninput();
}

const sendEdits = coalesced(async () => {
  isSending = true;
  try {
    for (const edit of edits.splice(0)) {
      const { area, history } = await post("bracket/edit", edit);
      showHistory(history);
      if (area) panes.forEach((pane) => pane.touch(area));
    }
  } finally {
    isSending = false;
  }
  await refresh();
  byId("panes").dispatchEvent(new Event("shown"));
});

function edit(next) {
  edits.push(next);
  sendEdits();
}

brush.paint = (place, begins) => {
  const waiting = edits.at(-1)?.begin ?? edits.at(-1)?.continue;
  if (waiting && !begins) return waiting.points.push(place);
  edit({
    [begins ? "begin" : "continue"]: { exposure: ink, radius: brush.radius, points: [place] },
  });
};

/** Shows `text` for as long as `task` takes, and takes no other order meanwhile. */
async function busyWith(text, task) {
  say(text, { stays: true });
  const focused = document.activeElement;
  byId("tools").disabled = true;
  await sendEdits();
  await task().then(say, complain);
  byId("tools").disabled = false;
  focused.focus();
  panes.forEach((pane) => pane.reset());
  refresh();
}

byId("export").onclick = () =>
  busyWith("Exporting…", async () => {
    const order = { side: markedPane().side, ...markedPane().choice, format: byId("format").value };
    const { files, command } = await post("bracket/export", order);
    Object.assign(byId("command"), { textContent: command, hidden: false });
    byId("copy").hidden = !navigator.clipboard;
    renew(await (await request("bracket")).json());
    return `Saved ${files.join(", ")}`;
  });
byId("reference").onchange = ({ target }) =>
  busyWith("Registering on the new reference…", async () => {
    const wanted = Number(target.value);
    target.value = bracket.reference;
    renew(await post("bracket/reference", wanted));
    return "";
  });
byId("copy").onclick = () =>
  navigator.clipboard.writeText(byId("command").textContent).then(() => say("Copied"), complain);
byId("brightness").oninput = function () {
  const stops = Number(this.value);
  scene.key = stops ? Number(short(bracket.key * 2 ** stops)) : bracket.key;
  setText(this.nextSibling, `${stops > 0 ? "+" : ""}${stops.toFixed(1)} EV`);
  refresh();
};
byId("width").oninput = function () {
  brush.radius = 2 ** this.value / 2;
  setText(this.nextSibling, `${Math.round(2 * brush.radius)} px`);
  showRing();
};
for (const overlay of ["errors", "mask"]) {
  press(byId(overlay), false);
  byId(overlay).onclick = () => {
    press(byId(overlay), (scene[overlay] = !scene[overlay]));
    refresh();
  };
}
byId("tool-pan").onclick = () => chooseTool(false);
byId("tool-brush").onclick = () => chooseTool(true);
byId("compare").onclick = () => bracket && compare(panes[1].element.hidden);
byId("fit").onclick = fit;
byId("actual").onclick = () => zoomTo(1);
byId("undo").onclick = () => edit("undo");
byId("redo").onclick = () => edit("redo");
addEventListener("beforeunload", (event) => {
  if (hasUnsaved()) event.preventDefault();
});
chooseTool(false);
