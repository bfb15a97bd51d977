// A dropped list: what was understood of it, and the choice of its columns, before it counts.

import { answer } from "./answer.js";
import * as api from "./api.js";
import { destination, showCard, unpacking } from "./card.js";
import { counted, element, find, setOptions, setText, warning } from "../../page/dom.js";
import { later } from "./later.js";
import { overview } from "./overview.js";
import { closePanel, Panel } from "./panels.js";
import { corrections, showRows } from "./rows.js";
import { copies, joined } from "./words.js";

const MAX_NOTED_FAULTS = 200;

const panel = new Panel("#list");
const purpose = panel.select("purpose");
/** @type {File | null} */
let file = null;
let latestRequest = 0;

const MARC = /\.(mrc|marc|marcxml|xml|iso|utf8)$/i;

/** @param {File} dropped */
export function isList({ name }) {
  return /\.(txt|csv|tsv|xlsx?|xlsm|ods)$/i.test(name) || MARC.test(name);
}

/** @param {boolean} confirmed */
function wishes(confirmed) {
  const chosen = ["column", "quantity", "sheet", "order"].map((key) => [
    key,
    panel.select(key).value,
  ]);
  const { batch, location } = destination();
  return {
    ...Object.fromEntries(chosen.filter(([, value]) => value)),
    purpose: purpose.value === "correction" ? "order" : purpose.value,
    name: panel.input("name").value,
    batch,
    location,
    takes_earlier: String(panel.input("takes_earlier").checked),
    corrections: confirmed ? corrections() : "",
    confirmed: String(confirmed),
  };
}

/** A correction replaces an order, and copies may count against one. */
function offerOrders() {
  const isCopies = purpose.value === "copies";
  const open = (overview?.orders ?? []).filter(
    ({ closed }) => !closed && (isCopies || purpose.value === "correction"),
  );
  const options = open.reverse().map(({ name, id }) => new Option(name, String(id)));
  const all = isCopies ? [new Option("the oldest first", ""), ...options] : options;
  setOptions(panel.select("order"), all, unpacking.value);
  find("#order-choice", HTMLElement).hidden = open.length === 0;
}

/** @param {string[]} columns */
function offerColumns(columns) {
  for (const key of ["column", "quantity"]) {
    const select = panel.select(key);
    const { value } = select;
    select.replaceChildren(
      new Option("find it for me", ""),
      ...(key === "quantity" ? [new Option("none: one copy each", "none")] : []),
      ...columns.map((text, place) => new Option(joined(`${place + 1}`, text), `${place + 1}`)),
    );
    select.value = value;
  }
}

/** @param {string[]} sheets */
function offerSheets(sheets) {
  const named = sheets.map((name) => new Option(name, name));
  const all = [new Option("find it for me", ""), ...named, new Option("all, added up", "all")];
  setOptions(panel.select("sheet"), all);
  find("#sheet-choice", HTMLElement).hidden = sheets.length < 2;
}

/** @param {api.Understanding} read */
function show({ obstacle, columns, sheets, understood, rows, faults, earlier }) {
  if (columns.length > 0) offerColumns(columns);
  if (sheets.length > 0) offerSheets(sheets);
  const isHoldings = purpose.value === "holdings";
  find("#quantity-choice", HTMLElement).hidden = isHoldings;
  find("#earlier-choice", HTMLElement).hidden = earlier === 0;
  const count = `Count the ${copies(earlier)} already taken in and in no catalogue file`;
  setText(find("#earlier-count", HTMLElement), count);
  const name = panel.input("name").value;
  const isKnown =
    purpose.value === "order" && overview?.orders.some((order) => order.name === name);
  const warnings = [
    isKnown
      ? "There is an order of this name already. If this list corrects or delivers it, say so above."
      : "",
    isHoldings && overview?.holdings ? `This replaces ${overview.holdings.name}.` : "",
    faults.length > 0
      ? `${counted(faults.length, "line", "lines")} cannot be used, unless you tick ${faults.length > 1 ? "them" : "it"} below.`
      : "",
  ];
  find("#understood", HTMLElement).replaceChildren(
    ...understood.map((text) => element("li", text)),
    ...warnings.filter(Boolean).map(warning),
  );
  showRows(rows);
  panel.complain(obstacle ? `${obstacle}.` : "");
  panel.submitButton.disabled = Boolean(obstacle);
}

async function preview() {
  if (!file) return;
  const request = ++latestRequest;
  panel.submitButton.disabled = true;
  find("#understood", HTMLElement).replaceChildren(element("li", "Reading…"));
  const read = await api.readList(file, wishes(false)).catch(api.Failure.of);
  if (request !== latestRequest) return;
  if (!(read instanceof api.Failure)) return show(read);
  find("#understood", HTMLElement).replaceChildren();
  showRows([]);
  panel.complain(`${read.message}.`);
}

/** @param {File[]} dropped */
export function takeLists([first, ...others]) {
  if (!first) return;
  const waiting = panel.dialog.open && file ? [file, ...others] : others;
  for (const { name } of waiting)
    later.put(name, { text: `${name}: not used, since lists are taken one at a time` });
  file = first;
  find("form", HTMLFormElement, panel.dialog).reset();
  if (MARC.test(first.name)) purpose.value = "holdings";
  offerColumns([]);
  offerSheets([]);
  showRows([]);
  offerOrders();
  panel.input("name").value = first.name.replace(/\.\w+$/, "");
  find("#earlier-choice", HTMLElement).hidden = true;
  answer("idle", "List", first.name, "It counts once you have checked it.");
  panel.open();
  void preview();
}

purpose.addEventListener("change", offerOrders);
for (const key of ["purpose", "column", "quantity", "sheet"])
  panel.select(key).addEventListener("change", preview);

panel.onSubmit(async () => {
  if (!file) return;
  const { name } = file;
  const { faults, taken } = await api.readList(file, wishes(true));
  later.remove(name);
  for (const fault of faults.slice(0, MAX_NOTED_FAULTS))
    later.put(`${name} ${fault}`, { text: `${name}, ${fault}` });
  /** @type {Record<string, string>} */
  const verdicts = {
    order: "Order added",
    correction: panel.select("order").value ? "Order corrected" : "Order added",
    copies: `${copies(taken[0])} saved`,
    holdings: "Holdings loaded",
  };
  const repeats = taken[1] ? `${copies(taken[1])} had come from this file before. ` : "";
  showCard(null);
  const trouble =
    faults.length > 0 ? `${counted(faults.length, "line", "lines")} could not be used.` : "";
  answer(
    repeats || trouble ? "again" : "idle",
    verdicts[purpose.value],
    panel.input("name").value,
    repeats + trouble,
  );
  closePanel();
});
