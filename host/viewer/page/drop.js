// Files that are dropped on the page, or chosen.

import { byId, complain, make, post, request, say } from "./common.js";
import { sync, withSeen } from "./state.js";
import { hasUnsaved, settled, take } from "./work.js";

const QUESTION =
  "The open bracket has strokes that were not exported. Open these files in its place? " +
  "The strokes will be saved as a mask.";

const dialog = byId("details");
const form = dialog.firstElementChild;

/** A drop waits for the one before it. */
let queue = Promise.resolve();
const inTurn = (task) => (queue = queue.then(task).catch(complain));

async function open(details) {
  say("Reading and registering…", { stays: true });
  try {
    const described = await post(withSeen("bracket/open"), details);
    location.hash = "bracket";
    take(described);
  } catch (error) {
    if (!error.problem?.is_answerable) throw error;
    byId("why").textContent = error.message;
    form.querySelector("details").open ||= /Raw size|Mosaic|Bits|Black/.test(error.message);
    dialog.returnValue = "";
    dialog.showModal();
  }
  say("");
}

function answers() {
  const fields = new FormData(form);
  return { ...Object.fromEntries(fields), each_time: fields.getAll("each_time") };
}

async function upload(file, index) {
  say(`Copying ${file.name}…`, { stays: true });
  // Sending a file that cannot be read fails just as a viewer that has stopped does.
  await file
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => Promise.reject(new Error(`${file.name} cannot be read`)));
  await request(`bracket/drop/${index}`, { method: "PUT", body: file });
}

async function send(all) {
  const files = all.filter(({ name }) => !name.startsWith("."));
  if (!files.length) throw new Error("Hidden files, whose names begin with a dot, are not opened");
  dialog.returnValue = "";
  dialog.close();
  await post(
    "bracket/drop",
    files.map(({ name, size }) => ({ name, size })),
  );
  for (const [index, file] of files.entries()) await upload(file, index);
  const images = await (await request("bracket/drop")).json();
  // Another tab may have painted a moment ago.
  await settled().then(sync);
  say("");
  if (images.length && hasUnsaved() && !confirm(QUESTION)) return;
  form.reset();
  byId("each-time").replaceChildren(
    ...images.map(({ name, seconds }) =>
      make(
        "label",
        {},
        make("span", { className: "name", title: name }, name),
        make("input", { name: "each_time", placeholder: "Such as 1/60", value: seconds ?? "" }),
      ),
    ),
  );
  await open({});
}

/** The files in a folder, but not in its folders. */
async function filesIn(folder) {
  const [reader, entries] = [folder.createReader(), []];
  const read = () => new Promise((give, fail) => reader.readEntries(give, fail));
  for (let more = await read(); more.length; more = await read()) entries.push(...more);
  const shown = entries.filter(({ name }) => !name.startsWith("."));
  const files = shown.filter((entry) => entry.isFile);
  if (!shown.length) throw new Error(`The folder ${folder.name} is empty`);
  if (!files.length) throw new Error(`${folder.name} holds only folders\nDrop one of those`);
  return Promise.all(files.map((entry) => new Promise((give, fail) => entry.file(give, fail))));
}

/** `items` has the entry and the file of each thing that was dropped. */
async function filesOf(items) {
  const isFolder = ({ entry }) => entry?.isDirectory;
  const folders = items.filter(isFolder).map(({ entry }) => entry);
  if (folders.length > 1) {
    const names = folders.map(({ name }) => name).join(", ");
    throw new Error(`${folders.length} folders were dropped: ${names}\nA bracket is one folder`);
  }
  const loose = items.filter((item) => !isFolder(item)).map(({ file }) => file);
  return [...(folders.length ? await filesIn(folders[0]) : []), ...loose];
}

addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  // They can be read only during the event.
  const items = [...event.dataTransfer.items]
    .filter(({ kind }) => kind === "file")
    .map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  if (!items.length) return;
  event.preventDefault();
  document.body.classList.remove("dropping");
  inTurn(() => filesOf(items).then(send));
});
byId("choose").onclick = byId("choose-first").onclick = () => byId("files").click();
byId("files").onchange = ({ target }) => {
  const files = [...target.files];
  if (files.length) inTurn(() => send(files));
  target.value = "";
};
dialog.onclose = () => dialog.returnValue === "retry" && inTurn(() => open(answers()));
