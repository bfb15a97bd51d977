// Goes through the open scores, one at a time, and saves what is decided.

import { counted, element, find, setText } from "../../page/dom.js";
import { cause, request } from "./api.js";
import { fetchCard } from "./card.js";
import { fetchSummary, onClick, say } from "./summary.js";

/** @import { Card } from "./card.js" */

/** The keys that tick suggestions. */
const LETTERS = "abcdefgh";
const [READING_MS, RESTING_MS] = [300, 2000];
const STANDINGS = {
  barcode: "Read from its barcode",
  confirmed: "Confirmed",
  none: "Settled: it has none",
};

const typed = find("#typed", HTMLInputElement);
const sought = find("#sought", HTMLInputElement);
const suggestions = find("#suggestions", HTMLElement);
const pictures = find("#pictures", HTMLElement);

/** @type {import("./api.js").Summary | null} */
let summary = null;
/**
 * The scores that have been open or jumped to since the page was loaded, and the place among them.
 * @type {string[]}
 */
let queue = [];
let place = 0;
/** @type {Card | null} */
let card = null;
/** @type {{name: string, card: Promise<Card | null>} | null} */
let ahead = null;

const openNames = () =>
  (summary?.scores ?? []).flatMap(([name, how]) => (how === "open" ? [name] : []));

function showPlace() {
  const isAsking = summary?.per_folder === null;
  const open = openNames().length;
  find("#question", HTMLElement).hidden = !isAsking;
  const regroup = find("#regroup", HTMLElement);
  regroup.hidden = !summary?.is_answered;
  setText(regroup, `Take each ${summary?.per_folder ? "picture" : "folder"} as a score instead`);
  find("#decide", HTMLElement).hidden = isAsking || !card;
  find("#end", HTMLElement).hidden = isAsking || Boolean(card);
  find("#restart", HTMLElement).hidden = open === 0;
  find("#end-back", HTMLElement).hidden = queue.length === 0;
  const end = open
    ? `${counted(open, "score is", "scores are")} still open`
    : "Every score is settled";
  const ending = summary?.scores.length ? end : "There are no scans in this folder";
  setText(find("#end-title", HTMLElement), summary?.is_reading ? "Reading…" : ending);
  setText(
    find("#place", HTMLElement),
    `${place + 1} of ${queue.length} · ${counted(card?.score.pages ?? 0, "page", "pages")}`,
  );
}

/** @param {import("./api.js").Score} score */
function showChoices({ name, how, ismns, decided, suggested }) {
  const all = [...new Set([...(decided ?? []), ...suggested])];
  const choice = (/** @type {string} */ value, /** @type {number} */ at) => {
    const checked = how === "open" ? all.length === 1 && !decided : ismns.includes(value);
    const box = Object.assign(element("input"), { type: "checkbox", value, checked });
    box.dataset.key = LETTERS[at] ?? "";
    return element(
      "label",
      ...(LETTERS[at] ? [element("kbd", LETTERS[at].toUpperCase())] : []),
      box,
      value,
    );
  };
  const doubt = decided
    ? `You decided on ${decided.join(", ") || "none"}, but the scans now show another number.`
    : "";
  setText(find("#name", HTMLElement), name);
  Object.assign(find("#standing", HTMLElement), {
    textContent: how === "open" ? doubt : STANDINGS[how],
    className: how === "open" ? "warning" : "",
  });
  find("#reopen", HTMLElement).hidden = how === "open";
  suggestions.replaceChildren(...all.map(choice));
  setText(find("[for=typed]", HTMLElement), all.length ? "Or type its ISMN" : "Type its ISMN");
  typed.value = "";
  typed.blur();
  setText(find("#test", HTMLElement), "");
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
  if (card) showChoices(card.score);
  pictures.replaceChildren(...(card?.pictures ?? []));
  pictures.scrollTo(0, 0);
  showPlace();
}

async function refresh() {
  summary = (await fetchSummary()) ?? summary;
  const [known, length] = [new Set(queue), queue.length];
  if (summary?.per_folder !== null) queue.push(...openNames().filter((name) => !known.has(name)));
  if (!card && queue.length > length) await go(length);
  showPlace();
}

async function restart() {
  [queue, place, card, ahead] = [[], 0, null, null];
  pictures.replaceChildren();
  await refresh();
}

/** @param {string[] | null} ismns */
async function decide(ismns) {
  if (!card) return;
  const { name, fingerprint } = card.score;
  await request("score", { body: { name, fingerprint, ismns } });
  say(`Saved: ${name} ${ismns ? `has ${ismns.join(", ") || "no ISMN"}` : "is open again"}.`);
  await go(ismns ? place + 1 : place).catch(restart);
  await refresh();
}

/** @returns {Promise<string[]>} */
async function typedNumbers() {
  return typed.value.trim() ? (await request("numbers", { name: typed.value })).json() : [];
}

typed.addEventListener("input", async () => {
  const text = typed.value;
  // A typed number takes the place of the suggestion that was ticked for the person.
  if (suggestions.children.length === 1)
    find("input", HTMLInputElement, suggestions).checked = false;
  const isBegun = text.replace(/\D/g, "").length < (/^\s*(ismn)?\s*m/i.test(text) ? 9 : 13);
  const result = await typedNumbers().catch(cause);
  const isWrong = typeof result === "string";
  if (typed.value !== text) return;
  const textContent = isWrong
    ? isBegun
      ? ""
      : `✕ ${result}`
    : result.map((ismn) => `✓ ${ismn}`).join(" ");
  Object.assign(find("#test", HTMLElement), { textContent, className: isWrong ? "warning" : "" });
});

onClick("#accept", async () => {
  const ticked = [...suggestions.querySelectorAll("input")].filter((box) => box.checked);
  const ismns = [...new Set([...ticked.map((box) => box.value), ...(await typedNumbers())])];
  if (ismns.length === 0) return say("Tick or type a number first. N says that it has none.", true);
  await decide(ismns);
});
onClick("#none", () => decide([]));
onClick("#reopen", () => decide(null));
onClick("#skip", () => go(place + 1));
onClick("#back", () => go(place - 1));
onClick("#end-back", () => go(place - 1));
onClick("#restart", restart);
onClick("#turn", () => card?.pictures.forEach((picture) => picture.classList.toggle("turned")));
onClick("#again", () => request("reading", { body: null }).then(restart));
onClick("#per-folder", () => request("folders", { body: true }).then(restart));
onClick("#regroup", () => request("folders", { body: !summary?.per_folder }).then(restart));
onClick("#per-file", () => request("folders", { body: false }).then(restart));

find("#jump", HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault();
  const text = sought.value.trim().toLowerCase();
  const names = (summary?.scores ?? []).map(([name]) => name);
  const name =
    names.find((name) => name.toLowerCase() === text) ??
    queue[Number(text) - 1] ??
    names.find((name) => name.toLowerCase().includes(text));
  if (!name) return say(`No score has “${sought.value}” in its name.`, true);
  if (!queue.includes(name)) queue.splice(place, 0, name);
  sought.value = "";
  sought.blur();
  go(queue.indexOf(name)).catch((error) => say(`Not shown: ${cause(error)}.`, true));
});

document.addEventListener("keydown", (event) => {
  const { target, ctrlKey, metaKey, altKey } = event;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const isTyping = target === sought || (target === typed && typed.value !== "" && key !== "Enter");
  if (key === "Escape" && target instanceof HTMLElement) return target.blur();
  if (ctrlKey || metaKey || altKey || isTyping) return;
  if (key === "Enter" && target instanceof Element && target.matches("a, button, summary")) return;
  if (/^[\dm]$/.test(key)) return typed.focus();
  const controls = [...document.querySelectorAll("[data-key]")];
  const control = controls.find(
    (it) => it.getAttribute("data-key") === key && it.checkVisibility(),
  );
  if (!control && key !== "j") return;
  event.preventDefault();
  // A key that is held down must not decide on scores that nobody has seen.
  if (control instanceof HTMLElement && !event.repeat) control.click();
  if (key === "j") sought.focus();
});

async function heartbeat() {
  if (document.body.ariaBusy !== "true") await refresh().catch(restart);
  setTimeout(heartbeat, summary?.is_reading ? READING_MS : RESTING_MS);
}

void heartbeat();
