// The bracket's files: each one's time and brush, and how they are registered.

import { byId, make, offer, press, setText, setValue, swatch, timeText } from "./common.js";
import { showTime, timeField } from "./field.js";
import { arranging, layout, onWork, preparing, work } from "./work.js";

const list = byId("inks");

/** The rows are in the order of the files, so that none moves while times are typed. */
const order = () => work.order ?? [...work.exposures.keys()];

/** Null gives pixels back to the merge. */
export function chooseInk(ink) {
  if (work && ink < work.exposures.length) arranging.put({ ink, paints: true });
}

function inkButton(ink) {
  const name = make("span", { className: "name" });
  return make("button", { onclick: () => chooseInk(ink()) }, swatch([0, 0, 0]), name);
}

/** The times go to the server together, so those that it refused with a wrong one go again. */
function commitTime(file, text) {
  const refused = [...preparing.refused].filter(([name]) => name in order());
  preparing.put({ ...Object.fromEntries(refused), [file]: text });
}

function makeRow(file) {
  const field = timeField(preparing, `${file}`, (text) => commitTime(file, text));
  field.readOnly = !work.order;
  return make(
    "div",
    { className: "row" },
    inkButton(() => order()[file]),
    field,
  );
}

function showInk(button, ink, colour, name) {
  button.id = `ink-${ink}`;
  button.firstChild.style.background = `rgb(${colour})`;
  setText(Object.assign(button.lastChild, { title: name }), name);
  press(button, ink === layout().ink);
}

onWork(({ isNew }) => {
  const { exposures, alignments, notes } = work;
  if (isNew) {
    list.replaceChildren(
      ...exposures.map((_, file) => makeRow(file)),
      inkButton(() => null),
    );
  }
  order().forEach((k, file) => {
    const [button, field] = list.children[file].children;
    const { name, colour, seconds } = exposures[k];
    showInk(button, k, colour, `${k}: ${name}`);
    field.ariaLabel = `The time of ${name}`;
    showTime(field, preparing, seconds);
  });
  showInk(list.lastChild, null, [0, 0, 0], "The merge, which erases");

  const { reference, align } = { ...work, ...preparing.pending };
  offer(
    byId("reference"),
    exposures.map(({ seconds }, k) => [`${k}: ${timeText(seconds)}`, k]),
  );
  setValue(byId("reference"), reference);
  offer(
    byId("alignment"),
    [...new Set([...alignments, work.align])].map((name) => [name, name]),
  );
  setValue(byId("alignment"), align);
  byId("alignment").parentNode.hidden = !alignments.length;
  byId("preparing").hidden = !Object.keys(preparing.pending).length;
  if (byId("notes").textContent === notes.join("")) return;
  byId("notes").replaceChildren(...notes.map((note) => make("li", {}, note)));
});

byId("reference").onchange = ({ target }) => preparing.put({ reference: Number(target.value) });
byId("alignment").onchange = ({ target }) => preparing.put({ align: target.value });
