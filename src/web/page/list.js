// Shows the list and the notes, and lets the person correct and download them.

import { button, element, find, saveFile, setText } from "../../page/dom.js";
import { inWords, t } from "../../page/messages.js";
import { listAsCsv, readTyped } from "../package/reader.js";
import { accept, answer } from "./counting.js";
import { waiting } from "./pictures.js";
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
  field.addEventListener("change", () => {
    const text = field.value.trim();
    const count = /^\d+$/.test(text) ? Number(text) : Infinity;
    field.value = "";
    field.blur();
    if (count <= MAX_COUNT) return change((pile) => setCount(pile, ean, count));
    const advice = t("pile.bad_count", { most: MAX_COUNT });
    answer("bad", t("answer.unchanged"), text, advice);
    draw();
  });
  const step = (/** @type {number} */ by) => () =>
    change((pile) => setCount(pile, ean, countOf(pile, ean) + by));
  const fewer = action("−", step(-1), t("pile.fewer", { name }));
  const more = action("+", step(1), t("pile.more", { name }));
  return element("li", element("b", name), fewer, field, more);
}

/** @param {Note} note */
function makeNote({ id, name, reasons, offers }) {
  const text = element("p", element("b", name), element("br"), inWords(reasons));
  const choices = offers.map((number) =>
    action(t("pile.count_this", { name: number.name }), () => accept(id, number)),
  );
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
  const { count, text } = totals(now);
  setText(find("#total", HTMLElement), text);
  if (place !== document.activeElement) place.value = now.location;
  download.disabled = count === 0;
  clear.disabled = isEmpty(now) || waiting.size > 0;
  restore.hidden = !now.earlier || !isEmpty(now);
}

function saveList() {
  const now = pile();
  const counts = now.rows.map(({ ean, count }) => [ean, count]).reverse();
  // Excel expects semicolons wherever the comma is the decimal sign.
  const separator = (1.5).toLocaleString(navigator.language).includes(",") ? ";" : ",";
  const text = listAsCsv(JSON.stringify(counts), now.location, separator);
  const day = new Date().toLocaleDateString("sv-SE");
  const name = `${[
    "ismn",
    now.location
      .replace(/[^\p{L}\p{N}]+/gu, " ")
      .trim()
      .slice(0, 40),
    day,
  ]
    .filter(Boolean)
    .join(" ")}.csv`;
  saveFile(name, new Blob([text], { type: "text/csv" }));
  const left = now.notes.length;
  const detail = left ? t("pile.left_out", { count: left }) : name;
  answer(left ? "other" : "idle", t("pile.downloading"), totals(now).text, detail);
}

/** A hand scanner may fire into the field for the location. */
function settlePlace() {
  const scan = /\d{13}$/.exec(place.value.trim())?.[0];
  if (!scan || !("number" in readTyped(scan))) return;
  place.value = place.value.trim().slice(0, -scan.length);
  change((pile) => (pile.location = place.value));
  answer("bad", t("pile.open"), scan, t("pile.scan_in_location"));
}

export function showList() {
  place.addEventListener("input", () => change((pile) => (pile.location = place.value)));
  place.addEventListener("change", settlePlace);
  download.addEventListener("click", saveList);
  clear.addEventListener("click", () => {
    change((pile) =>
      Object.assign(pile, emptyPile(), { earlier: { ...pile, earlier: undefined } }),
    );
    answer("idle", t("answer.ready"), t("pile.first"), t("pile.cleared"));
  });
  restore.addEventListener("click", () => {
    change((pile) => Object.assign(pile, pile.earlier, { earlier: undefined }));
    answer("idle", t("answer.ready"), t("answer.next"));
  });
  onChange(draw);
}
