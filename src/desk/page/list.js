// The list of titles, its search, and undo.

import { find, opener, setChildren, setOptions, setText } from "../../page/dom.js";
import { inWords, t } from "../../page/messages.js";
import { answer } from "./answer.js";
import * as api from "./api.js";
import { choose, clearCard } from "./card.js";
import { inTurn } from "./intake.js";
import { follow, overview, refresh } from "./overview.js";
import { closePanel } from "./panels.js";
import {
  againstHoldings,
  copies,
  heading,
  joined,
  lookupState,
  number,
  sentences,
} from "./words.js";

const ROWS_A_STEP = 50;
const MAX_ROWS = 2000;

const search = find("#search", HTMLInputElement);
const scope = find("#scope", HTMLSelectElement);
const more = find("#more", HTMLButtonElement);
const undoButton = find("#undo", HTMLButtonElement);

let limit = ROWS_A_STEP;
let latestRequest = 0;

/**
 * The copies that a list of scopes has been set to.
 * @param {HTMLSelectElement} select
 * @returns {Record<string, string>}
 */
export function scopeOf({ value }) {
  if (value === "today") return { since: new Date(new Date().setHours(0, 0, 0, 0)).toISOString() };
  return value === "found" ? sought() : JSON.parse(value || "{}");
}

/**
 * @param {HTMLSelectElement} select
 * @param {string} [value]
 */
export function offerScopes(select, value) {
  const option = (/** @type {string} */ text, /** @type {object} */ filter) =>
    new Option(text, JSON.stringify(filter));
  const { locations = [], batches = [], settings } = overview ?? {};
  const isNarrowed = select !== scope && (search.value || scope.value);
  const options = [
    ...(isNarrowed ? [new Option(t("scope.found"), "found")] : []),
    new Option(t("scope.all"), ""),
    new Option(t("scope.today"), "today"),
    ...(settings?.labels ? [option(t("scope.unlabelled"), { unlabelled: "true" })] : []),
    ...locations
      .filter(Boolean)
      .map((location) => option(t("scope.location", { location }), { location })),
    option(t("scope.nowhere"), { location: "" }),
    ...batches.filter(Boolean).map((batch) => option(t("scope.batch", { batch }), { batch })),
  ];
  setOptions(select, options, isNarrowed ? "found" : value);
}

function sought() {
  return { search: search.value, ...scopeOf(scope) };
}

/** @param {api.Title} title */
function titleRow(title) {
  const labels = overview?.settings.labels && t("titles.labelled", { count: title.labelled });
  const owned = title.owned && t("titles.owned");
  const state = lookupState(title, Boolean(overview?.catalogue));
  const texts = [
    heading(title),
    joined(copies(title.copies), labels),
    joined(title.details, number(title), title.edition, owned, state),
    title.locations.join(", "),
  ];
  return opener(title.lot, texts, () => choose({ lot: title.lot }));
}

async function show() {
  const request = ++latestRequest;
  /** @type {{titles: api.Title[], more: boolean, totals: [number, number]}} */
  const listing = await api.ask("titles", { query: { ...sought(), limit } });
  if (request !== latestRequest) return;
  setChildren(find("#titles", HTMLElement), listing.titles.map(titleRow));
  const [count, titles] = listing.totals;
  setText(
    find("#totals", HTMLElement),
    count ? t("titles.totals", { copies: copies(count), count: titles }) : "",
  );
  const empty = find("#empty", HTMLElement);
  empty.hidden = listing.titles.length > 0;
  setText(empty, count ? t("titles.no_match") : t("titles.none"));
  more.hidden = !listing.more;
  more.disabled = limit >= MAX_ROWS;
  setText(more, more.disabled ? t("titles.search_older") : t("titles.more"));
}

export function undo() {
  return inTurn(async () => {
    try {
      const { last_step: step } = await api.ask("overview");
      if (!step) return;
      await api.ask(`steps/${step.id}`, { method: "DELETE" });
      answer("idle", t("undo.done"), inWords(step.what));
      closePanel();
    } catch (error) {
      answer("bad", t("undo.not_done"), "", api.Failure.of(error).message);
    }
    await refresh();
  });
}

/**
 * Shows the title with a scanned number or label, and adds nothing.
 * @param {string} text
 */
export async function lookFor(text) {
  [search.value, scope.value] = [text, ""];
  clearCard();
  const listing = await api
    .ask("titles", { query: { search: text, limit: 1 } })
    .catch(api.Failure.of);
  void refresh();
  if (listing instanceof api.Failure)
    return answer("bad", t("search.failed"), text, listing.message);
  const [title] = listing.titles;
  const found = title ? t("search.found", { copies: copies(title.copies) }) : t("search.not_found");
  const detail = sentences(found, againstHoldings(listing.owned), t("search.advice"));
  answer("other", t("search.verdict"), text, detail);
}

follow(({ last_step: step }) => {
  offerScopes(scope);
  undoButton.disabled = !step;
  undoButton.title = step ? t("undo.tip", { what: step.what }) : "";
  return show();
});
undoButton.addEventListener("click", undo);
for (const control of [search, scope]) {
  control.addEventListener("input", () => {
    limit = ROWS_A_STEP;
    void refresh();
  });
}
more.addEventListener("click", () => {
  limit += ROWS_A_STEP;
  void refresh();
});
