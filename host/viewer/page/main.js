// The two views, and the keyboard.

import * as bracket from "./bracket.js";
import { byId, make, say } from "./common.js";
import "./drop.js";
import * as live from "./live.js";
import "./recorder.js";
import { keepInSync, sync } from "./state.js";
import { work } from "./work.js";

const views = { live, bracket };
const current = () => (location.hash === "#bracket" ? "bracket" : "live");

// Each row has keys, what they do, and a function of the key that was pressed.
const everywhere = [
  [["v"], "The other view", () => (location.hash = current() === "live" ? "bracket" : "live")],
  [["?"], "These keys", showKeys],
];
const keys = () => [...views[current()].keys, ...everywhere];

function showKeys() {
  const rows = keys().flatMap(([names, meaning]) => {
    const shown = names.length > 4 ? [`${names[0]} to ${names.at(-1)}`] : names;
    const caps = shown.flatMap((name) => [" ", make("kbd", {}, name.replace("Arrow", ""))]);
    return [make("dt", {}, meaning), make("dd", {}, ...caps)];
  });
  byId("keys")
    .querySelector("dl")
    .replaceChildren(...rows);
  byId("keys").showModal();
}

function showView() {
  for (const name of Object.keys(views)) {
    byId(name).hidden = name !== current();
    byId(`to-${name}`).setAttribute("aria-current", name === current());
  }
  views[current()].show();
}

addEventListener("keydown", (event) => {
  const { target, key, ctrlKey, metaKey, shiftKey, altKey } = event;
  if (key === "Escape") say("");
  if (key === "Escape" && target.matches("select")) target.blur();
  // With Alt too, it is a keyboard's way to a bracket or a digit.
  const isCommand = (ctrlKey || metaKey) && !altKey;
  const isTyping = target.matches("input:not([type=range], [type=radio]), dialog, dialog *");
  // In a list, a letter or a digit picks the entry that begins with it.
  const isPicking = target.closest("select") && !isCommand;
  const isOwn = key.startsWith("Arrow") && target.matches("input, [role=slider]");
  if (isTyping || isPicking || isOwn || (altKey && !ctrlKey)) return;
  const plain = key.length === 1 ? key.toLowerCase() : key;
  const name = isCommand ? `Ctrl+${shiftKey ? "Shift+" : ""}${plain}` : plain;
  const row = keys().find(([names]) => names.includes(name));
  if (!row) return;
  event.preventDefault();
  // The live view's keys save files and switch things on and off.
  if (!event.repeat || current() !== "live") row[2](name);
});

byId("help").onclick = showKeys;
byId("message").onclick = () => say("");

await sync();
if (!location.hash) history.replaceState(null, "", work ? "#bracket" : "#live");
addEventListener("hashchange", showView);
showView();
keepInSync();
