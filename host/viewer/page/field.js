// A field for one exposure time. What is typed into it stays until the server has taken it.

import { make, timeText } from "./common.js";

/** Leaving it, or Enter, gives its text to `commit`. Escape takes the text back. */
export function timeField(outbox, name, commit = (text) => outbox.put({ [name]: text })) {
  const input = make("input", { name, autocomplete: "off", spellcheck: false });
  let isEdited = false;
  input.oninput = () => (isEdited = true);
  input.onblur = () => {
    // The focus is still here if the whole window has lost it, and the typing may go on.
    if (document.activeElement === input) return;
    if (isEdited) commit(input.value);
    isEdited = false;
    outbox.show();
  };
  input.onkeydown = ({ key }) => {
    if (key === "Escape") {
      isEdited = false;
      outbox.refused.delete(name);
    }
    if (key === "Escape" || key === "Enter") input.blur();
  };
  return input;
}

export function showTime(input, outbox, seconds) {
  const shown = outbox.pending[input.name] ?? outbox.refused.get(input.name) ?? seconds;
  input.ariaInvalid = outbox.refused.has(input.name);
  if (input === document.activeElement) return;
  input.value = typeof shown === "string" ? shown : timeText(shown);
}
