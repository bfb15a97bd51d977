// The rows of a dropped list. Each can be ticked, struck out or given another quantity.

import { Failure } from "./api.js";
import { counted, countIn, element, find, setText } from "../../page/dom.js";
import { copies } from "./words.js";

/** A long list shows so many rows at first, and as many of those that do not count. */
const FIRST_ROWS = 200;

const list = find("#list-lines", HTMLElement);
const showAll = find("#all-rows", HTMLButtonElement);
/** @type {import("./api.js").Row[]} */
let rows = [];
/**
 * The quantities that the person has set, by row. 0 strikes a row out, and NaN is a slip.
 * @type {Map<number, number>}
 */
const changed = new Map();

/** @param {number} place */
function quantityOf(place) {
  return changed.get(place) ?? (rows[place].is_counted ? rows[place].quantity : 0);
}

function showTotal() {
  const counts = rows.map((_, place) => quantityOf(place)).filter((count) => count > 0);
  const sum = counts.reduce((all, count) => all + count, 0);
  const total = `Ticked: ${counted(counts.length, "row", "rows")}, ${copies(sum)}`;
  setText(find("#list-total", HTMLElement), rows.length > 0 ? total : "");
}

/** @param {number} place */
function row(place) {
  const { name, quantity, remark, is_fault } = rows[place];
  const tick = Object.assign(element("input"), { type: "checkbox" });
  const count = Object.assign(element("input"), { type: "text", inputMode: "numeric" });
  tick.checked = quantityOf(place) !== 0;
  count.value = String(quantityOf(place) || quantity || "");
  count.ariaLabel = `Copies of ${name}`;
  const note = () => {
    changed.set(place, tick.checked ? countIn(count) || NaN : 0);
    showTotal();
  };
  tick.addEventListener("change", () => {
    if (tick.checked && !count.value) count.value = "1";
    note();
  });
  count.addEventListener("input", () => {
    tick.checked = count.value.trim() !== "0";
    note();
  });
  const why = Object.assign(element("small", remark), {
    className: is_fault ? "warning" : "muted",
  });
  return element("li", element("label", tick, element("span", name, why)), count);
}

/** @param {number} most */
function draw(most) {
  const places = [...rows.keys()];
  const doubtful = new Set(places.filter((place) => !rows[place].is_counted).slice(0, most));
  const shown = places.filter((place) => place < most || doubtful.has(place));
  list.replaceChildren();
  for (const place of shown) list.append(row(place));
  showAll.hidden = shown.length === rows.length;
  setText(showAll, `Show all ${counted(rows.length, "row", "rows")}`);
  showTotal();
}

/**
 * What the person has changed stays if these are the same rows as before.
 * @param {import("./api.js").Row[]} read
 */
export function showRows(read) {
  if (JSON.stringify(read) !== JSON.stringify(rows)) changed.clear();
  rows = read;
  draw(FIRST_ROWS);
}

/** The changes, as the desk takes them. */
export function corrections() {
  for (const [place, count] of changed) {
    if (Number.isNaN(count))
      throw new Failure("copies", { code: "common.verbatim", values: { text: `give ${rows[place].name} from 1 to 9999 copies` } });
  }
  return [...changed].map((pair) => pair.join("-")).join("_");
}

showAll.addEventListener("click", () => draw(Infinity));
