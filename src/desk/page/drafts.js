// What has been typed about a score and is not saved yet. It lasts over a reload.

import { t } from "../../page/messages.js";
import { answer } from "./answer.js";
import { choose } from "./card.js";
import { Shelf } from "./store.js";

/**
 * @typedef {object} Draft
 * @property {{lot: number, id?: number}} [target] its lot, and one copy of that; none for a new title
 * @property {import("./api.js").Entry} [entry] in place of the target, from an earlier release
 * @property {Record<string, string>} amendment
 * @property {string} [count] how many copies it is for, as typed
 */

/** @type {Shelf<Draft>} */
export const drafts = new Shelf("draft");

/**
 * Opens the card for a score without a barcode.
 * @param {string} [text] its publisher's number or its title
 */
export function beginDraft(text = "") {
  const key = crypto.randomUUID();
  // "Psalm 23" has a word in it, and "HN 1234" has none. The card shows which it was taken for.
  const isNumber = /\d/.test(text) && !/\p{Ll}{3}/u.test(text);
  if (text) drafts.put(key, { amendment: { [isNumber ? "publisher_number" : "title"]: text } });
  answer("other", t("draft.verdict"), text, t("draft.advice"));
  void choose({ draft: key });
}
