// How the whole folder stands, and what is done with all of it.

import {
  element,
  find,
  opener,
  setChildren,
  setOptions,
  setText,
  warning,
} from "../../page/dom.js";
import { inWords, t } from "../../page/messages.js";
import { matcher } from "../../page/search.js";
import { attempt, onClick, say } from "./actions.js";
import * as api from "./api.js";

const MAX_SHOWN = 300;

const sought = find("#sought", HTMLInputElement);
/** @type {api.Summary | null} */
export let summary = null;
/** @type {(name: string) => unknown} */
let onPick = () => undefined;
let remarks = "";

function found() {
  const matches = matcher(sought.value);
  return (summary?.scores ?? []).filter(([name, , ...rest]) => matches([name, ...rest].join(" ")));
}

function showScores() {
  const all = found();
  const rows = all.slice(0, MAX_SHOWN).map(([name, how, ismns, ...words]) => {
    const texts = [name, ismns.join(" ") || t(`how.${how}`), words.filter(Boolean).join(" · ")];
    return opener(name, texts, () => attempt(() => onPick(name)));
  });
  if (all.length > MAX_SHOWN) rows.push(element("li", t("common.search_rest")));
  setChildren(find("#scores", HTMLElement), rows);
}

/** @param {(name: string) => unknown} pick what a score that is chosen in the list is given to */
export function whenPicked(pick) {
  onPick = pick;
}

/**
 * @param {string[]} names
 * @param {string} heading
 */
function folded(names, heading) {
  const list = element("ul", ...names.slice(0, MAX_SHOWN).map((name) => element("li", name)));
  return names.length > 0 ? [element("details", element("summary", heading), list)] : [];
}

export async function fetchSummary() {
  /** @type {api.Summary} */
  const fresh = await api.ask("summary");
  const { scores, progress, is_reading, faults, failed, passed_over, piles } = (summary = fresh);
  const open = scores.filter(([, how]) => how === "open").length;
  const tally = t("review.tally", { count: scores.length, open });
  const reading = t("review.progress", { read: progress[0], count: progress[1] });
  setText(find("#tally", HTMLElement), is_reading ? `${tally} · ${reading}` : tally);
  setText(find("#where", HTMLElement), t("review.saves_to", { path: fresh.decisions }));
  for (const button of document.querySelectorAll("header button"))
    button.toggleAttribute("disabled", is_reading);
  setOptions(
    find("#pile", HTMLSelectElement),
    piles.map((name) => new Option(name || t("review.top_folder"), name)),
  );
  find("#piles", HTMLElement).hidden = piles.length === 0;
  showScores();
  if (remarks === (remarks = JSON.stringify([faults, failed, passed_over]))) return;
  find("#remarks", HTMLElement).replaceChildren(
    element("ul", ...faults.map(inWords).map(warning)),
    ...folded(failed, t("review.failed", { count: failed.length })),
    ...folded(passed_over, t("review.passed_over", { count: passed_over.length })),
  );
}

/**
 * @param {(string | false | 0)[]} news
 * @param {string[]} faults
 */
function report(news, faults) {
  const count = summary?.scores.filter(([, how]) => how === "open").length;
  const open = count && t("review.left_out", { count });
  say([...news, open, ...faults].filter(Boolean).join(" "), faults.length > 0);
}

sought.addEventListener("input", showScores);
find("#search", HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault();
  const all = found();
  if (all.length === 1) void attempt(() => onPick(all[0][0]));
  else say(t("review.found", { count: all.length }));
});

onClick("#download", async () => {
  const { name } = await api.download("list");
  say(t("review.downloaded", { name }));
});
onClick("#file", async () => {
  say(t("review.copying"));
  const { folder, made, found, removed, faults } = await api.ask("filing", {
    json: null,
    patience: api.LONG_PATIENCE_MS,
  });
  const news = [
    t("review.copied", { count: made, folder }),
    found && t("review.there", { count: found }),
    removed.length && t("review.removed", { count: removed.length }),
  ];
  report(
    news,
    faults.map((/** @type {string} */ text) => t("common.sentence", { text })),
  );
});
onClick("#take-in", async () => {
  const { added, known, differing, alike } = await api.ask("desk", {
    json: null,
    patience: api.LONG_PATIENCE_MS,
  });
  const news = [
    t("review.taken_in", { count: added }),
    known && t("review.came_before", { count: known }),
  ];
  const faults = [
    differing.length > 0 && t("review.differing", { names: differing }),
    alike.length > 0 && t("review.alike", { names: alike }),
  ];
  report(
    news,
    faults.flatMap((text) => text || []),
  );
});
