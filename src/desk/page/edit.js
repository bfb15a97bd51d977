// The form in which one copy is corrected.

import { answer } from "./answer.js";
import * as api from "./api.js";
import { element, find, setText, when } from "./dom.js";
import { overview } from "./overview.js";
import { closePanel, Panel } from "./panels.js";
import { Shelf } from "./store.js";
import { describe, joined, name } from "./words.js";

/** @type {api.Editable[]} */
const FIELDS = ["item", "batch", "title", "composer", "publisher_number", "qualifier", "note"];

const panel = new Panel("#edit");
const choices = find("#record-choices", HTMLElement);
/**
 * What has been typed and neither saved nor cancelled.
 * @type {Shelf<{entry: api.Row, amendment: api.Amendment}>}
 */
const drafts = new Shelf("draft");
/** @type {{entry: api.Row, draft: string} | null} */
let opened = null;
/** @type {api.Amendment["record"]} */
let record;

/**
 * @param {string} text
 * @param {api.Amendment["record"]} wish
 */
function choice(text, wish, checked = false) {
  const radio = Object.assign(element("input"), { type: "radio", name: "record", checked });
  radio.addEventListener("change", () => (record = checked ? undefined : wish));
  return Object.assign(element("label", radio, text), { className: "tick" });
}

/** @param {api.Row} entry */
function showRecords({ matches = [], chosen, lookup }) {
  const isRefused = lookup === "no_match";
  const options = matches.map((it, place) => choice(describe(it), { place }, place === chosen));
  if (matches.length > 0) options.push(choice("None of these", "none_of_these", isRefused));
  if (overview?.catalogue && !["", "pending"].includes(lookup))
    options.push(choice("Ask the catalogue again", "ask_again"));
  choices.replaceChildren(...options);
  find("#records", HTMLElement).hidden = options.length === 0;
  record = undefined;
}

/** @param {api.Row} entry */
export function edit(entry, draft = String(entry.id)) {
  opened = { entry, draft };
  setText(find("#edit-title", HTMLElement), name(entry));
  const facts = joined(
    `Taken in ${when(entry.time)}`,
    entry.file,
    entry.order && `ordered in ${entry.order}`,
    entry.sent && `sent ${when(entry.sent)}, so the catalogue will not see a change`,
    entry.copies > 1 ? `title, composer and record hold for all ${entry.copies} copies` : "",
  );
  setText(find("#edit-facts", HTMLElement), facts);
  for (const key of FIELDS) {
    panel.input(key).defaultValue = entry[key];
    panel.input(key).value = drafts.get(draft)?.amendment[key] ?? entry[key];
  }
  showRecords(entry);
  panel.open();
  panel.input(overview?.settings.labels ? "item" : "title").focus();
}

/** Opens the form that was being filled in when the page was left. */
export function resumeDraft() {
  for (const [key, { entry }] of drafts.all().slice(0, 1)) edit(entry, key);
}

/** Only what has changed, so that a title from the catalogue stays the catalogue's. */
function changes() {
  const changed = FIELDS.map((key) => panel.input(key)).filter(
    (field) => field.value !== field.defaultValue,
  );
  return Object.fromEntries(changed.map((field) => [field.name, field.value]));
}

/**
 * @param {api.Amendment} amendment
 * @param {string} verdict
 */
async function save(amendment, verdict) {
  if (!opened) return;
  if (Object.values(amendment).some((value) => value !== undefined)) {
    const entry = await api.amend(opened.entry.id, amendment);
    const label = amendment.item ? `Its label is ${entry.item}. ` : "";
    answer("idle", verdict, name(entry), `${label}Undo takes this back.`);
  }
  closePanel();
}

panel.dialog.addEventListener("input", () => {
  if (opened) drafts.put(opened.draft, { entry: opened.entry, amendment: changes() });
});
panel.dialog.addEventListener("close", () => {
  // Another panel may have pushed this one aside.
  if (opened && !document.querySelector("dialog[open]")) drafts.remove(opened.draft);
});
panel.onSubmit(() => save({ ...changes(), record }, "Changed"));
panel.onClick("#remove", () => save({ removed: true }, "Removed"));
