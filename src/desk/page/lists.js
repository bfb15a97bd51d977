// A dropped list: what it is for, and what was understood of it, before it counts.

import { element, find, setOptions, setText, warning } from "../../page/dom.js";
import { inWords, t } from "../../page/messages.js";
import { answer } from "./answer.js";
import * as api from "./api.js";
import { clearCard } from "./card.js";
import { destination } from "./destination.js";
import { later } from "./later.js";
import { overview } from "./overview.js";
import { closePanel, Panel } from "./panels.js";
import { corrections, countWithoutCopies, settleRoles, showRows } from "./rows.js";
import { copies, sentences } from "./words.js";

const MAX_NOTED_FAULTS = 200;
/** Formats that are no lists are among these, so that they are refused for what they are. */
const ENDINGS = /\.(txt|csv|tsv|xlsx?|xlsm|ods|jsonl?|mrc|marc|marcxml|xml|iso|utf8)$/i;

const panel = new Panel("#list");
const purpose = panel.select("purpose");
const order = panel.select("order");
const understood = find("#understood", HTMLElement);
/** @type {File | null} */
let file = null;
/**
 * The roles of each table, once the person has settled them.
 * @type {string[][]}
 */
let roles = [];
let latestRequest = 0;

/** @param {File} dropped */
export function isList({ name }) {
  return ENDINGS.test(name);
}

function addsCopies() {
  return ["copies", "delivery"].includes(purpose.value);
}

/**
 * @param {File} content
 * @param {object} [more]
 * @returns {Promise<api.Understanding>}
 */
function read(content, more = {}) {
  const ticks = ["has_no_header", "takes_earlier", "only_new"].map((key) => [
    key,
    panel.input(key).checked,
  ]);
  const wishes = {
    ...destination(),
    ...Object.fromEntries(ticks),
    purpose: purpose.value,
    name: panel.input("name").value,
    sheet: panel.select("sheet").value || undefined,
    roles,
    meets_orders: order.value !== "0",
    order: Number(order.value) || undefined,
    ...more,
  };
  const body = new Blob([JSON.stringify(wishes), "\n", content]);
  return api.ask("lists", { body, patience: api.LONG_PATIENCE_MS });
}

function offerOrders() {
  const open = (overview?.orders ?? []).filter(({ closed }) => !closed).reverse();
  const options = open.map(({ name, id }) => new Option(name, String(id)));
  setOptions(
    order,
    [new Option(t("order.none"), "0"), new Option(t("order.any"), ""), ...options],
    "0",
  );
  find("#order-choice", HTMLElement).hidden = open.length === 0 || !addsCopies();
}

/** @param {string[]} sheets */
function offerSheets(sheets) {
  const named = sheets.map((name) => new Option(name, name));
  setOptions(panel.select("sheet"), [
    new Option(t("list.find_sheet"), ""),
    ...named,
    new Option(t("list.all_sheets"), "all"),
  ]);
  find("#sheet-choice", HTMLElement).hidden = sheets.length < 2;
}

/** @param {api.Row[]} rows */
function warnings(rows) {
  const count = (/** @type {(row: api.Row) => unknown} */ test) => rows.filter(test).length;
  const [faults, alike, revised] = [
    count((row) => row.fault),
    count((row) => row.alike.length),
    count((row) => row.changes.length),
  ];
  const isKnown =
    purpose.value === "order" &&
    overview?.orders.some(({ name }) => name === panel.input("name").value);
  return [
    isKnown && t("list.order_known"),
    purpose.value === "holdings" &&
      overview?.holdings &&
      t("list.replaces", { name: overview.holdings.name }),
    faults && t("list.faulty", { count: faults }),
    alike && t("list.alike", { count: alike }),
    revised && t("list.revised", { count: revised }),
  ].flatMap((text) => (text ? warning(text) : []));
}

/** @param {Partial<api.Understanding>} list */
function show({ obstacle, sheets = [], notes = [], tables = [], lines = 0, earlier = 0 }) {
  if (sheets.length > 0) offerSheets(sheets);
  const rows = tables.flatMap((table) => table.rows);
  const before = rows.filter((row) => row.novelty === "came_before").length;
  find("#earlier-choice", HTMLElement).hidden = earlier === 0;
  setText(
    find("#earlier-count", HTMLElement),
    t("list.takes_earlier", { copies: copies(earlier) }),
  );
  find("#new-choice", HTMLElement).hidden = before === 0;
  setText(find("#before-count", HTMLElement), t("list.only_new", { count: before }));
  find("#header-choice", HTMLElement).hidden =
    tables.length === 0 && !panel.input("has_no_header").checked;
  find("#settle-roles", HTMLElement).hidden =
    roles.length > 0 || !tables.some((table) => table.question);
  const isRemembered = tables.some((table) => table.is_remembered);
  const texts = [...notes.map(inWords), ...(isRemembered ? [t("list.remembered")] : [])];
  understood.replaceChildren(...texts.map((text) => element("li", text)), ...warnings(rows));
  showRows({
    tables,
    lines,
    hasCopies: addsCopies() || purpose.value === "order",
    onRoles: preview,
  });
  const question = tables.find((table) => table.question)?.question;
  if (obstacle) panel.complain(t("common.sentence", { text: obstacle }));
  else panel.complain(question ? t("list.question", { text: question }) : "");
  panel.submitButton.disabled = Boolean(obstacle ?? question) || !purpose.value;
}

/** @param {string[][]} settled */
async function preview(settled) {
  const request = ++latestRequest;
  roles = settled;
  if (!file || !purpose.value) return show({});
  panel.submitButton.disabled = true;
  understood.replaceChildren(element("li", t("answer.reading")));
  const list = await read(file).catch((error) => ({ obstacle: api.Failure.of(error).reason }));
  if (request === latestRequest) show(list);
}

/** @param {File[]} dropped */
export function takeLists([first, ...others]) {
  if (!first) return;
  const waiting = panel.dialog.open && file ? [file, ...others] : others;
  for (const { name } of waiting) later.put(name, { text: t("list.one_at_a_time", { name }) });
  file = first;
  find("form", HTMLFormElement, panel.dialog).reset();
  offerSheets([]);
  offerOrders();
  panel.input("name").value = first.name.replace(/\.\w+$/, "");
  clearCard();
  answer("idle", t("list.verdict"), first.name, t("list.advice"));
  panel.open();
  void preview([]);
}

purpose.addEventListener("change", offerOrders);
for (const control of [purpose, panel.select("sheet"), panel.input("has_no_header")])
  control.addEventListener("change", () => preview([]));
find("#settle-roles", HTMLElement).addEventListener("click", settleRoles);

panel.onSubmit(async () => {
  if (!file) return;
  const { name } = file;
  const { faults, taken } = await read(file, { ...corrections(), confirmed: true });
  later.remove(name);
  for (const fault of faults.slice(0, MAX_NOTED_FAULTS).map(inWords))
    later.put(`${name} ${fault}`, { text: `${name}, ${fault}` });
  /** @type {Record<string, string>} */
  const verdicts = {
    order: t("list.order_added"),
    titles: t("list.titles_loaded"),
    holdings: t("list.holdings_loaded"),
  };
  const empty = countWithoutCopies();
  const trouble = sentences(
    addsCopies() && empty && t("list.without_copies", { count: empty }),
    taken.here && t("list.left_out", { copies: copies(taken.here) }),
    taken.again && t("list.added_again", { copies: copies(taken.again) }),
    faults.length && t("list.unused_lines", { count: faults.length }),
  );
  const detail = sentences(
    taken.revised && t("list.titles_changed", { count: taken.revised }),
    taken.ordered && t("list.booked", { copies: copies(taken.ordered) }),
    trouble,
  );
  clearCard();
  answer(
    trouble ? "again" : "idle",
    verdicts[purpose.value] ?? t("files.saved", { count: taken.added }),
    panel.input("name").value,
    detail,
  );
  closePanel();
});
