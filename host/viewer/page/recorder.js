// The recording, which every page shows in either view, whichever began it.

import { byId, complain, post, press, problemText, say, setText } from "./common.js";
import { onState, sync } from "./state.js";

let isRecording = false;
/** How the last one ended; undefined until the server has been heard. */
let ending;

onState(({ recorder: { running, ended } }) => {
  isRecording = Boolean(running);
  setText(byId("record"), running ? `Stop · ${running.frames}` : "Record");
  press(byId("record"), isRecording);
  for (const id of ["save", "container", "align"]) byId(id).disabled = isRecording;
  const sign = Object.assign(byId("recording"), { hidden: !running });
  setText(sign, running ? `Recording ${running.path} · ${running.frames} frames` : "");

  const text = ended?.Err ? `Failed: ${problemText(ended.Err)}` : (ended?.Ok ?? "");
  if (ended?.Ok && ending !== undefined && ending !== text) say(text);
  ending = text;
  setText(Object.assign(byId("recorded"), { hidden: !text }), text);
  byId("recorded").classList.toggle("note", Boolean(ended?.Err));
});

byId("record").onclick = () =>
  post("live/record", isRecording ? null : byId("container").value).then(sync, complain);
