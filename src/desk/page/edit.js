// The form in which a title is corrected, together with some of its copies.

import { answer, answerChange } from "./answer.js";
import * as api from "./api.js";
import { element, find, setOptions, setText } from "../../page/dom.js";
import { when } from "../../page/messages.js";
import { overview } from "./overview.js";
import { closePanel, Panel } from "./panels.js";
import { Shelf } from "./store.js";
import { copies, describe, joined, name } from "./words.js";

/** @typedef {{title_id: number, lot: number, id: number}} Target a lot, or with an `id` one copy of it */

/** @type {api.Editable[]} */
const FIELDS = [
  "item",
  "batch",
  "location",
  "title",
  "composer",
  "publisher_number",
  "qualifier",
  "note",
];

const panel = new Panel("#edit");
const choices = find("#record-choices", HTMLElement);
/**
 * What has been typed and neither saved nor cancelled. Earlier releases kept the entry itself.
 * @type {Shelf<{target?: Target, entry?: api.Entry, amendment: api.Amendment}>}
 */
const drafts = new Shelf("draft");
/** @type {{target: Target, entry: api.Entry, count: number, draft: string} | null} */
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

/**
 * @param {api.Copies} all
 * @param {string} lookup
 */
function showRecords({ matches, chosen }, lookup) {
  const options = matches.map(([identity, it], place) =>
    choice(describe(it), { identity }, place === chosen),
  );
  if (matches.length > 0)
    options.push(choice("None of these", "none_of_these", lookup === "no_match"));
  if (overview?.catalogue && !["", "pending"].includes(lookup))
    options.push(choice("Look it up again", "ask_again"));
  choices.replaceChildren(...options);
  find("#records", HTMLElement).hidden = options.length === 0;
  record = undefined;
}

/** @param {string[]} own the names of the orders that the copies count against */
function showOrders(own) {
  const open = (overview?.orders ?? []).filter((order) => !order.closed);
  const options = open.map((order) => new Option(order.name, String(order.id)));
  const asItIs = new Option(`as it is: ${own.join(", ") || "no order"}`, "");
  setOptions(panel.select("order"), [asItIs, ...options, new Option("no order", "0")], "");
  find("#order-field", HTMLElement).hidden = open.length + own.length === 0;
}

/** @param {Target} target */
export async function edit(target, draft = `${target.lot} ${target.id}`) {
  const all = await api.copiesOf(target.title_id);
  const lot = all.lots.find(({ lot }) => lot === target.lot);
  if (!lot) return drafts.remove(draft);
  const single = all.singles.find(([, { id }]) => id === target.id)?.[1];
  const count = single ? 1 : lot.count;
  const entry = single ?? (count === 1 ? lot.entry : { ...lot.entry, item: "", note: "" });
  opened = { target, entry, count, draft };
  setText(find("#edit-title", HTMLElement), `${name(entry)}: ${copies(count)}`);
  const facts = joined(
    `Taken in ${when(entry.time)}`,
    lot.sent ? "a change will not reach the catalogue file that has them" : "",
    entry.copies > 1
      ? `composer, title, number and record hold for all ${entry.copies} copies`
      : "",
  );
  setText(find("#edit-facts", HTMLElement), facts);
  for (const key of FIELDS) {
    panel.input(key).defaultValue = entry[key];
    panel.input(key).value = drafts.get(draft)?.amendment[key] ?? entry[key];
  }
  panel.input("copies").value = String(count);
  find("#label-field", HTMLElement).hidden = count > 1;
  find("#share-field", HTMLElement).hidden = count === 1;
  showOrders(lot.orders);
  showRecords(all, entry.lookup);
  panel.open();
  if (count === 1 && overview?.settings.labels) panel.input("item").focus();
}

/** Opens the form that was being filled in when the page was left. */
export async function resumeDraft() {
  for (const [key, { target, entry }] of drafts.all().slice(0, 1)) {
    const found = target ?? (await api.titles({ search: entry ? name(entry) : "" })).titles[0];
    if (found) await edit({ ...found, id: entry?.id ?? found.id }, key);
  }
}

/** Only what has changed, so that a title that was looked up stays the record's. */
function changes() {
  const changed = FIELDS.map((key) => panel.input(key)).filter(
    (field) => field.value !== field.defaultValue,
  );
  return Object.fromEntries(changed.map((field) => [field.name, field.value]));
}

/** @param {api.Amendment} amendment */
async function save(amendment) {
  if (!opened) return;
  const count = Math.min(panel.count("copies"), opened.count);
  const entry = await api.amend(opened.entry.id, {
    ...amendment,
    copies: opened.count > 1 ? count : undefined,
  });
  const label = amendment.item ? `Its label is ${entry.item}. ` : "";
  if (amendment.removed) answerChange(entry.changed, "Removed", `${name(entry)}: ${copies(count)}`);
  else if (amendment.record === "ask_again") answer("idle", "Looking it up again", name(entry), "");
  else answerChange(entry.changed, "Changed", name(entry), `${label}Undo takes this back.`);
  closePanel();
}

panel.dialog.addEventListener("input", () => {
  if (opened) drafts.put(opened.draft, { target: opened.target, amendment: changes() });
});
panel.dialog.addEventListener("close", () => {
  // Another panel may have pushed this one aside.
  if (opened && !document.querySelector("dialog[open]")) drafts.remove(opened.draft);
});
panel.onSubmit(() => {
  const { value } = panel.select("order");
  return save({ ...changes(), record, order: value ? Number(value) : undefined });
});
panel.onClick("#remove", () => save({ removed: true }));
