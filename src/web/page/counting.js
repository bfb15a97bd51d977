// Counts a number that was shown, typed or confirmed, and answers.

import { offers, showAnswer } from "../../page/answer.js";
import { button } from "../../page/dom.js";
import { t } from "../../page/messages.js";
import { playTune } from "../../page/sound.js";
import { addCopy, change, countOf, dropNote, pile, putNote, setCount } from "./store.js";

/** @import { Named } from "../package/reader.js" */

/**
 * @param {import("../../page/sound.js").Mood} mood
 * @param {string} verdict
 * @param {string} subject
 */
export function answer(mood, verdict, subject, detail = "") {
  showAnswer(mood, verdict, subject, detail);
  playTune(mood);
}

/**
 * @param {Named} number
 * @param {number} count
 */
export function answerCount({ name }, count) {
  if (count === 1) answer("new", t("pile.counted"), name);
  else answer("again", t("pile.copy", { count }), name);
}

/**
 * Counts one of a note's offers, unless another click or tab has done so.
 * @param {string} id
 * @param {Named} number
 */
export function accept(id, number) {
  const count = change((pile) => {
    const note = pile.notes.find((note) => note.id === id);
    if (!note?.offers.some(({ ean }) => ean === number.ean)) return 0;
    note.offers = note.offers.filter(({ ean }) => ean !== number.ean);
    if (note.offers.length === 0) dropNote(pile, id);
    if (id !== number.ean) (pile.pictures[id] ??= []).push(number.ean);
    return addCopy(pile, number);
  });
  if (count) answerCount(number, count);
}

/**
 * Another kind of number is counted only once the person has put it on the list. Gives whether
 * this one was counted.
 * @param {Named} number
 */
export function take(number) {
  const { ean, name } = number;
  if (number.is_ismn || countOf(pile(), ean) > 0) {
    const count = change((pile) => addCopy(pile, number));
    answerCount(number, count);
    return true;
  }
  const reasons = [{ code: "pile.no_ismn", values: {} }];
  change((pile) => putNote(pile, { id: ean, name, reasons, offers: [number] }));
  answer("other", t("pile.open"), name, t(reasons[0].code));
  const count = button(t("pile.count_it"), () => accept(ean, number));
  offers.append(Object.assign(count, { className: "" }));
  return false;
}

/**
 * Takes back a number that has turned out to stand beside an ISMN.
 * @param {string} ean
 */
export function withdraw(ean) {
  change((pile) => {
    if (pile.notes.some(({ id }) => id === ean)) dropNote(pile, ean);
    else setCount(pile, ean, countOf(pile, ean) - 1);
  });
}
