// The list of entries, with its notes, removals and undo.

import { answer, updateWork } from "./answer.js";
import * as api from "./api.js";
import { counted, find, setText } from "./dom.js";
import { drafts, fill, name, newRow, saveDraft } from "./row.js";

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

/** @type {import("./row.js").Actions} */
const actions = {
  async change(entry, amendment) {
    const failure = await change(entry, amendment);
    return !failure?.isBreakdown;
  },
  async remove(entry) {
    if (await change(entry, { removed: true })) return;
    remember(entry, false);
    answer("idle", "Removed", name(entry), "Undo brings it back.");
    find("#number", HTMLInputElement).focus();
  },
  async lookUp(entry, wish) {
    await api
      .lookUp(entry.ean, wish)
      .catch((error) =>
        answer("bad", "Change NOT saved", name(entry), api.Failure.of(error).message),
      );
    await refresh();
  },
};

/** Saves what was being typed when the page was left or the program stopped. */
export async function saveDrafts() {
  for (const [key] of drafts.all()) await saveDraft(key, actions);
}

/** Fetches the list again. Gives whether that worked; the heartbeat tells the user if not. */
export async function refresh() {
  const request = ++latestRequest;
  const listing = await api.list(search.value, limit).catch(() => null);
  if (!listing || request !== latestRequest) return listing !== null;
  const shown = new Map(
    listing.entries.map((entry) => [
      entry.id,
      fill(
        rows.get(entry.id) ?? newRow(entry, actions),
        entry,
        listing.choices[entry.ean],
        actions,
      ),
    ]),
  );
  // Rows that stay are not moved, so that a note being typed keeps the focus.
  for (const [id, row] of rows) if (!shown.has(id)) row.remove();
  [...shown.values()].forEach((row, place) => {
    if (body.children[place] !== row) body.insertBefore(row, body.children[place] ?? null);
  });
  rows = shown;
  listing.entries.forEach(updateWork);
  const totals = `${counted(listing.copies, "copy", "copies")} of ${counted(listing.numbers, "title", "titles")}`;
  setText(find("#totals", HTMLElement), listing.copies ? totals : "");
  const empty = find("#empty", HTMLElement);
  empty.hidden = rows.size > 0;
  setText(empty, search.value ? "No entry matches the search." : "Nothing has been taken in yet.");
  more.hidden = !listing.more;
  more.disabled = limit >= MAX_ROWS;
  setText(more, more.disabled ? "Search to find older entries" : "Show more");
  return true;
}

/**
 * Gives the failure, if there is one.
 * @param {api.Entry} entry
 * @param {api.Amendment} amendment
 */
async function change(entry, amendment) {
  try {
    await api.amend(entry.id, amendment);
  } catch (error) {
    const failure = api.Failure.of(error);
    answer("bad", "Change NOT saved", name(entry), failure.message);
    return failure;
  }
  void refresh();
  return null;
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
  if (!(await change(step.entry, { removed: step.wasAdded }))) {
    answer(
      "idle",
      "Undone",
      name(step.entry),
      step.wasAdded ? "That copy is out of the list again." : "It is back in the list.",
    );
  } else {
    history.push(step);
  }
  undoButton.disabled = history.length === 0;
  if (undoButton.disabled) find("#number", HTMLInputElement).focus();
}

/**
 * Shows the entries with a scanned number, and adds nothing.
 * @param {string} number
 */
export async function lookFor(number) {
  search.value = number;
  const listing = await api.list(number, 1).catch(api.Failure.of);
  void refresh();
  if (listing instanceof api.Failure) return answer("bad", "Not searched", number, listing.message);
  const found =
    listing.entries.length > 0
      ? `The log has ${counted(listing.entries[0].copies, "copy", "copies")}.`
      : "It is not in the log.";
  answer(
    "other",
    "Looked up, not added",
    number,
    `${found} To take it in, press Esc and scan it again.`,
  );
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
