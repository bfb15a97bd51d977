// A dropped list as a table: a role above each column, and a tick and a quantity for each row.

import { countIn, element, find, setText } from "../../page/dom.js";
import { inWords, t } from "../../page/messages.js";
import { Failure } from "./api.js";
import { copies, joined, lookAlike } from "./words.js";

/** @import { Row, Table } from "./api.js" */

const ROLES = [
  "number",
  "publisher_number",
  "composer",
  "title",
  "details",
  "publisher",
  "year",
  "location",
  "quantity",
  "label",
  "note",
  "keep",
  "ignore",
];
/** A long list shows so many rows at first, and as many of those that need a look. */
const FIRST_ROWS = 200;

const holder = find("#list-tables", HTMLElement);
const showAll = find("#all-rows", HTMLButtonElement);
const blanks = find("#blank-rows", HTMLButtonElement);
const onlyNew = find('#list [name="only_new"]', HTMLInputElement);

/** @type {{tables: Table[], hasCopies: boolean, lines: number, onRoles: (roles: string[][]) => void}} */
let list = { tables: [], hasCopies: false, lines: 0, onRoles() {} };
/**
 * By row, the quantities that the person has set, where 0 strikes a row out and NaN is a slip, and
 * the titles in the log that rows are.
 * @type {[Map<number, number>, Map<number, number>]}
 */
const [quantities, same] = [new Map(), new Map()];

function rows() {
  return list.tables.flatMap((table) => table.rows);
}

/** @param {Row} row */
function quantityOf(row) {
  return quantities.get(row.place) ?? (row.verdict === "counted" ? row.quantity : 0);
}

/** @param {Row} row */
function copiesAdded(row) {
  const isLeftOut =
    ["here", "own"].includes(row.novelty) || (row.novelty === "came_before" && onlyNew.checked);
  return isLeftOut ? 0 : Math.max(0, quantityOf(row) - row.earlier) || 0;
}

function showTotal() {
  const ticked = rows().filter((row) => quantityOf(row) > 0);
  const sum = ticked.reduce((all, row) => all + copiesAdded(row), 0);
  const total = list.hasCopies
    ? t("list.ticked", { count: ticked.length, copies: copies(sum) })
    : t("list.rows", { count: list.lines });
  setText(find("#list-total", HTMLElement), list.tables.length > 0 ? total : "");
}

/** @param {Row} row */
function remark(row) {
  const changes = row.changes.map((change) => t("list.change", change));
  /** @type {Record<string, string>} */
  const known = {
    passed_over: t("list.passed_over"),
    no_copies: t("list.no_copies"),
    came_before: t("list.came_before"),
    here: t("list.here"),
  };
  const earlier = row.earlier && t("list.some_before", { count: row.earlier });
  return joined(
    inWords(row.fault),
    known[row.verdict],
    known[row.novelty],
    earlier,
    ...changes,
    ...row.remarks.map(inWords),
  );
}

/** @param {Row} row */
function titleChoice({ place, line, alike }) {
  const options = alike.map(
    (it) => new Option(t("list.same_as", { title: joined(...lookAlike(it)) }), String(it.title_id)),
  );
  const select = element("select", new Option(t("list.new_title"), ""), ...options);
  select.ariaLabel = t("list.which_title", { line });
  select.value = String(same.get(place) ?? "");
  select.onchange = () =>
    select.value ? same.set(place, Number(select.value)) : same.delete(place);
  return select;
}

/** @param {Row} row */
function controls(row) {
  const tick = Object.assign(element("input"), {
    type: "checkbox",
    checked: quantityOf(row) !== 0,
  });
  const count = Object.assign(element("input"), { type: "text", inputMode: "numeric" });
  count.value = String(quantityOf(row) || row.quantity || "");
  tick.ariaLabel = t("list.tick", { line: row.line });
  count.ariaLabel = t("list.count", { line: row.line });
  const note = () => {
    quantities.set(row.place, tick.checked ? countIn(count) || NaN : 0);
    showTotal();
  };
  tick.onchange = () => {
    if (tick.checked && !count.value) count.value = "1";
    note();
  };
  count.oninput = () => {
    tick.checked = count.value.trim() !== "0";
    note();
  };
  return [tick, count];
}

/** @param {Row} row */
function tableRow(row) {
  const cells = row.cells.map((text) => element("td", text));
  const why = Object.assign(element("small", remark(row)), {
    className: row.fault ? "warning" : "muted",
  });
  const first = element("td", ...(list.hasCopies ? controls(row) : []), why);
  if (row.alike.length > 0) first.append(titleChoice(row));
  return element("tr", first, ...cells);
}

/**
 * @param {Table} table
 * @param {number} column
 */
function columnHead(table, column) {
  const heading = table.headings[column] || t("list.column", { place: column + 1 });
  const select = element("select", ...ROLES.map((role) => new Option(t(`role.${role}`), role)));
  select.value = select.dataset.role = table.roles[column];
  select.ariaLabel = t("list.role_of", { heading });
  select.onchange = () => {
    // A list has one column of quantities, so the one before gives way.
    if (select.value === "quantity")
      table.roles = table.roles.map((role) => (role === "quantity" ? "ignore" : role));
    table.roles[column] = select.value;
    settleRoles();
  };
  return element("th", select, heading);
}

/** @param {Table} table */
function blankRows({ rows, roles }) {
  const column = roles.indexOf("quantity");
  const hasBadNumber = (/** @type {Row} */ row) =>
    row.is_unnumbered && row.cells.some((text, at) => roles[at] === "number" && text.trim());
  const isBlank = (/** @type {Row} */ row) =>
    row.verdict === "no_copies" &&
    !row.cells[column]?.trim() &&
    !quantityOf(row) &&
    !hasBadNumber(row);
  return list.hasCopies && column >= 0 ? rows.filter(isBlank) : [];
}

/** @param {number} most */
function draw(most) {
  const doubtful = new Set(
    rows()
      .filter((row) => remark(row) || row.alike.length > 0)
      .slice(0, most),
  );
  const isShown = (/** @type {Row} */ row) => row.place < most || doubtful.has(row);
  const tables = list.tables.map((table) => {
    const head = element(
      "tr",
      element("th", table.sheet ?? ""),
      ...table.roles.map((_, column) => columnHead(table, column)),
    );
    const body = element("tbody");
    for (const row of table.rows.filter(isShown)) body.append(tableRow(row));
    return element("table", element("thead", head), body);
  });
  const { scrollLeft } = holder;
  holder.replaceChildren(...tables);
  holder.scrollLeft = scrollLeft;
  showAll.hidden = rows().every(isShown);
  setText(showAll, t("list.show_all", { count: rows().length }));
  const count = list.tables.flatMap(blankRows).length;
  blanks.hidden = count === 0;
  setText(blanks, t("list.blanks", { count }));
  showTotal();
}

/** Has the list read again, with the roles that it shows. */
export function settleRoles() {
  list.onRoles(list.tables.map((table) => table.roles));
}

/**
 * What the person has changed stays if these are the same rows as before.
 * @param {Partial<typeof list>} read
 */
export function showRows(read) {
  const key = () => JSON.stringify(rows().map((row) => [row.line, row.cells]));
  const before = key();
  list = { ...list, tables: [], ...read };
  const isSame = key() === before;
  if (!isSame) quantities.clear();
  const isOffered = (/** @type {Row} */ row) =>
    row.alike.some((it) => it.title_id === same.get(row.place));
  const kept = new Set(
    rows()
      .filter(isOffered)
      .map((row) => row.place),
  );
  for (const place of same.keys()) if (!isSame || !kept.has(place)) same.delete(place);
  draw(FIRST_ROWS);
}

/** How many rows say that there are no copies, or nothing of them. */
export function countWithoutCopies() {
  return rows().filter((row) => row.verdict === "no_copies" && !quantityOf(row)).length;
}

/** The changes, as the desk takes them. */
export function corrections() {
  const slip = rows().find((row) => Number.isNaN(quantityOf(row)));
  if (slip) throw new Failure("copies", { code: "list.bad_count", values: { line: slip.line } });
  return {
    quantities: Object.fromEntries(list.hasCopies ? quantities : []),
    same: Object.fromEntries(same),
  };
}

showAll.addEventListener("click", () => draw(Infinity));
onlyNew.addEventListener("change", showTotal);
blanks.addEventListener("click", () => {
  for (const row of list.tables.flatMap(blankRows)) quantities.set(row.place, 1);
  draw(FIRST_ROWS);
});
