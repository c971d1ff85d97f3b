"use strict";
const [search, only, boxes, count, mosaic, list] =
  ["search", "only", "boxes", "count", "mosaic", "cards"].map((id) => document.getElementById(id));
// In the page's own order, which is by score.
const parts = [...list.children].map((card) => ({
  card,
  box: document.querySelector(card.querySelector("a").hash),
  name: card.querySelector("h2").textContent.toLowerCase(),
  text: card.dataset.words.toLowerCase(),
}));
const [EXACT, NAME_START, ELSEWHERE] = [0, 1, 2];

// Gives nothing for a part that the search leaves out.
function closeness({ name, text }, query) {
  const words = query.split(/\s+/);
  if (name === query || words.includes(name)) return EXACT;
  if (!words.every((word) => text.includes(word))) return undefined;
  return words.some((word) => name.startsWith(word)) ? NAME_START : ELSEWHERE;
}

// A part that is asked for by its name, or by its box, is shown whatever the filters say.
function update() {
  const query = search.value.trim().toLowerCase();
  for (const part of parts) {
    part.closeness = closeness(part, query);
    const isWanted = part.closeness === EXACT || location.hash === `#${part.card.id}`;
    const isFiltered = Boolean(only?.checked) && part.card.classList.contains("sound");
    part.card.hidden = !isWanted && (isFiltered || part.closeness === undefined);
  }
  const shown = parts.filter(({ card }) => !card.hidden);
  const rank = (part) => part.closeness ?? ELSEWHERE + 1;
  const ordered = parts.toSorted((a, b) => rank(a) - rank(b)).map(({ card }) => card);
  if (ordered.some((card, place) => card !== list.children[place])) list.append(...ordered);

  const exact = shown.filter((part) => part.closeness === EXACT);
  const matching = shown.filter((part) => query && part.closeness !== undefined);
  mark(exact.length ? exact : matching);
  count.value = `${shown.length} of ${parts.length} parts`;
  mosaic.classList.toggle("plain", !boxes.checked);
}

// A small part's box is hard to find, so a ring goes around it.
function mark(found) {
  for (const { box } of parts) box.classList.remove("found");
  const rings = found.map(({ box }) => {
    box.classList.add("found");
    const { x, y, width, height } = box.getBBox();
    const ring = document.createElementNS(mosaic.namespaceURI, "circle");
    ring.setAttribute("cx", x + width / 2);
    ring.setAttribute("cy", y + height / 2);
    ring.setAttribute("r", Math.hypot(width, height) / 2 + mosaic.viewBox.baseVal.width / 80);
    return ring;
  });
  document.getElementById("rings").replaceChildren(...rings);
}

// Each step of the history keeps its own filters. Browsers restore controls late, or not at all.
function remember() {
  history.replaceState({ search: search.value, only: only?.checked, boxes: boxes.checked }, "");
}

function restore() {
  if (history.state) {
    search.value = history.state.search;
    boxes.checked = history.state.boxes;
    if (only) only.checked = history.state.only;
  }
  remember();
  update();
}

document.addEventListener("input", () => {
  // The part that was last picked does not outlast a new filter.
  if (location.hash) history.replaceState(null, "", location.href.split("#")[0]);
  remember();
  update();
});
// The card must be shown before the browser scrolls to it.
mosaic.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (link) document.querySelector(link.getAttribute("href")).hidden = false;
});
addEventListener("popstate", restore);
addEventListener("pageshow", restore);
restore();
