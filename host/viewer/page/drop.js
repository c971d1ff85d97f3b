// Files that are dropped on the page, or chosen.

import { begin, hasUnsaved } from "./bracket.js";
import { byId, complain, post, request, say } from "./common.js";

const dialog = byId("details");
const form = dialog.firstElementChild;

let isBusy = false;

async function open() {
  say("Reading and registering…", { stays: true });
  try {
    const described = await post("bracket/open", Object.fromEntries(new FormData(form)));
    location.hash = "bracket";
    begin(described);
  } catch (error) {
    byId("why").textContent = error.message;
    dialog.returnValue = "";
    dialog.showModal();
  }
  say("");
}

async function send(all) {
  const files = all.filter(({ name }) => !name.startsWith("."));
  if (isBusy || !all.length) return;
  if (hasUnsaved() && !confirm("Your strokes have not been exported. Open another bracket?"))
    return;
  isBusy = true;
  try {
    await post(
      "bracket/drop",
      files.map(({ name, size }) => ({ name, size })),
    );
    for (const [index, file] of files.entries()) {
      say(`Copying ${file.name}…`, { stays: true });
      await request(`bracket/drop/${index}`, { method: "PUT", body: file });
    }
    form.reset();
    await open();
  } finally {
    isBusy = false;
  }
}

/** The files in a folder, but not in its folders. */
async function filesIn(folder) {
  const [reader, entries] = [folder.createReader(), []];
  const read = () => new Promise((give, fail) => reader.readEntries(give, fail));
  for (let more = await read(); more.length; more = await read()) entries.push(...more);
  const files = entries.filter((entry) => entry.isFile);
  return Promise.all(files.map((entry) => new Promise((give, fail) => entry.file(give, fail))));
}

addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  const { files, items } = event.dataTransfer;
  if (!files.length) return;
  event.preventDefault();
  document.body.classList.remove("dropping");
  const only = items.length === 1 && items[0].webkitGetAsEntry();
  (only?.isDirectory ? filesIn(only) : Promise.resolve([...files])).then(send).catch(complain);
});
byId("choose").onclick = byId("choose-first").onclick = () => byId("files").click();
byId("files").onchange = ({ target }) => {
  send([...target.files]).catch(complain);
  target.value = "";
};
dialog.onclose = () => dialog.returnValue === "retry" && open();
