// Chosen and dropped pictures. Each is counted, or leaves a note that says why it was not.

import { find } from "../../page/dom.js";
import { inWords, t } from "../../page/messages.js";
import { answer, answerCount } from "./counting.js";
import { addCopies, change, countOf, dropNote, putNote } from "./store.js";
import { isInCharge } from "./tabs.js";
import { Reader } from "./workers.js";

/** @import { Message, Named } from "../package/reader.js" */
/** @import { Note, Pile } from "./store.js" */
/** @import { Judged, Refused } from "./worker.js" */
/** @typedef {{name: string, number?: Named, count?: number, note?: Note}} Outcome */

const REFUSALS = {
  document: "pile.document",
  unopened: "pile.unopened",
  crash: "pile.crash",
  unread: "pile.unread",
};

const progress = find("#progress", HTMLElement);
const reader = new Reader();
/**
 * The pictures that this page has still to read, by the ids of their notes.
 * @type {Map<string, File>}
 */
export const waiting = new Map();

/**
 * The pictures of the notes that this page has made, by their ids. They are too large to store.
 * @type {Map<string, File>}
 */
export const pictures = new Map();

/** @param {string} code */
function because(code) {
  return { code, values: {} };
}

/**
 * @param {Judged} judged
 * @returns {Message[]}
 */
function reasons({ barcodes, printed, problems }) {
  const ismns = barcodes.filter(({ is_ismn }) => is_ismn).length;
  if (ismns > 1) return [because("pile.several"), ...problems];
  if (problems.length > 0) return problems;
  if (printed.length > 0) return [because("pile.printed")];
  if (barcodes.length > 0) return [because("pile.no_ismn")];
  return [because("pile.no_barcode")];
}

/**
 * The same picture counts once, unless its count has been taken back to 0.
 * @param {Pile} pile
 * @param {string} name
 * @param {Judged} judged
 * @returns {Outcome}
 */
function enter(pile, name, judged) {
  const { fingerprint: id, settled, barcodes, printed } = judged;
  const counted = (pile.pictures[id] ?? []).filter((ean) => countOf(pile, ean) > 0);
  const ismns = barcodes.filter(({ is_ismn }) => is_ismn);
  const hasSeveral = ismns.length > 1;
  const all = ismns.length > 0 ? ismns : [...printed, ...barcodes];
  const offers = all.filter(({ ean }) => !counted.includes(ean));
  if (counted.length > 0 && !(hasSeveral && offers.length > 0)) return { name };
  // An ISBN that the person has put on the list stands for its score from then on.
  const isListed = all.length === 1 && barcodes.length === 1 && countOf(pile, all[0].ean) > 0;
  const number = settled ?? (isListed && judged.problems.length === 0 ? all[0] : null);
  if (number) {
    dropNote(pile, id);
    pile.pictures[id] = [number.ean];
    return { name, number, count: addCopies(pile, number) };
  }
  const hasMore = ismns.length > 0 && judged.problems.length > 0;
  const note = { id, name, reasons: reasons(judged), offers, hasSeveral, hasMore };
  putNote(pile, note);
  return { name, note };
}

/**
 * @param {string} id
 * @param {File} file
 * @returns {Promise<Outcome>}
 */
async function read(id, file) {
  const { name, size: bytes } = file;
  /** @type {Judged | Refused | {refusal: "crash"}} */
  const result = await reader.run({ file }).catch(() => ({ refusal: "crash" }));
  waiting.delete(id);
  if (!isInCharge) {
    waiting.clear();
    return { name };
  }
  if ("fingerprint" in result) pictures.set(result.fingerprint, file);
  return change((pile) => {
    dropNote(pile, id);
    if (!("refusal" in result)) return enter(pile, name, result);
    const note = { id, name, bytes, reasons: [because(REFUSALS[result.refusal])], offers: [] };
    putNote(pile, note);
    return { name, note };
  });
}

/** @param {Outcome[]} outcomes */
function report(outcomes) {
  const [{ name, number, count = 0, note }] = outcomes;
  if (outcomes.length === 1) {
    if (number) answerCount(number, count);
    else if (note)
      answer(note.offers.length ? "other" : "bad", t("pile.open"), name, inWords(note.reasons));
    else answer("idle", t("pile.known"), name);
    return;
  }
  const counted = outcomes.filter(({ number }) => number).length;
  const open = outcomes.filter(({ note }) => note).length;
  const known = outcomes.length - counted - open;
  const remarks = [
    open > 0 && t("pile.some_open", { count: open }),
    known > 0 && t("pile.some_known", { count: known }),
  ];
  const subject = t("pile.of_pictures", { count: outcomes.length });
  const verdict = t("pile.some_counted", { count: counted });
  answer(
    open ? "other" : counted ? "new" : "idle",
    verdict,
    subject,
    remarks.filter(Boolean).join(" "),
  );
}

/** @param {File[]} files */
export async function takeFiles(files) {
  if (!isInCharge) return;
  const isReading = waiting.size > 0;
  // Each has its note from the start, so that closing the page cannot lose one in silence.
  change((pile) => {
    for (const file of files) {
      const [{ name, size: bytes }, id] = [file, crypto.getRandomValues(new Uint32Array(2)).join()];
      // A phone gives every photo the same name, so the size has to agree too.
      const isSame = (/** @type {Note} */ note) =>
        note.name === name && note.bytes === bytes && !waiting.has(note.id);
      dropNote(pile, pile.notes.find(isSame)?.id ?? "");
      pile.notes.push({ id, name, bytes, reasons: [because(REFUSALS.unread)], offers: [] });
      waiting.set(id, file);
    }
  });
  if (isReading || files.length === 0) return;
  answer("idle", t("answer.reading"), "");
  const outcomes = [];
  progress.hidden = false;
  for (const [id, file] of waiting) {
    progress.textContent = t("pile.reading", { count: waiting.size });
    outcomes.push(await read(id, file));
  }
  progress.hidden = true;
  if (isInCharge) report(outcomes);
}
