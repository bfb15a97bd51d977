// The list of titles, each of which opens to its copies; its search; and undo.

import { answer } from "./answer.js";
import * as api from "./api.js";
import { fetchCard, showCard } from "./card.js";
import { counted, find, opener, setChildren, setText } from "../../page/dom.js";
import { when } from "../../page/messages.js";
import { edit } from "./edit.js";
import { follow, overview, refresh } from "./overview.js";
import { closePanel } from "./panels.js";
import { againstHoldings, copies, heading, joined, lookupState, number } from "./words.js";

const ROWS_A_STEP = 50;
const MAX_ROWS = 2000;

const search = find("#search", HTMLInputElement);
const unlabelled = find("#unlabelled", HTMLInputElement);
const more = find("#more", HTMLButtonElement);
const undoButton = find("#undo", HTMLButtonElement);

let limit = ROWS_A_STEP;
let latestRequest = 0;
let openedId = 0;

/** What the list is narrowed to. */
export function sought() {
  return { search: search.value, unlabelled: String(unlabelled.checked) };
}

/** @param {number} id */
async function toggle(id) {
  openedId = openedId === id ? 0 : id;
  if (openedId) showCard((await api.copiesOf(id).catch(() => null))?.lots[0] ?? null);
  await refresh();
}

/** @param {api.Title} title */
function titleRow(title) {
  const labels = overview?.settings.labels ? `${title.labelled} labelled` : "";
  const state = lookupState(title, Boolean(overview?.catalogue));
  const texts = [
    heading(title),
    joined(copies(title.copies), labels),
    joined(number(title), title.edition, title.owned ? "owned already" : "", state),
    title.locations.join(", "),
  ];
  const row = opener(title.title_id, texts, () => toggle(title.title_id));
  row.children[0].ariaExpanded = String(title.title_id === openedId);
  return row;
}

/** @param {api.Copies} all */
function copyRows({ lots, singles }) {
  const rows = lots.flatMap(({ lot, title_id, entry, count, orders, sent }) => {
    const open = (id = 0) =>
      edit({ title_id, lot, id })
        .then(() => fetchCard(lot))
        .catch(refresh);
    const own = count === 1 ? joined(entry.item, entry.note) : "";
    const texts = [
      joined(copies(count), entry.qualifier, own),
      joined(
        entry.location,
        entry.batch,
        ...orders,
        entry.file,
        when(entry.time),
        sent ? "in a catalogue file" : "",
      ),
    ];
    const apart = singles.filter(([id]) => id === lot && count > 1);
    return [
      opener(`lot ${lot}`, texts, () => open()),
      ...apart.map(([, copy]) =>
        opener(`copy ${copy.id}`, ["", joined(copy.item, copy.note)], () => open(copy.id)),
      ),
    ];
  });
  return rows.map((row) => Object.assign(row, { className: "within" }));
}

async function show() {
  const request = ++latestRequest;
  const [listing, opened] = await Promise.all([
    api.titles({ ...sought(), limit: String(limit) }),
    openedId ? api.copiesOf(openedId) : null,
  ]);
  if (request !== latestRequest) return;
  const rows = listing.titles.flatMap((title) => [
    titleRow(title),
    ...(opened && title.title_id === openedId ? copyRows(opened) : []),
  ]);
  setChildren(find("#titles", HTMLElement), rows);
  const [count, titles] = listing.totals;
  setText(
    find("#totals", HTMLElement),
    count ? `${copies(count)} of ${counted(titles, "title", "titles")}` : "",
  );
  const empty = find("#empty", HTMLElement);
  empty.hidden = rows.length > 0;
  setText(empty, count ? "No title matches the search." : "Nothing has been taken in yet.");
  more.hidden = !listing.more;
  more.disabled = limit >= MAX_ROWS;
  setText(more, more.disabled ? "Search to find older titles" : "Show more");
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
 * Shows the title with a scanned number or label, and adds nothing.
 * @param {string} text
 */
export async function lookFor(text) {
  search.value = text;
  showCard(null);
  const listing = await api.titles({ search: text, limit: "1" }).catch(api.Failure.of);
  void refresh();
  if (listing instanceof api.Failure) return answer("bad", "Not searched", text, listing.message);
  const [entry] = listing.titles;
  const found = entry ? `The log has ${copies(entry.copies)}.` : "It is not in the log.";
  const advice = "To take it in, press Esc and scan it again.";
  const detail = `${found}${againstHoldings(listing.owned)} ${advice}`;
  answer("other", "Looked up, not added", text, detail);
}

follow(({ last_step: step, settings }) => {
  find("#unlabelled-choice", HTMLElement).hidden = !settings.labels && !unlabelled.checked;
  undoButton.disabled = !step;
  undoButton.title = step ? `Undo ${step.what} (Ctrl+Z)` : "";
  return show();
});
undoButton.addEventListener("click", undo);
unlabelled.addEventListener("change", refresh);
search.addEventListener("input", () => {
  limit = ROWS_A_STEP;
  void refresh();
});
more.addEventListener("click", () => {
  limit += ROWS_A_STEP;
  void refresh();
});
