// The bracket view's controls: what the panes show, the brush, and the export.

import {
  byId,
  complain,
  offer,
  post,
  press,
  say,
  setText,
  setValue,
  short,
  timeText,
} from "./common.js";
import { chooseInk } from "./files.js";
import { brush, fit, pan, panes, refresh, scene, showRing, zoomTo } from "./stage.js";
import { isReloading, sync, withSeen } from "./state.js";
import { arranging, edit, hasUnsaved, layout, onWork, settled, work } from "./work.js";

const PAN_PIXELS = 80;
const PANS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const click = (id) => () => byId(id).click();
const arrange = (changes) => work && arranging.put(changes);
const [undo, redo] = ["undo", "redo"].map((name) => () => work && edit(name));

export const keys = [
  [["b"], "The brush; Shift or another button pans meanwhile", click("tool-brush")],
  [["h"], "Pan", click("tool-pan")],
  [[..."0123456789"], "The exposure that the brush takes from", (key) => chooseInk(Number(key))],
  [["x"], "The brush gives back to the merge", () => chooseInk(null)],
  [["[", "]"], "A thinner or wider brush", (key) => step("width", key === "]" ? 1 : -1)],
  [["Ctrl+z"], "Undo", undo],
  [["Ctrl+Shift+z", "Ctrl+y"], "Redo", redo],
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

export function show() {
  const { exposures, size } = work ?? {};
  setText(byId("subject"), work ? `${exposures.length} exposures · ${size.join("×")}` : "");
}

function step(id, steps) {
  byId(id).stepUp(steps);
  byId(id).oninput();
}

function exportedPane() {
  const { compares, marked } = layout();
  return panes.find((pane) => !compares || pane.side === marked);
}

const paneName = (pane) => (layout().compares ? `the ${pane.side} pane` : "the picture");
const contents = ({ source, operator }) =>
  [source, operator].map((select) => select.selectedOptions[0].text).join(" · ");

function showPanes(shown) {
  const sources = [
    ...work.removers.map((name) => [`Deghost: ${name}`, name]),
    ...work.exposures.map(({ seconds }, k) => [`Exposure ${k}: ${timeText(seconds)}`, k]),
  ];
  const operators = work.operators.map((name) => [`Tone: ${name}`, name]);
  const exported = exportedPane();
  for (const pane of panes) {
    offer(pane.source, sources);
    offer(pane.operator, operators);
    setValue(pane.source, shown[`${pane.side}_source`]);
    setValue(pane.operator, shown[`${pane.side}_operator`]);
    pane.element.hidden = !shown.compares && pane !== exported;
    pane.element.classList.toggle("marked", pane === exported);
    pane.mark.checked = pane === exported;
    pane.mark.parentNode.hidden = !shown.compares;
  }
  press(byId("compare"), shown.compares);
  for (const overlay of ["errors", "mask"]) press(byId(overlay), (scene[overlay] = shown[overlay]));

  // A key lies between 0.001 and 1.
  const [{ key }, { stops }, slider] = [work, shown, byId("brightness")];
  const tenths = (exact) => Math.trunc(10 * exact) / 10;
  slider.min = tenths(Math.max(Math.log2(0.001 / key), -5));
  slider.max = tenths(-Math.log2(key));
  setValue(slider, stops);
  setText(slider.nextSibling, `${stops > 0 ? "+" : ""}${stops.toFixed(1)} EV`);
  scene.key = stops ? Number(short(key * 2 ** stops)) : key;
}

function showBrush({ paints, width }) {
  Object.assign(brush, { isInHand: paints, radius: 2 ** width / 2 });
  press(byId("tool-brush"), paints);
  press(byId("tool-pan"), !paints);
  byId("panes").classList.toggle("painting", paints);
  setValue(byId("width"), width);
  setText(byId("width").nextSibling, `${Math.round(2 * brush.radius)} px`);
  showRing();

  const { done, undone, is_unsaved } = work.history;
  byId("undo").disabled = !done;
  byId("redo").disabled = !undone;
  setText(
    byId("strokes"),
    `${done} ${done === 1 ? "stroke" : "strokes"}${is_unsaved ? ", unsaved" : ""}`,
  );
}

function showExport({ format }) {
  setValue(byId("format"), format);
  setText(byId("export"), `Export ${paneName(exportedPane())}`);
  setText(byId("exported"), contents(exportedPane()));
  setText(Object.assign(byId("command"), { hidden: !work.command }), work.command ?? "");
  byId("copy").hidden = !work.command || !navigator.clipboard;
}

onWork(({ isNew, touched }) => {
  const isResized = String(scene.size) !== String(work.size);
  scene.size = work.size;
  byId("welcome").hidden = true;
  byId("tools").disabled = false;
  for (const draw of [showPanes, showBrush, showExport]) draw(layout());
  if (isNew || isResized) {
    panes.forEach((pane) => pane.reset());
    fit();
  } else if (touched) {
    panes.forEach((pane) => pane.touch(touched));
  }
  if (!byId("bracket").hidden) show();
  refresh().then(() => touched && byId("panes").dispatchEvent(new Event("shown")));
});

/** The bracket that the stroke in hand was begun on. */
let paintedOn = null;

brush.paint = (place, begins) => {
  if (begins) paintedOn = work.id;
  if (paintedOn !== work.id) return;
  const stroke = { exposure: layout().ink, radius: brush.radius, points: [place] };
  edit({ [begins ? "begin" : "continue"]: stroke });
};

byId("export").onclick = async () => {
  const [path, button] = [withSeen("bracket/export"), byId("export")];
  if (button.ariaBusy === "true") return;
  button.ariaBusy = true;
  say("Exporting…", { stays: true });
  await settled();
  const pane = exportedPane();
  const what = `${paneName(pane)} (${contents(pane)})`;
  await post(path, { side: pane.side, ...pane.choice, format: layout().format }).then(
    ({ files }) => say(`Saved ${what}: ${files.join(", ")}`),
    complain,
  );
  await sync();
  button.ariaBusy = false;
};
byId("copy").onclick = () =>
  navigator.clipboard.writeText(work.command).then(() => say("Copied"), complain);
for (const { side, source, operator, mark } of panes) {
  source.onchange = () => arrange({ [`${side}_source`]: source.value });
  operator.onchange = () => arrange({ [`${side}_operator`]: operator.value });
  mark.onchange = () => arrange({ marked: side });
}
for (const [id, name] of Object.entries({ brightness: "stops", width: "width" })) {
  byId(id).oninput = () => arrange({ [name]: Number(byId(id).value) });
}
for (const [id, name] of Object.entries({ errors: "errors", mask: "mask", compare: "compares" })) {
  byId(id).onclick = () => work && arrange({ [name]: !layout()[name] });
}
byId("format").onchange = ({ target }) => arrange({ format: target.value });
byId("tool-pan").onclick = () => arrange({ paints: false });
byId("tool-brush").onclick = () => arrange({ paints: true });
byId("fit").onclick = fit;
byId("actual").onclick = () => zoomTo(1);
byId("undo").onclick = undo;
byId("redo").onclick = redo;
addEventListener("beforeunload", (event) => {
  if (hasUnsaved() && !isReloading) event.preventDefault();
});
