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

export async function request(path, options) {
  const response = await fetch(`api/${path}`, options).catch(() => {
    throw new Error("hdrcam view does not answer");
  });
  if (response.ok) return response;
  const isOurs = response.headers.get("content-type") === "application/json";
  throw new Error(isOurs ? problemText(await response.json()) : await response.text());
}

export async function post(path, value = null) {
  const headers = { "content-type": "application/json" };
  return (await request(path, { method: "POST", headers, body: JSON.stringify(value) })).json();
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
