// Goes through the open scores, one at a time, and saves what is decided.

import { find, setText } from "../../page/dom.js";
import { t } from "../../page/messages.js";
import { heartbeat } from "../../page/requests.js";
import { isBusy, onClick, say } from "./actions.js";
import * as api from "./api.js";
import { fetchCard } from "./card.js";
import { openCutter } from "./cutter.js";
import { chosenNumbers, fillForm, hasNewWords, typedWords } from "./form.js";
import "./keys.js";
import { fetchSummary, summary, whenPicked } from "./summary.js";

/** @import { Card } from "./card.js" */

const [READING_MS, RESTING_MS] = [300, 2000];
/** A large folder's summary takes time from the reading, so it is asked for less often. */
const PAUSE_TO_WORK = 40;

const pictures = find("#pictures", HTMLElement);
const describesAll = find("#describe-all", HTMLInputElement);

/**
 * The scores that have been due or picked since the page was loaded, and the place among them.
 * @type {string[]}
 */
let queue = [];
let place = 0;
/** @type {Card | null} */
let card = null;
/** @type {{name: string, card: Promise<Card | null>} | null} */
let ahead = null;

function dueNames() {
  const isDue = (/** @type {api.Row} */ [, how, , , title]) =>
    how === "open" || (describesAll.checked && !title);
  return (summary?.scores ?? []).filter(isDue).map(([name]) => name);
}

function ending() {
  const count = summary?.scores.filter(([, how]) => how === "open").length;
  if (!summary || summary.is_reading) return t("answer.reading");
  if (summary.scores.length === 0) return t("review.empty");
  return count ? t("review.still_open", { count }) : t("review.settled");
}

function showPlace() {
  const isAsking = summary?.per_folder === null;
  find("#question", HTMLElement).hidden = !isAsking;
  const regroup = find("#regroup", HTMLElement);
  regroup.hidden = !summary?.is_answered;
  setText(regroup, summary?.per_folder ? t("review.by_picture") : t("review.by_folder"));
  find("#decide", HTMLElement).hidden = isAsking || !card;
  find("#end", HTMLElement).hidden = isAsking || Boolean(card);
  find("#restart", HTMLElement).hidden = dueNames().length === 0;
  find("#end-back", HTMLElement).hidden = queue.length === 0;
  find("#split", HTMLElement).hidden = !card || !summary?.piles.includes(card.score.pile);
  setText(find("#end-title", HTMLElement), ending());
  const values = { place: place + 1, length: queue.length, count: card?.score.pages.length ?? 0 };
  setText(find("#place", HTMLElement), t("review.place", values));
}

/** @param {number} next */
async function go(next) {
  const [wanted, ready] = [Math.max(0, Math.min(next, queue.length)), ahead];
  const [name, following] = queue.slice(wanted);
  const fresh = name
    ? (ready?.name === name && (await ready.card)) || (await fetchCard(name))
    : null;
  [place, card] = [wanted, fresh];
  ahead = following ? { name: following, card: fetchCard(following).catch(() => null) } : null;
  if (card) fillForm(card.score);
  pictures.replaceChildren(...(card?.pictures ?? []));
  pictures.scrollTo(0, 0);
  showPlace();
}

async function refresh() {
  await fetchSummary();
  const [known, length] = [new Set(queue), queue.length];
  if (summary?.per_folder !== null) queue.push(...dueNames().filter((name) => !known.has(name)));
  // A score may have been cut or renamed since the summary, and is then passed over.
  if (!card && queue.length > length) await go(length).catch(() => queue.splice(length));
  showPlace();
}

async function restart() {
  [queue, place, card, ahead] = [[], 0, null, null];
  pictures.replaceChildren();
  await refresh();
}

/** @param {string[] | null} ismns */
async function save(ismns) {
  if (!card) return;
  const { name, fingerprint } = card.score;
  await api.request("score", { json: { name, fingerprint, ismns, words: typedWords() } });
  if (!ismns) say(t("review.saved_open", { name }));
  else if (ismns.length === 0) say(t("review.saved_none", { name }));
  else say(t("review.saved", { name, ismns }));
}

/** @param {string[] | null} ismns */
async function decide(ismns) {
  await save(ismns);
  await go(ismns ? place + 1 : place).catch(restart);
  await refresh();
}

/**
 * Leaves the score as it stands, but keeps the words that were typed for it.
 * @param {() => Promise<unknown>} next
 */
async function leave(next) {
  if (card && hasNewWords()) await save(card.score.how === "open" ? null : card.score.ismns);
  await next();
}

onClick("#accept", async () => {
  const ismns = await chosenNumbers();
  if (ismns.length > 0 || card?.score.how === "none") return decide(ismns);
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
  say(t("review.no_choice"), true);
});
onClick("#none", () => decide([]));
onClick("#reopen", () => decide(null));
onClick("#skip", () => leave(() => go(place + 1)));
onClick("#back", () => leave(() => go(place - 1)));
onClick("#end-back", () => go(place - 1));
onClick("#restart", restart);
onClick("#turn", () => card?.pictures.forEach((picture) => picture.classList.toggle("turned")));
onClick("#split", () => leave(async () => card && openCutter(card.score.pile, restart)));
onClick("#open-cutter", () =>
  leave(() => openCutter(find("#pile", HTMLSelectElement).value, restart)),
);
onClick("#again", () => {
  say("");
  return leave(() => api.request("reading", { json: null }).then(restart));
});
onClick("#per-folder", () => api.request("folders", { json: true }).then(restart));
onClick("#per-file", () => api.request("folders", { json: false }).then(restart));
onClick("#regroup", () =>
  leave(() => api.request("folders", { json: !summary?.per_folder }).then(restart)),
);
describesAll.addEventListener("change", () => leave(restart).catch(api.Failure.of));
whenPicked((name) =>
  leave(() => {
    if (!queue.includes(name)) queue.splice(place, 0, name);
    return go(queue.indexOf(name));
  }),
);

void heartbeat(find("#alarm", HTMLElement), async () => {
  const started = performance.now();
  if (!isBusy()) await refresh();
  const pause = Math.max(READING_MS, PAUSE_TO_WORK * (performance.now() - started));
  return summary?.is_reading ? Math.min(pause, RESTING_MS) : RESTING_MS;
});
