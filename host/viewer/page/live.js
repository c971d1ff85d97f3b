// The camera's picture. Each frame is asked for, so a slow page only sees fewer.

import {
  arrowStep,
  byId,
  clamp,
  follow,
  make,
  nextPaint,
  placeIn,
  press,
  problemText,
  request,
  setText,
  short,
  sleep,
  swatch,
  timeText,
} from "./common.js";
import * as controls from "./controls.js";
import * as histogram from "./histogram.js";
import { drawTrace } from "./trace.js";

const PANEL_MILLISECONDS = 100;
/** The divider settles on the mean place of the ghosts in so many frames that have some. */
const SOUGHT_FRAMES = 60;
/** By the server's word for the trouble. */
const HEADINGS = {
  busy: "Camera busy",
  frozen: "Camera frozen",
  silent: "Camera frozen or unplugged",
  failing: "No frames from the camera",
  lost: "Camera lost",
};

const picture = byId("picture");
const context = picture.getContext("2d", { alpha: false });
const divider = byId("divider");

const wish = { view: "picture", exposure: 0, split: 0.5, seeks: false, after: 0 };
/** The frames in which the divider has found ghosts. Once the user moves it, it stays. */
let [sought, isPlacedByHand] = [0, false];
let pointer = null;
/** The latest status that came with a frame, and that frame. */
let [framed, frame] = [null, null];
let shownAt = [];
let panelsAt = 0;
let isRunning = false;

export const keys = [
  [["p"], "The tone-mapped picture", () => choose("picture")],
  [["0", "1", "2", "3"], "A raw exposure", (key) => choose("exposure", Number(key))],
  [["c"], "The contribution map", () => choose("contribution")],
  [["g"], "Ghost removal off and on", () => choose("split")],
  [["a"], "Auto exposure on or off", controls.toggleAuto],
  [["s"], "Save a frame", () => byId("save").click()],
  [["r"], "Record, or stop", () => byId("record").click()],
];

function choose(view, exposure = 0) {
  if (exposure >= (frame?.shutters.length ?? 1)) return;
  Object.assign(wish, { view, exposure, after: 0 });
  wish.seeks = view === "split" && !isPlacedByHand;
  sought = 0;
  showChoice();
}

function showChoice() {
  const count = frame?.shutters.length ?? 0;
  const choices = [
    ["Picture", "picture", 0],
    ...Array.from({ length: count }, (_, k) => [`Exposure ${k}`, "exposure", k]),
    ["Contribution", "contribution", 0],
    ["Ghosts off | on", "split", 0],
  ];
  const group = byId("views");
  if (group.children.length !== choices.length) {
    wish.exposure = clamp(wish.exposure, 0, Math.max(count - 1, 0));
    group.replaceChildren(
      ...choices.map(([name, view, k]) =>
        make("button", { id: `view-${view}-${k}`, onclick: () => choose(view, k) }, name),
      ),
    );
  }
  for (const button of group.children) {
    press(button, button.id === `view-${wish.view}-${wish.exposure}`);
  }
}

function moveDivider(part) {
  wish.split = clamp(part, 0, 1);
  divider.style.left = `${100 * wish.split}%`;
  divider.setAttribute("aria-valuenow", Math.round(100 * wish.split));
}

function placeDivider(part) {
  [isPlacedByHand, wish.seeks] = [true, false];
  moveDivider(part);
}

function seekGhost({ ghost }) {
  if (!wish.seeks || typeof ghost !== "number") return;
  moveDivider(wish.split + (ghost - wish.split) / ++sought);
  wish.seeks = sought < SOUGHT_FRAMES;
}

async function fetchFrame() {
  const response = await request(`live/frame?${new URLSearchParams({ ...wish, ...pointer })}`);
  const bytes = new Uint8Array(await response.arrayBuffer());
  const end = bytes.indexOf("\n".charCodeAt(0));
  const status = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
  wish.after = status.frame?.number ?? wish.after;
  return { status, image: new Blob([bytes.subarray(end + 1)]) };
}

async function draw(image, view) {
  const bitmap = await createImageBitmap(image);
  await nextPaint();
  if (picture.width !== bitmap.width || picture.height !== bitmap.height) {
    Object.assign(picture, { width: bitmap.width, height: bitmap.height });
    byId("frame").style.setProperty("--aspect", bitmap.width / bitmap.height);
  }
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  shownAt.push(performance.now());
  picture.dispatchEvent(new CustomEvent("shown", { detail: view }));
  if (picture.dataset.view === view) return;
  picture.dataset.view = view;
  divider.hidden = view !== "split";
  byId("legend").hidden = view !== "contribution";
}

function showProbe({ probe, recording, view }) {
  let text = "Point at the picture for its radiance";
  if (recording !== null && (wish.view !== view || (pointer && !probe))) {
    text = "A recording's stream has no raw exposures";
  } else if (pointer && probe) {
    const from = probe.dominant === null ? "" : ` · exposure ${probe.dominant}`;
    const [red, green, blue] = probe.radiance.map(short);
    const stops = Math.log2(probe.luminance).toFixed(2);
    text = `${probe.place.join(", ")} · R ${red} G ${green} B ${blue} · log₂ ${stops}${from}`;
  }
  setText(byId("probe"), text);
}

function showOutage(heading, text) {
  const outage = Object.assign(byId("outage"), { hidden: !heading });
  setText(outage.firstChild, heading);
  setText(outage.lastChild, text);
}

function showPanels(status) {
  const { camera, problem, trouble, silence, address } = status;
  if (trouble) {
    const heading = frame || !["silent", "lost"].includes(trouble) ? HEADINGS[trouble] : "No camera";
    const cause = problem ? problemText(problem) : `No frame for ${Math.round(silence ?? 0)} s`;
    showOutage(heading, `${cause}\nThe picture resumes when its frames do.`);
  } else {
    showOutage(silence === null && !status.frame ? "Waiting for the camera" : "", "");
  }
  const names = [camera?.features.DeviceUserID, camera?.features.DeviceModelName, address];
  const size = frame && `${picture.width}×${picture.height} ${frame.format}`;
  setText(byId("subject"), [...names, size].filter(Boolean).join(" · "));

  shownAt = shownAt.filter((at) => at > performance.now() - 1000);
  controls.show(status, frame, shownAt.length);
  showChoice();
  drawTrace(status.motion);
  if (!frame) return;
  showProbe(framed);
  const greenGain = camera?.features.BalanceRatio.split(",")[1];
  histogram.draw(frame, pointer && framed.probe?.radiance[1] / greenGain);
  if (framed.view !== "contribution") return;
  const entry = (colour, k) =>
    make("span", {}, swatch(colour), `${k}: ${timeText(frame.shutters[k])}`);
  byId("legend").replaceChildren(...frame.colours.map(entry));
}

const isWatched = () => !byId("live").hidden && !document.hidden;

/** Runs for as long as the view can be seen. The next frame is fetched while one is drawn. */
export async function show() {
  if (isRunning) return;
  isRunning = true;
  const ask = () => fetchFrame().catch((error) => ({ error }));
  for (let next = ask(); isWatched();) {
    const { status, image, error } = await next;
    if (error) {
      showOutage(
        "The viewer has stopped",
        `${error.message}\nThe picture resumes when it is back.`,
      );
      byId("controls").disabled = true;
      await sleep(1000);
    } else {
      seekGhost(status);
    }
    next = ask();
    if (error) continue;
    if (status.frame) [framed, frame] = [status, status.frame];
    if (image.size) await draw(image, status.view);
    if (!isWatched() || performance.now() - panelsAt < PANEL_MILLISECONDS) continue;
    panelsAt = performance.now();
    showPanels(status);
  }
  isRunning = false;
}

document.addEventListener("visibilitychange", () => isWatched() && show());
picture.onpointermove = (event) => {
  const [x, y] = placeIn(picture, event);
  pointer = { x, y };
};
picture.onpointerleave = () => (pointer = null);
divider.onpointerdown = (event) =>
  follow(event, divider, (move) => placeDivider(placeIn(picture, move)[0]));
divider.onkeydown = (event) => {
  if (arrowStep(event)) placeDivider(wish.split + 0.02 * arrowStep(event));
};
moveDivider(wish.split);
