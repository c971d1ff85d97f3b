"use strict";
const [search, only, boxes, count, mosaic] =
  ["search", "only", "boxes", "count", "mosaic"].map((id) => document.getElementById(id));
const cards = [...document.querySelectorAll("article")];

function update() {
  const words = search.value.toLowerCase().split(/\s+/);
  for (const card of cards) {
    const own = card.dataset.words.toLowerCase();
    const isSound = card.classList.contains("sound");
    card.hidden = Boolean(only?.checked && isSound) || !words.every((word) => own.includes(word));
  }
  count.value = `${cards.filter((card) => !card.hidden).length} of ${cards.length} parts`;
  mosaic.classList.toggle("plain", !boxes.checked);
}

// A box leads to its card even if that was filtered out.
mosaic.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (link) document.querySelector(link.getAttribute("href")).hidden = false;
});
document.addEventListener("input", update);
update();
