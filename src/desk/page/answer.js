// The desk's answers, with their sounds and their offers.

import { offers, panel, showAnswer } from "../../page/answer.js";
import { button, element } from "../../page/dom.js";
import { t } from "../../page/messages.js";
import { playTune } from "../../page/sound.js";
import { Failure } from "./api.js";
import { overview, refresh } from "./overview.js";

export const OFFER_KEY = "+";

/**
 * @param {import("../../page/sound.js").Mood} mood
 * @param {string} verdict
 * @param {string} subject
 */
export function answer(mood, verdict, subject, detail = "") {
  showAnswer(mood, verdict, subject, detail);
  if (!overview?.settings.silent) playTune(mood);
}

/** Takes the last answer away, since it is not the answer to what is coming in. */
export function listen() {
  if (panel.dataset.mood === "idle") return;
  answer("idle", t("answer.reading"), "", t("answer.not_yet"));
  panel.dataset.listening = "yes";
}

/** What was coming in has turned out to be no scan. */
export function stopListening() {
  if (panel.dataset.listening) answer("idle", t("answer.ready"), t("answer.next"));
}

/**
 * Says that something has changed only if it has.
 * @param {boolean} changed
 * @param {string} verdict
 * @param {string} subject
 */
export function answerChange(changed, verdict, subject, detail = t("answer.undoable")) {
  if (changed) answer("idle", verdict, subject, detail);
  else answer("idle", t("answer.unchanged"), subject);
}

/**
 * Does something outside a panel, and answers if it fails.
 * @param {() => Promise<unknown> | void} action
 */
export async function attempt(action) {
  try {
    await action();
  } catch (error) {
    answer("bad", t("answer.not_done"), "", Failure.of(error).message);
  }
  await refresh();
}

/**
 * Adds a button to the answer. The first has a key.
 * @param {string} text
 * @param {() => void} action
 */
export function offer(text, action) {
  const made = Object.assign(button(text, action), { className: "" });
  if (!hasOffer()) made.append(" ", element("kbd", OFFER_KEY));
  offers.append(made);
}

export function hasOffer() {
  return offers.childElementCount > 0;
}

export function acceptOffer() {
  offers.querySelector("button")?.click();
}
