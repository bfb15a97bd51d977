// The form in which some of the copies on the card are changed or removed.

import { find, opener, setOptions, setText } from "../../page/dom.js";
import { t } from "../../page/messages.js";
import { answerChange } from "./answer.js";
import * as api from "./api.js";
import { countOf } from "./card-copies.js";
import { WORDS } from "./card-words.js";
import { choose, shown } from "./card.js";
import { drafts } from "./drafts.js";
import { draftKey } from "./later.js";
import { overview } from "./overview.js";
import { closePanel, Panel } from "./panels.js";
import { copies, heading, joined, name, sentences } from "./words.js";

/** @type {api.CopyField[]} */
const FIELDS = ["item", "batch", "location", "qualifier", "note"];

const panel = new Panel("#edit");
/** @type {{target: {lot: number, id: number}, entry: api.Entry, count: number, key: string} | null} */
let opened = null;

/** @param {string[]} own the names of the orders that the copies count against */
function showOrders(own) {
  const open = (overview?.orders ?? []).filter((order) => !order.closed);
  const options = open.map((order) => new Option(order.name, String(order.id)));
  const none = t("order.none");
  const asItIs = new Option(t("edit.order_as_is", { orders: own.length > 0 ? own : none }), "");
  setOptions(panel.select("order"), [asItIs, ...options, new Option(none, "0")], "");
  find("#order-field", HTMLElement).hidden = open.length + own.length === 0;
}

/**
 * @param {api.Lot} lot
 * @param {number} [id] one copy of it
 */
async function edit(lot, id = 0) {
  /** @type {api.Entry[]} */
  const singles = lot.count > 1 ? await api.ask(`lots/${lot.lot}/copies`) : [];
  const single = singles.find((copy) => copy.id === id);
  const count = single ? 1 : lot.count;
  const entry = single ?? (count === 1 ? lot.entry : { ...lot.entry, item: "", note: "" });
  const key = `copies ${lot.lot} ${id}`;
  opened = { target: { lot: lot.lot, id }, entry, count, key };
  setText(find("#edit-title", HTMLElement), joined(heading(entry), copies(count)));
  find("#edit-sent", HTMLElement).hidden = !lot.sent;
  for (const field of FIELDS) {
    panel.input(field).defaultValue = entry[field];
    panel.input(field).value = drafts.get(key)?.amendment[field] ?? entry[field];
  }
  panel.input("copies").value = drafts.get(key)?.count ?? String(count);
  find("#label-field", HTMLElement).hidden = count > 1;
  find("#share-field", HTMLElement).hidden = count === 1;
  const rows = (single ? [] : singles).map((copy) =>
    opener(copy.id, [copy.item, copy.note], () => panel.attempt(() => edit(lot, copy.id))),
  );
  find("#singles", HTMLElement).replaceChildren(...rows);
  showOrders(lot.orders);
  panel.open();
  const first = count > 1 ? "copies" : overview?.settings.labels ? "item" : "location";
  panel.input(first).focus();
  panel.input(first).select();
}

/**
 * Goes on with what was being typed. Earlier releases had words and copies in one draft.
 * @param {string} key
 */
export async function resumeDraft(key) {
  const { target, entry, count, amendment = {} } = drafts.get(key) ?? {};
  if (!target && !entry) return choose({ draft: key });
  const query = { search: entry && name(entry) };
  const lot = target?.lot ?? (await api.ask("titles", { query })).titles[0]?.lot;
  const id = target?.id ?? entry?.id ?? 0;
  if (!lot) throw new api.Failure("changed", { code: "title.gone" });
  const part = (/** @type {string[]} */ names) =>
    Object.entries(amendment).filter(([field]) => names.includes(field));
  drafts.remove(key);
  for (const [partKey, fields] of Object.entries({
    [draftKey({ lot })]: part(WORDS),
    [`copies ${lot} ${id}`]: part(FIELDS),
  })) {
    if (fields.length > 0)
      drafts.put(partKey, { target: { lot, id }, count, amendment: Object.fromEntries(fields) });
  }
  await choose({ lot });
  if (shown && part(FIELDS).length > 0) await edit(shown.lot, id);
  else find('#words [name="composer"]', HTMLElement).focus();
}

function changes() {
  const changed = FIELDS.map((key) => panel.input(key)).filter(
    (field) => field.value !== field.defaultValue,
  );
  return Object.fromEntries(changed.map((field) => [field.name, field.value]));
}

/** @param {{item?: string, order?: number, removed?: boolean}} amendment */
async function save(amendment) {
  if (!opened) return;
  const { entry } = opened;
  const count = Math.min(countOf(panel.input("copies")), opened.count);
  const json = { ...amendment, copies: opened.count > 1 ? count : undefined };
  const { item, changed } = await api.ask(`entries/${entry.id}`, { method: "PATCH", json });
  const label = amendment.item && t("edit.label_is", { item });
  const verdict = amendment.removed ? t("edit.removed") : t("card.changed");
  answerChange(
    changed,
    verdict,
    joined(name(entry), copies(count)),
    sentences(label, t("answer.undoable")),
  );
  closePanel();
}

panel.dialog.addEventListener("input", () => {
  const count = panel.input("copies").value;
  if (opened) drafts.put(opened.key, { target: opened.target, amendment: changes(), count });
});
panel.dialog.addEventListener("close", () => {
  // Another panel may have pushed this one aside.
  if (opened && !document.querySelector("dialog[open]")) drafts.remove(opened.key);
});
panel.onClick("#open-edit", async () => shown && edit(shown.lot));
panel.onSubmit(() => {
  const { value } = panel.select("order");
  return save({ ...changes(), order: value ? Number(value) : undefined });
});
panel.onClick("#remove", () => save({ removed: true }));
