// The large answer to each scan, and its sound.

import { find, setText } from "../../page/dom.js";
import { MOODS, playTune } from "../../page/sound.js";
import { overview } from "./overview.js";

const panel = find("#answer", HTMLElement);
const keepButton = find("#keep", HTMLButtonElement);

/**
 * @param {keyof typeof MOODS} mood
 * @param {string} verdict
 * @param {string} subject
 * @param {string} detail
 */
export function answer(mood, verdict, subject, detail) {
  Object.assign(panel.dataset, { mood, verdict });
  keepButton.hidden = true;
  for (const [part, text] of Object.entries({
    mark: MOODS[mood].mark,
    verdict,
    subject,
    detail,
  })) {
    find(`#answer-${part}`, HTMLElement).textContent = text;
  }
  // Two equal answers in a row must still look like two.
  if (!matchMedia("(prefers-reduced-motion)").matches) panel.animate({ opacity: [0.55, 1] }, 220);
  if (!overview?.settings.silent) playTune(mood);
}

/** Takes the last answer away, since it is not the answer to what is coming in. */
export function listen() {
  if (panel.dataset.mood !== "idle")
    answer("idle", "Reading…", "", "Nothing is saved until an answer shows here.");
}

/** What was coming in has turned out to be no scan. */
export function stopListening() {
  if (panel.dataset.verdict === "Reading…") answer("idle", "Ready", "Scan the next score", "");
}

/**
 * Says that something has changed only if it has.
 * @param {boolean} changed
 * @param {string} verdict
 * @param {string} subject
 */
export function answerChange(changed, verdict, subject, detail = "Undo takes this back.") {
  answer("idle", changed ? verdict : "Nothing changed", subject, changed ? detail : "");
}

/** @param {string} subject */
export function saving(subject) {
  answer("idle", "Saving…", subject, "");
}

/**
 * Offers to keep what the answer has refused.
 * @param {string} text
 * @param {() => void} keep
 */
export function offer(text, keep) {
  setText(find("#keep-text", HTMLElement), text);
  [keepButton.onclick, keepButton.hidden] = [keep, false];
}
