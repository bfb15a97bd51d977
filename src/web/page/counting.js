// Counts a number that was shown, typed or confirmed, and answers.

import { offers, showAnswer } from "../../page/answer.js";
import { button } from "../../page/dom.js";
import { inWords, t } from "../../page/messages.js";
import { playTune } from "../../page/sound.js";
import { addCopies, change, countOf, dropNote, pile, putNote, setCount } from "./store.js";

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
 * Counts one of a note's offers, unless that has been done.
 * @param {string} id
 * @param {Named} number
 */
export function accept(id, number) {
  const count = change((pile) => {
    const note = pile.notes.find((note) => note.id === id);
    if (!note?.offers.some(({ ean }) => ean === number.ean)) return 0;
    note.offers = note.offers.filter(({ ean }) => note.hasSeveral && ean !== number.ean);
    if (note.offers.length === 0 && !note.hasMore) dropNote(pile, id);
    if (!note.copies) (pile.pictures[id] ??= []).push(number.ean);
    return addCopies(pile, number, note.copies);
  });
  if (count) answerCount(number, count);
}

/**
 * Changes how often a number that is no ISMN has been shown without being counted.
 * @param {Named} number
 * @param {number} more
 */
function noteShowings(number, more) {
  const { ean: id, name } = number;
  return change((pile) => {
    const copies = (pile.notes.find((note) => note.id === id)?.copies ?? 0) + more;
    const reasons = [{ code: "pile.shown", values: { count: copies } }];
    if (copies > 0) putNote(pile, { id, name, reasons, offers: [number], copies });
    else dropNote(pile, id);
    return inWords(reasons);
  });
}

/**
 * Counts a number. One that is no ISMN waits until the person has put it on the list.
 * @param {Named} number
 * @returns {() => void} a function that takes it back
 */
export function take(number) {
  const { ean, name } = number;
  const uncount = () => change((pile) => setCount(pile, ean, countOf(pile, ean) - 1));
  if (number.is_ismn || countOf(pile(), ean) > 0) {
    const count = change((pile) => addCopies(pile, number));
    answerCount(number, count);
    return uncount;
  }
  answer("other", t("pile.open"), name, noteShowings(number, 1));
  const count = button(t("pile.count_it"), () => accept(ean, number));
  offers.append(Object.assign(count, { className: "" }));
  // The person may have counted it meanwhile.
  return () => (pile().notes.some(({ id }) => id === ean) ? noteShowings(number, -1) : uncount());
}
