// Cuts the pages of a file, or the pictures of a folder, into scores.

import { element, find, setText } from "../../page/dom.js";
import { t } from "../../page/messages.js";
import { onClick, say } from "./actions.js";
import * as api from "./api.js";
import { pageName } from "./card.js";

const sheet = find("#thumbnails", HTMLElement);
/** @type {api.Pile | null} */
let pile = null;
/** The pages at which a score starts, and the page that the keys act on. */
let [starts, cursor] = [new Set([0]), 0];
/** @type {() => unknown} */
let onSaved = () => undefined;

export function isCutting() {
  return pile !== null;
}

function draw() {
  let score = 0;
  for (const [place, page] of [...sheet.children].entries()) {
    score += Number(starts.has(place));
    page.classList.toggle("odd", score % 2 === 1);
    page.ariaCurrent = String(place === cursor);
    const button = find("button", HTMLElement, page);
    button.ariaPressed = String(starts.has(place));
    setText(
      find("b", HTMLElement, page),
      starts.has(place) ? t("cut.score", { place: score }) : "",
    );
  }
  setText(
    find("#cut-count", HTMLElement),
    t("cut.count", { count: starts.size, pages: pile?.pages.length }),
  );
}

/** @param {number} place */
function toggle(place) {
  cursor = place;
  if (place > 0 && !starts.delete(place)) starts.add(place);
  draw();
}

/** @param {number} step */
function move(step) {
  cursor = Math.max(0, Math.min(cursor + step, sheet.children.length - 1));
  sheet.children[cursor].scrollIntoView({ block: "nearest" });
  draw();
}

/** @param {(place: number) => unknown} isStart */
function cutWhere(isStart) {
  starts = new Set(
    [...(pile?.pages.keys() ?? [])].filter((place) => place === 0 || isStart(place)),
  );
  draw();
}

/** A barcode is on the back cover. The same number again is the same score's. */
function propose() {
  const ismns = pile?.ismns ?? [];
  cutWhere((place) => ismns[place - 1] && ismns[place - 1] !== ismns[place]);
}

/** @param {api.Pile} it */
function showPages({ pages, ismns, fingerprint }) {
  sheet.replaceChildren();
  for (const [place, page] of pages.entries()) {
    const src = api.pictureOf(page, { fingerprint, small: "true" });
    const image = Object.assign(element("img"), { loading: "lazy", src, alt: "" });
    const button = Object.assign(element("button", element("b"), image), {
      type: "button",
      onclick: () => toggle(place),
    });
    button.ariaLabel = t("cut.starts_at", { page: pageName(page) });
    const link = Object.assign(element("a", pageName(page)), {
      href: api.pictureOf(page, { fingerprint }),
      target: "_blank",
    });
    sheet.append(element("li", button, link, element("small", ismns[place] ?? "")));
  }
}

/** @param {api.Pile | null} next */
function show(next) {
  pile = next;
  document.body.classList.toggle("cutting", isCutting());
  if (!next) sheet.replaceChildren();
}

/**
 * @param {string} name
 * @param {() => unknown} saved what follows once the cuts are saved
 */
export async function openCutter(name, saved) {
  /** @type {api.Pile} */
  const fresh = await api.ask("pile", { query: { name } });
  show(fresh);
  showPages(fresh);
  setText(find("#cut-name", HTMLElement), name || t("review.top_folder"));
  [starts, cursor, onSaved] = [new Set(fresh.starts), 0, saved];
  const isUncut = !fresh.is_decided && [1, fresh.pages.length].includes(starts.size);
  if (isUncut && fresh.ismns.some(Boolean)) propose();
  else draw();
  say("");
}

onClick("#cut-here", () => toggle(cursor));
onClick("#cut-back", () => move(-1));
onClick("#cut-on", () => move(1));
onClick("#cut-pairs", () => cutWhere((place) => place % 2 === 0));
onClick("#cut-each", () => cutWhere(() => true));
onClick("#cut-none", () => cutWhere(() => false));
onClick("#cut-cancel", () => show(null));
onClick("#cut-propose", async () => {
  if (!pile) return;
  // More pages may have been read meanwhile.
  /** @type {api.Pile} */
  const fresh = await api.ask("pile", { query: { name: pile.name } });
  show(fresh);
  showPages(fresh);
  propose();
});
onClick("#cut-save", async () => {
  if (!pile) return;
  await api.request("pile", {
    json: { name: pile.name, fingerprint: pile.fingerprint, starts: [...starts] },
  });
  say(t("cut.saved", { count: starts.size }));
  show(null);
  await onSaved();
});
