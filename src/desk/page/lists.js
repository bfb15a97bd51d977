// A dropped list: what was understood of it, and the choice of its columns, before it counts.

import { answer } from "./answer.js";
import * as api from "./api.js";
import { counted, element, find, setText, warning } from "./dom.js";
import { later } from "./later.js";
import { overview } from "./overview.js";
import { closePanel, Panel } from "./panels.js";
import { copies, joined } from "./words.js";

const panel = new Panel("#list");
/** @type {File | null} */
let file = null;
let latestRequest = 0;

/** @param {File} dropped */
export function isList(dropped) {
  return /\.(txt|csv|tsv|xlsx?|xlsm|ods)$/i.test(dropped.name);
}

/** @param {boolean} confirmed */
function wishes(confirmed) {
  const chosen = ["purpose", "column", "quantity"].map((key) => [key, panel.select(key).value]);
  return {
    ...Object.fromEntries(chosen.filter(([, value]) => value)),
    name: panel.input("name").value,
    takes_earlier: String(panel.input("takes_earlier").checked),
    confirmed: String(confirmed),
  };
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

/** @param {api.Understanding} read */
function show({ obstacle, columns, understood, notes, faults, fault_count, lines, earlier }) {
  if (columns.length > 0) offerColumns(columns);
  const isOrder = panel.select("purpose").value === "order";
  find("#quantity-choice", HTMLElement).hidden = !isOrder;
  find("#earlier-choice", HTMLElement).hidden = earlier === 0;
  const count = `Count the ${copies(earlier)} already taken in and not yet sent`;
  setText(find("#earlier-count", HTMLElement), count);
  const name = panel.input("name").value;
  const isKnown = isOrder && overview?.orders.some((order) => order.name === name);
  const warnings = [
    isKnown ? "There is an order of this name already. This would be a second one." : "",
    !isOrder && overview?.holdings ? `This replaces ${overview.holdings.name}.` : "",
    fault_count ? `${counted(fault_count, "line", "lines")} cannot be used:` : "",
    ...faults,
  ];
  find("#understood", HTMLElement).replaceChildren(
    ...[...understood, ...notes].map((text) => element("li", text)),
    ...warnings.filter(Boolean).map(warning),
  );
  find("#list-lines", HTMLElement).replaceChildren(
    ...lines.map(({ ordered, ismn, ean, title }) =>
      element("li", element("b", copies(ordered)), " ", joined(ismn || ean, title)),
    ),
  );
  panel.complain(obstacle ? `${obstacle}.` : "");
  panel.submitButton.disabled = Boolean(obstacle);
}

async function preview() {
  if (!file) return;
  const request = ++latestRequest;
  panel.submitButton.disabled = true;
  find("#understood", HTMLElement).replaceChildren(element("li", "Reading…"));
  find("#list-lines", HTMLElement).replaceChildren();
  const read = await api.readList(file, wishes(false)).catch(api.Failure.of);
  if (request !== latestRequest) return;
  if (read instanceof api.Failure) panel.complain(`${read.message}.`);
  else show(read);
}

/** @param {File[]} dropped */
export function takeLists([first, ...others]) {
  if (!first) return;
  const waiting = panel.dialog.open && file ? [file, ...others] : others;
  for (const { name } of waiting)
    later.put(name, { text: `${name}: not used, since lists are taken one at a time` });
  file = first;
  find("form", HTMLFormElement, panel.dialog).reset();
  offerColumns([]);
  panel.input("name").value = first.name.replace(/\.\w+$/, "");
  find("#earlier-choice", HTMLElement).hidden = true;
  answer("idle", "List", first.name, "It counts once you have checked it.");
  panel.open();
  void preview();
}

for (const key of ["purpose", "column", "quantity"])
  panel.select(key).addEventListener("change", preview);

panel.onSubmit(async () => {
  if (!file) return;
  const { name } = file;
  const { fault_count, faults } = await api.readList(file, wishes(true));
  later.remove(name);
  for (const fault of faults) later.put(`${name} ${fault}`, { text: `${name}, ${fault}` });
  const verdict = panel.select("purpose").value === "order" ? "Order added" : "Holdings loaded";
  const trouble = fault_count ? `${counted(fault_count, "line", "lines")} could not be used.` : "";
  answer(trouble ? "again" : "idle", verdict, panel.input("name").value, trouble);
  closePanel();
});
