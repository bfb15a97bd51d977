// The stock check: what is found at one location, set against the log. Nothing is added.

import {
  countIn,
  element,
  find,
  setChildren,
  setOptions,
  setText,
  warning,
} from "../../page/dom.js";
import { compare, inWords, t } from "../../page/messages.js";
import { matcher } from "../../page/search.js";
import { answer, attempt } from "./answer.js";
import * as api from "./api.js";
import { clearCard, followCard, onCard } from "./card.js";
import { take } from "./intake.js";
import { later } from "./later.js";
import { follow, overview, refresh } from "./overview.js";
import { closePanel, Panel } from "./panels.js";
import { copies, heading, joined, number, sentences } from "./words.js";

const STATES = ["complete", "short", "missing", "surplus", "misplaced", "unknown"];
const MAX_ROWS = 500;

const beginning = new Panel("#stock-begin");
const ending = new Panel("#stock-end");
const search = find("#stock-search", HTMLInputElement);
const state = find("#stock-state", HTMLSelectElement);
/** @type {api.StockRow[]} */
let rows = [];

/** @param {api.StockRow} row */
function line(row) {
  const { subject, expected, found, belongs } = row;
  const count = (/** @type {number} */ all) => take({ number: `x${all}`, on: { subject } });
  const tick = Object.assign(element("input"), {
    type: "checkbox",
    checked: expected > 0 && found >= expected,
    disabled: expected === 0,
  });
  tick.ariaLabel = t("stock.tick", { name: heading(row) });
  tick.onchange = () => count(tick.checked ? expected : 0);
  tick.dataset.id = JSON.stringify([
    subject,
    found,
    subject.title_id === onCard()?.subject?.title_id,
  ]);
  const field = Object.assign(element("input"), {
    type: "text",
    inputMode: "numeric",
    defaultValue: String(found),
  });
  field.ariaLabel = t("stock.count", { name: heading(row) });
  field.onfocus = () => field.select();
  field.onblur = () => {
    const [text, typed] = [field.value.trim(), countIn(field)];
    field.value = field.defaultValue;
    if (text === field.defaultValue) return;
    if (typed || text === "0") void count(typed);
    else answer("bad", t("refusal.count"), text, t("stock.bad_count"));
  };
  const name = element(
    "span",
    element("b", heading(row)),
    element(
      "small",
      joined(row.details, number(row), belongs && t("scope.location", { location: belongs })),
    ),
  );
  const made = element(
    "li",
    tick,
    name,
    element("em", t(`stock.state_${row.state}`)),
    field,
    t("stock.of", { expected }),
  );
  made.dataset.state = row.state;
  made.ariaCurrent = String(JSON.stringify(subject) === JSON.stringify(onCard()?.subject));
  return made;
}

function draw() {
  const tally = (/** @type {string} */ name) => rows.filter((row) => row.state === name).length;
  const counts = STATES.map((name) =>
    t("stock.tally", { state: t(`stock.state_${name}`), count: tally(name) }),
  );
  setText(
    find("#stock-totals", HTMLElement),
    joined(...counts.filter((_, place) => tally(STATES[place]))),
  );
  setOptions(state, [
    new Option(t("scope.all"), ""),
    ...STATES.map((name) => new Option(t(`stock.state_${name}`), name)),
  ]);
  const matches = matcher(search.value);
  const wanted = rows.filter(
    (row) =>
      [row.state, ""].includes(state.value) &&
      matches(joined(heading(row), row.details, number(row))),
  );
  const rest = wanted.length > MAX_ROWS ? [element("li", t("common.search_rest"))] : [];
  setChildren(find("#stock-rows", HTMLElement), [...wanted.slice(0, MAX_ROWS).map(line), ...rest]);
}

/**
 * Takes lists for what was found. Pictures would be copies, so they are turned away.
 * @param {File[]} lists
 * @param {File[]} others
 */
export function checkFiles(lists, others) {
  clearCard();
  const refusal = t("stock.no_pictures");
  for (const { name } of others) later.put(name, { text: `${name}: ${refusal}` });
  if (others.length > 0) answer("bad", t("refusal.count"), others[0].name, refusal);
  return attempt(async () => {
    for (const body of lists) {
      const listed = await api.ask("stock/list", { body, patience: api.LONG_PATIENCE_MS });
      for (const fault of listed.faults.map(inWords))
        later.put(`${body.name} ${fault}`, { text: `${body.name}, ${fault}` });
      const detail = sentences(
        listed.again && t("stock.list_again", { copies: copies(listed.again) }),
        listed.elsewhere && t("stock.list_elsewhere", { copies: copies(listed.elsewhere) }),
        listed.faults.length && t("list.unused_lines", { count: listed.faults.length }),
      );
      answer(
        detail ? "again" : "new",
        t("stock.list_found", { count: listed.copies }),
        body.name,
        detail,
      );
    }
  });
}

follow(async ({ stock }) => {
  if (document.body.classList.contains("checking") !== Boolean(stock) && onCard()) clearCard();
  document.body.classList.toggle("checking", Boolean(stock));
  if (!stock) return;
  setText(
    find("#stock-title", HTMLElement),
    t("stock.heading", { location: stock.location || t("scope.nowhere") }),
  );
  rows = await api.ask("stock");
  rows.sort((a, b) => compare(heading(a), heading(b)));
  draw();
});
followCard(() => overview?.stock && draw());
for (const control of [search, state]) control.addEventListener("input", draw);

beginning.onClick("#open-stock", () => {
  const places = (overview?.locations ?? []).filter(Boolean).map((name) => new Option(name, name));
  setOptions(
    beginning.select("location"),
    [...places, new Option(t("scope.nowhere"), "")],
    places[0]?.value,
  );
  beginning.open();
});
beginning.onSubmit(async () => {
  const location = beginning.select("location").value;
  await api.ask("stock", { json: location });
  clearCard();
  await refresh();
  answer("idle", t("stock.name"), location, t("stock.advice"));
  closePanel();
});

ending.onClick("#finish-stock", async () => {
  const { removed, moved, added, left } = await api.ask("stock/correction");
  const lines = [
    removed && t("stock.would_remove", { copies: copies(removed) }),
    moved && t("stock.would_move", { copies: copies(moved) }),
    added && t("stock.would_add", { copies: copies(added) }),
  ].flatMap((text) => (text ? element("li", text) : []));
  find("#correct-stock", HTMLButtonElement).disabled = lines.length === 0;
  if (lines.length === 0) lines.push(element("li", t("stock.would_nothing")));
  if (left.length > 0) lines.push(warning(t("stock.would_leave", { titles: left })));
  find("#correction", HTMLElement).replaceChildren(...lines);
  ending.open();
});

/** @param {boolean} corrects */
async function finish(corrects) {
  const { name } = await api.download("stock/report");
  await api.ask(corrects ? "stock/correction" : "stock", { method: corrects ? "PUT" : "DELETE" });
  clearCard();
  const verdict = corrects ? t("stock.corrected") : t("stock.ended");
  answer("idle", verdict, name, t("stock.ended_detail"));
  closePanel();
}

ending.onSubmit(() => finish(false));
ending.onClick("#correct-stock", () => finish(true));
find("#stock-report", HTMLElement).addEventListener("click", () =>
  attempt(() => api.download("stock/report")),
);
