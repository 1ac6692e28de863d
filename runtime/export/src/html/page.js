// The search, and what links and printing need. Without it, the page is still whole.
"use strict";
const box = document.getElementById("search");
const counter = document.getElementById("matches");
let items = null;
let openedBySearch = [];

// Accents and letter case make no difference.
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// Each item with its own text and the item around it, outer ones first.
function listItems() {
  const known = new Map();
  for (const element of document.querySelectorAll(".item")) {
    const own = Array.from(element.children, (child) => child.classList.contains("inner") ? "" : child.textContent);
    const outer = known.get(element.parentElement.closest(".item"));
    known.set(element, { element, outer, text: folded(own.join(" ")) });
  }
  return Array.from(known.values());
}

// A match is shown with all that is inside it, and with the items around it.
function search() {
  items ??= listItems();
  const terms = folded(box.value).split(/\s+/).filter(Boolean);
  openedBySearch.splice(0).forEach((element) => element.open = false);
  let count = 0;
  for (const item of items) {
    const isMatch = terms.length > 0 && terms.every((term) => item.text.includes(term));
    count += isMatch;
    item.isInMatch = isMatch || Boolean(item.outer?.isInMatch);
    item.isAroundMatch = false;
    for (let outer = isMatch && item; outer && !outer.isAroundMatch; outer = outer.outer) outer.isAroundMatch = true;
  }
  for (const { element, isInMatch, isAroundMatch } of items) {
    const isHidden = terms.length > 0 && !isInMatch && !isAroundMatch;
    if (element.hidden !== isHidden) element.hidden = isHidden;
    if (isAroundMatch && element.open === false && count <= 200) {
      element.open = true;
      openedBySearch.push(element);
    }
  }
  counter.textContent = terms.length === 0 ? "" : count === 1 ? "1 match" : `${count} matches`;
}

// The target of a link may be hidden by the search, or folded away.
function reveal(id) {
  const target = document.getElementById(id);
  if (!target) return;
  if (target.closest("[hidden]")) {
    box.value = "";
    search();
  }
  for (let outer = target.closest("details"); outer; outer = outer.parentElement.closest("details")) outer.open = true;
  target.tabIndex = -1;
  target.focus();
}

box.parentElement.hidden = false;
box.addEventListener("input", search);
document.addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== box && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    box.select();
  }
});
document.addEventListener("click", (event) => reveal(event.target.closest("a")?.hash.slice(1)));
addEventListener("hashchange", () => reveal(location.hash.slice(1)));
reveal(location.hash.slice(1));

let openedForPrinting = [];
addEventListener("beforeprint", () => {
  openedForPrinting = Array.from(document.querySelectorAll("details:not([open])"));
  openedForPrinting.forEach((element) => element.open = true);
});
addEventListener("afterprint", () => openedForPrinting.forEach((element) => element.open = false));
