// The list, as the browser keeps it.

import { find } from "../../page/dom.js";
import { isLasting, memory } from "../../page/memory.js";

/** @import { Message, Named } from "../package/reader.js" */
/**
 * @typedef {Named & {count: number}} Row
 * @typedef {object} Note something that has not been counted
 * @property {string} id a picture's fingerprint, a number, or something random
 * @property {string} name
 * @property {Message[]} reasons
 * @property {Named[]} offers the numbers that a person may count for it
 * @property {boolean} [hasSeveral] whether more than one of them may be right
 * @property {boolean} [hasMore] whether a barcode beside them could not be read
 * @property {number} [copies] how often it has been shown, if it is a number
 * @property {number} [bytes] the size of a file that has no fingerprint
 * @typedef {object} Pile
 * @property {string} location
 * @property {Row[]} rows the latest first
 * @property {Note[]} notes
 * @property {Record<string, string[]>} pictures the numbers counted from each, by its fingerprint
 * @property {Pile} [earlier] the list before this one
 */

const KEY = "ismn-pile";
export const MAX_COUNT = 9999;

const forgetful = find("#forgetful", HTMLElement);
/** @type {(() => void)[]} */
const listeners = [];
/**
 * The list, for as long as the browser refuses to store it.
 * @type {Pile | null}
 */
let unsaved = null;

/** @returns {Pile} */
export function emptyPile() {
  return { location: "", rows: [], notes: [], pictures: {} };
}

/** @returns {Pile} */
export function pile() {
  try {
    return unsaved ?? { ...emptyPile(), ...JSON.parse(memory.getItem(KEY) ?? "{}") };
  } catch {
    return emptyPile();
  }
}

/**
 * @template T
 * @param {(pile: Pile) => T} edit
 */
export function change(edit) {
  const changed = pile();
  const result = edit(changed);
  try {
    memory.setItem(KEY, JSON.stringify(changed));
    unsaved = null;
  } catch {
    unsaved = changed;
  }
  notify();
  return result;
}

/** Whether the list would outlast the page. */
export function isKept() {
  return isLasting && !unsaved;
}

export function notify() {
  forgetful.hidden = isKept();
  for (const listener of listeners) listener();
}

/** @param {() => void} listener */
export function onChange(listener) {
  listeners.push(listener);
}

/**
 * @param {Pile} pile
 * @param {string} ean
 */
export function countOf({ rows }, ean) {
  return rows.find((row) => row.ean === ean)?.count ?? 0;
}

/**
 * Counts some copies, and gives how many there are now.
 * @param {Pile} pile
 * @param {Named} number
 */
export function addCopies(pile, number, copies = 1) {
  const count = Math.min(MAX_COUNT, countOf(pile, number.ean) + copies);
  pile.rows = [{ ...number, count }, ...pile.rows.filter(({ ean }) => ean !== number.ean)];
  return count;
}

/**
 * A row stays at 0, so that a slip can be put right.
 * @param {Pile} pile
 * @param {string} ean
 * @param {number} count
 */
export function setCount({ rows }, ean, count) {
  for (const row of rows) if (row.ean === ean) row.count = Math.max(0, Math.min(MAX_COUNT, count));
}

/**
 * @param {Pile} pile
 * @param {string} id
 */
export function dropNote(pile, id) {
  pile.notes = pile.notes.filter((note) => note.id !== id);
}

/**
 * @param {Pile} pile
 * @param {Note} note
 */
export function putNote(pile, note) {
  dropNote(pile, note.id);
  pile.notes.unshift(note);
}
