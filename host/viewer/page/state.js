// The server owns all state. The page asks for it again and again, and holds only the changes that
// the server has not yet answered.

import { byId, coalesced, complain, make, post, request, say, sleep } from "./common.js";

const POLL_MILLISECONDS = 400;
/** A viewer that takes longer to answer is taken to have stopped. */
const PATIENCE_MILLISECONDS = 20000;
const RESTARTED = "hdrcam view was started again, so the page was reloaded.";

/** What this page shows. The server refuses a change that was meant for another bracket. */
export const seen = { revision: 0 };
export const withSeen = (path) => `${path}?${new URLSearchParams(seen)}`;

const listeners = [];
/** `listener` is given each state. */
export const onState = (listener) => listeners.push(listener);

let run = null;
let shownNotices = "";
export let isReloading = false;

function showNotices(notices) {
  if (shownNotices === JSON.stringify(notices)) return;
  shownNotices = JSON.stringify(notices);
  const row = ({ id, text, is_failure }) =>
    make(
      "p",
      { className: is_failure ? "failed" : "" },
      make("span", {}, text),
      make("button", { onclick: () => post("dismiss", id).then(sync, complain) }, "Dismiss"),
    );
  byId("notices").replaceChildren(...notices.map(row));
}

/** Resolves once the page shows a state that is newer than the call. */
export const sync = coalesced(async () => {
  const signal = AbortSignal.timeout(PATIENCE_MILLISECONDS);
  const state = await request(withSeen("state"), { signal })
    .then((response) => response.json())
    .catch(() => null);
  // Nothing can then be painted or typed that would have nowhere to go.
  byId("offline").hidden = Boolean(state);
  byId("bracket").inert = !state;
  if (!state || isReloading) return;
  if ((run ??= state.run) !== state.run) {
    isReloading = true;
    sessionStorage.setItem("said", RESTARTED);
    return location.reload();
  }
  showNotices(state.notices);
  listeners.forEach((listener) => listener(state));
});

export async function keepInSync() {
  say(sessionStorage.getItem("said") ?? "", { stays: true });
  sessionStorage.removeItem("said");
  // A hidden tab's timers are slowed.
  document.addEventListener("visibilitychange", sync);
  for (;;) {
    await sleep(POLL_MILLISECONDS);
    await sync();
  }
}

/** Changes on their way to the server, by name. A newer value takes the place of an older. */
export class Outbox {
  #waiting = new Map();
  #sent = new Map();
  /** What the server would not take, so that a field can keep its text to be corrected. */
  refused = new Map();

  /**
   * `deliver` sends an object of changes and takes in the answer, and `show` draws the controls.
   * Unless they go `together`, a change that is refused takes no other with it.
   */
  constructor(deliver, show, { together = false } = {}) {
    this.show = show;
    this.flush = coalesced(async () => {
      while (this.#waiting.size) {
        this.#sent = new Map([...this.#waiting].slice(0, together ? Infinity : 1));
        for (const name of this.#sent.keys()) this.#waiting.delete(name);
        await deliver(Object.fromEntries(this.#sent)).catch((error) => {
          for (const [name, value] of this.#sent) {
            if (!this.#waiting.has(name)) this.refused.set(name, value);
          }
          complain(error);
        });
        this.#sent = new Map();
        show();
      }
    });
    addEventListener("pagehide", () => {
      if (this.#waiting.size) deliver(Object.fromEntries(this.#waiting)).catch(complain);
      this.#waiting.clear();
    });
  }

  /** What the controls show in place of the server's values. */
  get pending() {
    return Object.fromEntries([...this.#sent, ...this.#waiting]);
  }

  put(changes) {
    for (const [name, value] of Object.entries(changes)) {
      this.refused.delete(name);
      this.#waiting.delete(name);
      this.#waiting.set(name, value);
    }
    this.flush();
    this.show();
  }

  clear() {
    for (const changes of [this.#waiting, this.#sent, this.refused]) changes.clear();
  }
}
