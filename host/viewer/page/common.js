// What both views need. Text from outside only ever becomes a text node.

export const byId = (id) => document.getElementById(id);
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
export const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));
export const nextPaint = () => new Promise(requestAnimationFrame);

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function shape(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  element.append(...children);
  return setAttributes(element, attributes);
}

export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function setValue(control, value) {
  if (control.value !== String(value)) control.value = value;
}

/** Each choice has a text and a value. A list that has them already is left open. */
export function offer(select, choices) {
  if (String([...select].map(({ text, value }) => [text, value])) === String(choices)) return;
  select.replaceChildren(...choices.map(([text, value]) => new Option(text, value)));
}

export function swatch(colour) {
  const element = make("span", { className: "swatch" });
  element.style.background = `rgb(${colour})`;
  return element;
}

/** An exposure's colour, light enough to read on the page's grey. */
export const legible = (colour) => `rgb(${colour.map((code) => 105 + 0.5 * code)})`;

export const press = (button, isPressed) => button.setAttribute("aria-pressed", isPressed);

/** As the command line takes it. */
export function timeText(seconds) {
  const [factor, unit] = seconds < 1e-3 ? [1e6, "µs"] : seconds < 1 ? [1e3, "ms"] : [1, "s"];
  return `${short(seconds * factor)} ${unit}`;
}

export const short = (number) => String(Number(number.toPrecision(3)));

export const problemText = ({ message, hint }) => (hint ? `${message}\n${hint}` : message);

/** Its error has the `status` and `problem` of a refusal, or else `isUnanswered`. */
export async function request(path, options) {
  const response = await fetch(`api/${path}`, options).catch(() => {
    throw Object.assign(new Error("hdrcam view does not answer"), { isUnanswered: true });
  });
  if (response.ok) return response;
  const isOurs = response.headers.get("content-type") === "application/json";
  const problem = isOurs ? await response.json() : { message: await response.text() };
  const { status } = response;
  throw Object.assign(new Error(problemText(problem)), { status, problem });
}

/** Browsers let a page's requests outlive it, up to 64 KiB together. */
const OUTLIVING_BYTES = 48000;

export async function post(path, value = null) {
  const [headers, body] = [{ "content-type": "application/json" }, JSON.stringify(value)];
  const keepalive = body.length < OUTLIVING_BYTES;
  return (await request(path, { method: "POST", headers, body, keepalive })).json();
}

let hiding;

export function say(text, { failed = false, stays = false } = {}) {
  const message = Object.assign(byId("message"), { textContent: text, hidden: !text });
  message.classList.toggle("failed", failed);
  clearTimeout(hiding);
  if (!stays) hiding = setTimeout(() => (message.hidden = true), failed ? 12000 : 6000);
}

export const complain = (error) => say(error.message, { failed: true });

/** Runs `task` once at a time. Calls meanwhile come to one more run, so a slider never lags. */
export function coalesced(task) {
  let isWanted = false;
  let running = null;
  return () => {
    isWanted = true;
    return (running ??= (async () => {
      while (isWanted) {
        isWanted = false;
        await task().catch(complain);
      }
      running = null;
    })());
  };
}

/** Follows the pointer from the press that is `event` until it is let go. */
export function follow(event, element, move, end = () => {}) {
  const listening = new AbortController();
  const finish = () => {
    listening.abort();
    end();
  };
  element.setPointerCapture(event.pointerId);
  element.addEventListener("pointermove", move, { signal: listening.signal });
  for (const type of ["pointerup", "pointercancel"]) {
    element.addEventListener(type, finish, { signal: listening.signal });
  }
}

/** Where the pointer is in `element`, in parts of its width and height. */
export function placeIn(element, { clientX, clientY }) {
  const { left, top, width, height } = element.getBoundingClientRect();
  return [(clientX - left) / width, (clientY - top) / height];
}

/** -1, 1 or 0, for a slider's keys. */
export const arrowStep = ({ key }) => ({ ArrowLeft: -1, ArrowRight: 1 })[key] ?? 0;
