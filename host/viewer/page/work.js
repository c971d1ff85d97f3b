// The server's bracket as this page last heard of it, and the changes on their way there.

import { coalesced, complain, post, say } from "./common.js";
import { Outbox, onState, seen, withSeen } from "./state.js";

/** Null while none is open. */
export let work = null;

const listeners = [];
/** `listener` is told whether the bracket is another, and of any area that has changed. */
export const onWork = (listener) => listeners.push(listener);
const tell = (news = {}) => work && listeners.forEach((listener) => listener(news));

/** Answers can overtake one another, so an older revision is passed over. */
export function take(described) {
  if (!described || (work && described.revision <= work.revision)) return;
  const isNew = described.id !== work?.id;
  if (isNew) forget();
  work = described;
  Object.assign(seen, { bracket: work.id, revision: work.revision });
  tell({ isNew, touched: work.touched });
}

const change = async (path, value) => take(await post(withSeen(`bracket/${path}`), value));

/** How the controls stand. */
export const arranging = new Outbox((changes) => change("layout", changes), tell, {
  together: true,
});
export const layout = () => ({ ...work.layout, ...arranging.pending });

/** What makes the server read the files again. A file's time has that file's number as its name. */
export const preparing = new Outbox(
  ({ reference, align, ...times }) => change("prepare", { reference, align, times }),
  tell,
  { together: true },
);

/** By these the server knows an edit that comes twice. */
const batch = { page: Math.floor(Math.random() * 2 ** 50), before: 0, edits: [] };
/** So many of the edits may have reached it, and cannot be added to. */
let sealed = 0;

/** They wait for no picture. If the server cannot be reached, they go with its next state. */
const sendEdits = coalesced(async () => {
  if (!batch.edits.length) return;
  sealed = batch.edits.length;
  const answer = await post(withSeen("bracket/edits"), batch).catch((error) => error);
  if (answer.isUnanswered) return;
  batch.before += batch.edits.splice(0, sealed).length;
  sealed = 0;
  if (answer instanceof Error) complain(answer);
  else take(answer);
});

export function edit(next) {
  const last = batch.edits.length > sealed && batch.edits.at(-1);
  const stroke = next.continue && (last.begin ?? last.continue);
  if (stroke) stroke.points.push(...next.continue.points);
  else batch.edits.push(next);
  sendEdits();
}

function forget() {
  if (batch.edits.length) {
    say("Another bracket was opened before the last stroke arrived", { failed: true });
  }
  batch.before += batch.edits.splice(0).length;
  sealed = 0;
  arranging.clear();
  preparing.clear();
}

export const hasUnsaved = () => batch.edits.length > 0 || Boolean(work?.history.is_unsaved);

/** Resolves once the server has answered every change. */
export const settled = () => Promise.all([sendEdits(), arranging.flush(), preparing.flush()]);

onState(({ bracket }) => {
  take(bracket);
  sendEdits();
});
addEventListener("pagehide", () => {
  if (batch.edits.length) post(withSeen("bracket/edits"), batch).catch(complain);
});
