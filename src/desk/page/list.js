// The list of entries, with its search and undo.

import { answer, markAwaited, updateWork } from "./answer.js";
import * as api from "./api.js";
import { counted, find, opener, setChildren, setText, when } from "./dom.js";
import { edit } from "./edit.js";
import { follow, overview, refresh } from "./overview.js";
import { closePanel } from "./panels.js";
import { againstHoldings, copies, joined, name, work } from "./words.js";

const ROWS_A_STEP = 50;
const MAX_ROWS = 2000;

const search = find("#search", HTMLInputElement);
const more = find("#more", HTMLButtonElement);
const undoButton = find("#undo", HTMLButtonElement);

/** @type {api.Row[]} */
let entries = [];
let limit = ROWS_A_STEP;
let latestRequest = 0;

/** @param {api.Row} entry */
function row(entry) {
  const label = entry.item || (overview?.settings.labels ? "no label" : "");
  const known = work(entry, Boolean(overview?.catalogue));
  const texts = [
    joined(name(entry), entry.qualifier),
    joined(entry.copies > 1 ? copies(entry.copies) : "", label),
    joined(known, entry.owned ? "owned already" : "", entry.note),
    joined(entry.file, entry.batch, when(entry.time), entry.sent && "sent"),
  ];
  // A row whose text stays the same is kept, so it must not hold on to this state of its entry.
  return opener(entry.id, texts, () => edit(entries.find(({ id }) => id === entry.id) ?? entry));
}

async function show() {
  const request = ++latestRequest;
  const listing = await api.list(search.value, limit);
  if (request !== latestRequest) return;
  entries = listing.entries;
  setChildren(find("#entries", HTMLElement), entries.map(row));
  entries.forEach(updateWork);
  markAwaited();
  const totals = `${copies(listing.copies)} of ${counted(listing.numbers, "title", "titles")}`;
  setText(find("#totals", HTMLElement), listing.copies ? totals : "");
  const empty = find("#empty", HTMLElement);
  empty.hidden = entries.length > 0;
  setText(empty, search.value ? "No entry matches the search." : "Nothing has been taken in yet.");
  more.hidden = !listing.more;
  more.disabled = limit >= MAX_ROWS;
  setText(more, more.disabled ? "Search to find older entries" : "Show more");
}

export async function undo() {
  try {
    const { last_step: step } = await api.overview();
    if (!step) return;
    await api.undo(step.id);
    answer("idle", "Undone", step.what, "");
    closePanel();
  } catch (error) {
    answer("bad", "NOT undone", "", api.Failure.of(error).message);
  }
  await refresh();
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
  const [entry] = listing.entries;
  const found = entry ? `The log has ${copies(entry.copies)}.` : "It is not in the log.";
  const advice = "To take it in, press Esc and scan it again.";
  const detail = `${found}${againstHoldings(listing.owned)} ${advice}`;
  answer("other", "Looked up, not added", number, detail);
}

follow(({ last_step: step }) => {
  undoButton.disabled = !step;
  undoButton.title = step ? `Undo ${step.what} (Ctrl+Z)` : "";
  return show();
});
undoButton.addEventListener("click", undo);
search.addEventListener("input", () => {
  limit = ROWS_A_STEP;
  void refresh();
});
more.addEventListener("click", () => {
  limit += ROWS_A_STEP;
  void refresh();
});
