// The words on the card: of a title in the log, or of a score that is not in it yet.

import { element, find, opener, setChildren, setText } from "../../page/dom.js";
import { t } from "../../page/messages.js";
import { answerChange, attempt } from "./answer.js";
import * as api from "./api.js";
import { countOf } from "./card-copies.js";
import { cardDrawn, clearCard, followCard, onCard, shown } from "./card.js";
import { complete } from "./complete.js";
import { beginDraft, drafts } from "./drafts.js";
import { inTurn, take } from "./intake.js";
import { draftKey } from "./later.js";
import { askAboutScans } from "./scanned.js";
import { heading, lookAlike } from "./words.js";

/** @type {api.Word[]} */
export const WORDS = ["composer", "title", "details", "publisher", "year", "publisher_number"];

const form = find("#words", HTMLFormElement);
const fields = WORDS.map((word) => find(`[name="${word}"]`, HTMLInputElement, form));
const count = find('[name="count"]', HTMLInputElement, form);
const offers = find("#look-alikes", HTMLElement);
const number = find("#number", HTMLInputElement);

/** What the fields describe. @type {{key: string, lot?: number}} */
let filled = { key: "" };
/** The words for which look-alikes are on show. */
let offeredFor = "";
let isAdding = false;

/** Only what has been typed, so that words that were looked up stay the record's. */
function changes() {
  const changed = fields.filter((field) => field.value !== field.defaultValue);
  return Object.fromEntries(changed.map((field) => [field.name, field.value]));
}

function keepDraft() {
  const [{ key, lot }, amendment] = [filled, changes()];
  if (Object.keys(amendment).length === 0) drafts.remove(key);
  else drafts.put(key, { target: lot ? { lot } : undefined, amendment, count: count.value });
}

/**
 * Saves what has been typed about a title in the log. Until that is done, it stays a draft.
 * @param {string} key
 */
async function save(key, { target, amendment } = drafts.get(key) ?? { amendment: {} }) {
  if (!target) return;
  await askAboutScans(Object.values(amendment));
  /** @type {api.Card | null} */
  const card = await api.ask(`lots/${target.lot}`);
  if (!card) throw new api.Failure("changed", { code: "title.gone" });
  const json = { words: amendment };
  const { changed } = await api.ask(`titles/${card.title.title_id}`, { method: "PATCH", json });
  if (key === filled.key)
    for (const field of fields) field.defaultValue = amendment[field.name] ?? field.defaultValue;
  if (JSON.stringify(drafts.get(key)?.amendment) === JSON.stringify(amendment)) drafts.remove(key);
  answerChange(changed, t("card.changed"), heading({ ...card.title, ...amendment }));
}

/** @param {Partial<api.Scan>} details */
function add(details) {
  const copies = countOf(count);
  // Leaving a field keeps the draft once more.
  number.focus();
  drafts.remove(filled.key);
  clearCard();
  void take({ keep: true, count: copies, on: null, ...details });
}

/** Gives whether there are any. */
async function showLookAlikes() {
  const words = changes();
  /** @type {api.LookAlike[]} */
  const all = filled.lot ? [] : await api.ask("look-alikes", { query: words }).catch(() => []);
  if (JSON.stringify(words) !== JSON.stringify(changes())) return true;
  offeredFor = JSON.stringify(words);
  const rows = all.map((it) => {
    const own = Object.fromEntries(WORDS.map((word) => [word, it[word] || words[word]]));
    const pick = () => add({ ...own, number: it.ean, title_id: it.title_id, line: it.line });
    return opener(`${it.title_id} ${it.line}`, lookAlike(it), () => attempt(pick));
  });
  setChildren(offers, rows.length > 0 ? [element("li", t("draft.alike")), ...rows] : []);
  return rows.length > 0;
}

async function addDraft() {
  const words = changes();
  if (!words.title?.trim() && !words.publisher_number?.trim())
    throw new api.Failure("length", { code: "title.nameless" });
  await askAboutScans(Object.values(words));
  // Quick fingers may be here before the look-alikes are.
  const hasSeen = offeredFor === JSON.stringify(words) || offers.childElementCount > 0;
  if (hasSeen || !(await showLookAlikes())) add({ ...words, apart: offers.childElementCount > 0 });
}

function draw() {
  const [key, isDraft] = [draftKey(), Boolean(onCard()?.draft)];
  const isOther = key !== filled.key;
  if (isOther && form.contains(document.activeElement)) number.focus();
  const typed = isOther ? (drafts.get(key)?.amendment ?? {}) : changes();
  filled = { key, lot: onCard()?.lot };
  for (const [place, field] of fields.entries()) {
    field.defaultValue = shown?.title[WORDS[place]] ?? "";
    const value = typed[field.name] ?? field.defaultValue;
    if (field.value !== value) field.value = value;
  }
  const publisher = find('[name="publisher"]', HTMLInputElement, form);
  publisher.placeholder = shown?.publisher ?? "";
  setText(find("#card-title", HTMLElement), shown ? heading(shown.title) : t("draft.heading"));
  if (!isOther) return;
  count.value = drafts.get(key)?.count ?? "1";
  offers.replaceChildren();
  if (isDraft) fields[0].focus();
  if (isDraft) void showLookAlikes();
}

/** Takes back what has been typed on the card. */
export function revertWords() {
  for (const field of fields) field.value = field.defaultValue;
  drafts.remove(filled.key);
  if (onCard()?.draft) clearCard();
}

/** Puts the cursor on the card, once the scans before have been answered. */
export async function enterCard() {
  await inTurn(cardDrawn);
  if (draftKey()) fields[0].focus();
}

function saveWords({ key } = filled) {
  return inTurn(() => attempt(() => save(key)));
}

for (const field of fields) {
  if (["composer", "details", "publisher"].includes(field.name)) complete(field);
  // The publisher of the ISMN's block is an offer, which the cursor accepts by coming here.
  field.addEventListener("focus", () => {
    if (field.value || !field.placeholder) return;
    field.value = field.placeholder;
    field.select();
    keepDraft();
  });
}
for (const type of ["input", "change"]) {
  form.addEventListener(type, () => {
    keepDraft();
    if (!filled.lot) void showLookAlikes();
  });
}
form.addEventListener("focusout", ({ relatedTarget }) => {
  const isLeft = !(relatedTarget instanceof Node && form.contains(relatedTarget));
  if (isLeft && drafts.get(filled.key)?.target && document.hasFocus()) void saveWords();
});
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (filled.lot) return number.focus();
  if (isAdding) return;
  isAdding = true;
  await attempt(addDraft);
  isAdding = false;
});
find("#no-number", HTMLElement).addEventListener("click", () => beginDraft());
find("#drop-draft", HTMLElement).addEventListener("click", revertWords);
followCard(draw);
