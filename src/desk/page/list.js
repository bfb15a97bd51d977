// The list of entries, with its notes, removals and undo.

import { answer } from "./answer.js";
import * as api from "./api.js";
import { counted, find, setText, when } from "./dom.js";

const ROWS_A_STEP = 50;
const MAX_ROWS = 2000;

const body = find("#entries", HTMLTableSectionElement);
const search = find("#search", HTMLInputElement);
const more = find("#more", HTMLButtonElement);
const undoButton = find("#undo", HTMLButtonElement);

/** @type {Map<number, HTMLTableRowElement>} */
let rows = new Map();
/** @type {{entry: api.Entry, wasAdded: boolean}[]} */
const history = [];
let limit = ROWS_A_STEP;
let latestRequest = 0;
let looksUp = false;

/** @param {boolean} isOn whether a catalogue is being asked */
export function setLookups(isOn) {
  looksUp = isOn;
}

/**
 * What the catalogue says about an entry.
 * @param {api.Entry} entry
 */
export function work(entry) {
  const detail = entry.lookup_detail && `: ${entry.lookup_detail}`;
  const imprint = [entry.publisher, entry.year].filter(Boolean).join(", ");
  /** @type {Record<string, string>} */
  const wordings = {
    found: [entry.composer, entry.title, imprint].filter(Boolean).join(" · "),
    no_match: `Not in the catalogue${detail}`,
    several: `Several matches${detail}`,
    diagnostic: `The catalogue refused the search${detail}`,
    failed: `Look-up failed${looksUp ? ", will try again" : ""}${detail}`,
  };
  return wordings[entry.lookup] ?? (looksUp ? "Looking it up…" : "");
}

/** Fetches the list again. Gives whether that worked; the heartbeat tells the user if not. */
export async function refresh() {
  const request = ++latestRequest;
  const listing = await api.list(search.value, limit).catch(() => null);
  if (!listing || request !== latestRequest) return listing !== null;
  const shown = new Map(
    listing.entries.map((entry) => [entry.id, fill(rows.get(entry.id) ?? newRow(entry), entry)]),
  );
  // Rows that stay are not moved, so that a note being typed keeps the focus.
  for (const [id, row] of rows) if (!shown.has(id)) row.remove();
  [...shown.values()].forEach((row, place) => {
    if (body.children[place] !== row) body.insertBefore(row, body.children[place] ?? null);
  });
  rows = shown;
  const totals = `${counted(listing.copies, "copy", "copies")} of ${counted(listing.numbers, "ISMN", "ISMNs")}`;
  setText(find("#totals", HTMLElement), listing.copies ? totals : "");
  const empty = find("#empty", HTMLElement);
  empty.hidden = rows.size > 0;
  setText(empty, search.value ? "No entry matches the search." : "Nothing has been taken in yet.");
  more.hidden = !listing.more;
  more.disabled = limit >= MAX_ROWS;
  setText(more, more.disabled ? "Search to find older entries" : "Show more");
  return true;
}

/** @param {api.Entry} entry */
function newRow(entry) {
  const row = find(
    "tr",
    HTMLTableRowElement,
    document.importNode(find("#entry", HTMLTemplateElement).content, true),
  );
  const note = find(".note", HTMLInputElement, row);
  const remove = find(".remove", HTMLButtonElement, row);
  note.ariaLabel = `Note for ${entry.ismn}`;
  remove.ariaLabel = `Remove ${entry.ismn}`;
  note.addEventListener("change", () => change(entry, { note: note.value }));
  remove.addEventListener("click", async () => {
    if (!(await change(entry, { removed: true }))) return;
    remember(entry, false);
    answer("idle", "Removed", entry.ismn, "Undo brings it back.");
    find("#number", HTMLInputElement).focus();
  });
  return row;
}

/**
 * @param {HTMLTableRowElement} row
 * @param {api.Entry} entry
 */
function fill(row, entry) {
  const origin = [entry.batch, entry.file].filter(Boolean).join(" · ");
  const texts = {
    ".ismn": entry.ismn,
    ".work": work(entry),
    ".count": String(entry.copies),
    time: when(entry.time),
    ".origin": origin,
  };
  for (const [selector, text] of Object.entries(texts))
    setText(find(selector, HTMLElement, row), text);
  find(".origin", HTMLElement, row).title = origin;
  find(".count", HTMLElement, row).classList.toggle("several", entry.copies > 1);
  const note = find(".note", HTMLInputElement, row);
  if (note !== document.activeElement) note.value = entry.note;
  return row;
}

/**
 * @param {api.Entry} entry
 * @param {{note?: string, removed?: boolean}} amendment
 */
async function change(entry, amendment) {
  try {
    await api.amend(entry.id, amendment);
  } catch (error) {
    answer("bad", "Change NOT saved", entry.ismn, api.Failure.of(error).message);
    return false;
  }
  await refresh();
  return true;
}

/**
 * Makes an addition or a removal the next thing to undo.
 * @param {api.Entry} entry
 * @param {boolean} wasAdded
 */
export function remember(entry, wasAdded) {
  history.push({ entry, wasAdded });
  undoButton.disabled = false;
}

export async function undo() {
  const step = history.pop();
  if (!step) return;
  if (await change(step.entry, { removed: step.wasAdded })) {
    answer(
      "idle",
      "Undone",
      step.entry.ismn,
      step.wasAdded ? "That copy is out of the list again." : "It is back in the list.",
    );
  } else {
    history.push(step);
  }
  undoButton.disabled = history.length === 0;
  if (undoButton.disabled) find("#number", HTMLInputElement).focus();
}

undoButton.addEventListener("click", undo);
search.addEventListener("input", () => {
  limit = ROWS_A_STEP;
  void refresh();
});
more.addEventListener("click", () => {
  limit += ROWS_A_STEP;
  void refresh();
});
