// Shows the list and the notes, and lets the person correct and download them.

import { button, countIn, element, find, saveFile, setText } from "../../page/dom.js";
import { inWords, t } from "../../page/messages.js";
import { listAsCsv, scanAtEnd } from "../package/reader.js";
import { accept, answer } from "./counting.js";
import { pictures, waiting } from "./pictures.js";
import {
  change,
  countOf,
  dropNote,
  emptyPile,
  MAX_COUNT,
  onChange,
  pile,
  setCount,
} from "./store.js";

/** @import { Note, Pile, Row } from "./store.js" */

const rows = find("#rows", HTMLElement);
const notes = find("#notes", HTMLElement);
const place = find("#location", HTMLInputElement);
const [download, clear, restore] = ["#download", "#clear", "#restore"].map((id) =>
  find(id, HTMLButtonElement),
);

/**
 * @param {string} text
 * @param {() => void} onclick
 */
function action(text, onclick, ariaLabel = text) {
  return Object.assign(button(text, onclick), { className: "", ariaLabel });
}

/** @param {Row} row */
function makeRow({ ean, name }) {
  const field = Object.assign(element("input"), { type: "text", inputMode: "numeric" });
  field.ariaLabel = t("pile.copies_of", { name });
  field.addEventListener("focus", () => field.select());
  const correct = (/** @type {number} */ count) => {
    change((pile) => setCount(pile, ean, count));
    answer("idle", t("common.copies", { count: countOf(pile(), ean) }), name);
  };
  field.addEventListener("change", () => {
    const text = field.value.trim();
    const count = text === "0" ? 0 : countIn(field) || null;
    field.value = field.defaultValue;
    field.blur();
    if (count !== null) return correct(count);
    answer("bad", t("answer.unchanged"), text, t("pile.bad_count", { most: MAX_COUNT }));
  });
  const step = (/** @type {number} */ by) => () => correct(countOf(pile(), ean) + by);
  const fewer = action("−", step(-1), t("pile.fewer", { name }));
  const more = action("+", step(1), t("pile.more", { name }));
  return element("li", element("b", name), fewer, field, more);
}

/** @param {File} picture */
function thumbnail(picture) {
  const src = URL.createObjectURL(picture);
  const onload = () => URL.revokeObjectURL(src);
  return Object.assign(element("img"), { loading: "lazy", alt: "", onload, src });
}

/** @param {Note} note */
function makeNote({ id, name, reasons, offers }) {
  const text = element("p", element("b", name), element("br"), inWords(reasons));
  const choices = offers.map((number) =>
    action(t("pile.count_this", { name: number.name }), () => accept(id, number)),
  );
  const picture = pictures.get(id);
  if (picture) text.prepend(thumbnail(picture));
  const remove = () => change((pile) => dropNote(pile, id));
  return element("li", text, ...choices, action(t("common.remove"), remove));
}

/**
 * Fills a list. Items that stay are not made again, so that they keep the focus.
 * @template T
 * @param {HTMLElement} list
 * @param {T[]} items
 * @param {(item: T) => string} keyOf
 * @param {(item: T) => HTMLElement} make
 */
function fill(list, items, keyOf, make) {
  const old = new Map([...list.children].map((child) => [child.getAttribute("data-key"), child]));
  const children = items.map((item) => {
    const child = old.get(keyOf(item)) ?? make(item);
    child.setAttribute("data-key", keyOf(item));
    old.delete(keyOf(item));
    return child;
  });
  for (const child of old.values()) child.remove();
  children.forEach((child, at) => {
    if (list.children[at] !== child) list.insertBefore(child, list.children[at] ?? null);
  });
  return children;
}

/** @param {Pile} pile */
function totals({ rows }) {
  const count = rows.reduce((sum, row) => sum + row.count, 0);
  const titles = rows.filter((row) => row.count > 0).length;
  return {
    count,
    text: t("titles.totals", { copies: t("common.copies", { count }), count: titles }),
  };
}

/** @param {Pile} pile */
function isEmpty({ rows, notes }) {
  return rows.length + notes.length === 0;
}

function draw() {
  const now = pile();
  fill(rows, now.rows, ({ ean }) => ean, makeRow).forEach((child, at) => {
    const [field, { count }] = [find("input", HTMLInputElement, child), now.rows[at]];
    // A count that is being typed stays, unless the true one has changed beneath it.
    if (field !== document.activeElement || field.defaultValue !== String(count))
      field.value = field.defaultValue = String(count);
    child.classList.toggle("none", count === 0);
  });
  const open = now.notes.filter(({ id }) => !waiting.has(id));
  fill(notes, open, (note) => JSON.stringify(note), makeNote);
  find("#open", HTMLElement).hidden = open.length === 0;
  setText(find("#open-count", HTMLElement), inWords(open.length));
  const { count, text } = totals(now);
  setText(find("#total", HTMLElement), text);
  if (place !== document.activeElement) place.value = now.location;
  download.disabled = count === 0 || waiting.size > 0;
  clear.disabled = isEmpty(now) || waiting.size > 0;
  restore.hidden = !now.earlier || isEmpty(now.earlier);
  restore.disabled = waiting.size > 0;
}

/** @param {Pile} pile */
function fileName({ location }) {
  const words = location.slice(0, 40).match(/[\p{L}\p{N}]+/gu) ?? [];
  // Swedish writes a date as ISO 8601 does, and this keeps the local day.
  const day = new Date().toLocaleDateString("sv-SE");
  return `${["ismn", ...words, day].join(" ")}.csv`;
}

function saveList() {
  const now = pile();
  const counts = now.rows.map(({ ean, count }) => [ean, count]).reverse();
  // Excel expects semicolons wherever the comma is the decimal sign.
  const separator = (1.5).toLocaleString(navigator.language).includes(",") ? ";" : ",";
  const text = listAsCsv(JSON.stringify(counts), now.location, separator);
  saveFile(fileName(now), new Blob([text], { type: "text/csv" }));
  const left = now.notes.length;
  const detail = left ? t("pile.left_out", { count: left }) : t("pile.then_clear");
  answer(left ? "other" : "idle", t("pile.downloading"), totals(now).text, detail);
}

/** A hand scanner may fire into the field for the location. */
function settlePlace() {
  const scan = scanAtEnd(place.value);
  if (!scan) return;
  place.value = place.value.trimEnd().slice(0, -scan.length).trimEnd();
  change((pile) => (pile.location = place.value));
  answer("bad", t("pile.open"), scan, t("pile.scan_in_location"));
}

/**
 * Puts the list aside in favour of another. The one that is put aside can be brought back.
 * @param {(pile: Pile) => Pile} choose
 */
function switchList(choose) {
  change((pile) => Object.assign(pile, choose(pile), { earlier: { ...pile, earlier: undefined } }));
}

export function showList() {
  place.addEventListener("input", () => change((pile) => (pile.location = place.value)));
  place.addEventListener("change", settlePlace);
  download.addEventListener("click", saveList);
  clear.addEventListener("click", () => {
    switchList(emptyPile);
    answer("idle", t("answer.ready"), t("pile.first"), t("pile.cleared"));
  });
  restore.addEventListener("click", () => {
    switchList((pile) => pile.earlier ?? emptyPile());
    answer("idle", t("answer.ready"), totals(pile()).text, pile().location);
  });
  find("#remove-all", HTMLElement).addEventListener("click", () =>
    change((pile) => (pile.notes = pile.notes.filter(({ id }) => waiting.has(id)))),
  );
  // The second half of a double click would meet whatever has moved into the first one's place.
  const isStep = (/** @type {Event} */ { target }) =>
    target instanceof Node && rows.contains(target);
  addEventListener(
    "click",
    (event) => event.detail > 1 && !isStep(event) && event.stopPropagation(),
    true,
  );
  onChange(draw);
}
