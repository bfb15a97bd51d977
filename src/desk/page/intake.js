// Takes in numbers and labels, and says what became of each.

import { answer, offer, setWork } from "./answer.js";
import * as api from "./api.js";
import { counted, find, setText, when } from "./dom.js";
import { later, showLater } from "./later.js";
import { refresh, remember } from "./list.js";
import { name } from "./row.js";
import { Shelf, watch } from "./store.js";

const batch = find("#batch", HTMLInputElement);
const labelsOn = find("#labels", HTMLInputElement);
const example = find("#label-example", HTMLInputElement);

/**
 * Scans that the desk has not acknowledged. Their tokens make it safe to send them again.
 * @type {Shelf<api.Scan>}
 */
const unsaved = new Shelf("unsaved");
/** The tokens that are on their way from this tab. */
const sending = new Set();
/** Scans go one after another, so that their answers come in order. */
let queue = Promise.resolve(true);
/** The token of the score that a label would belong to. */
let lastScore = "";

/** @param {api.Scan} scan */
function subject(scan) {
  return scan.number || scan.publisher_number || scan.title || "";
}

function showUnsaved() {
  const stuck = unsaved.all().filter(([token]) => !sending.has(token));
  find("#unsaved", HTMLElement).hidden = stuck.length === 0;
  setText(
    find("#unsaved-text", HTMLElement),
    `Not saved: ${stuck.map(([, scan]) => subject(scan)).join(", ")}`,
  );
}

/** @param {api.Receipt["order"]} order */
function againstOrder(order) {
  if (!order) return "";
  if (order.ordered === 0) return " Not ordered.";
  const count = `${order.received} of ${order.ordered}`;
  return order.received > order.ordered ? ` More than ordered: ${count}.` : ` Ordered: ${count}.`;
}

/** @param {api.Receipt} receipt */
export function announce({ outcome, entry, first_time, order }) {
  const next = labelsOn.checked && !entry.item && entry.source !== "file" ? " Now its label." : "";
  const isAmiss = order && order.received > order.ordered;
  const copies = counted(entry.copies, "copy", "copies");
  if (outcome === "new" || outcome === "duplicate") remember(entry, true);
  if (outcome === "labelled") {
    answer("new", "Label attached", entry.item, `Saved on ${name(entry)}.`);
  } else if (outcome === "new") {
    answer(isAmiss ? "again" : "new", "New", name(entry), `Saved.${againstOrder(order)}${next}`);
  } else {
    const what =
      outcome === "duplicate"
        ? `Saved as another copy, making ${copies}.`
        : `Saved before and not counted again: ${copies}.`;
    answer(
      "again",
      "Already taken in",
      name(entry),
      `${what} The first came ${when(first_time)}.${againstOrder(order)}${next}`,
    );
  }
  setWork(entry);
}

/**
 * @param {api.Scan} scan
 * @param {api.Failure} failure
 */
function refuse(scan, { kind, message }) {
  const isForeign = kind === "isbn" || kind === "prefix";
  const verdict = isForeign ? "Not an ISMN" : kind === "item" ? "Label refused" : "Invalid";
  answer(isForeign ? "other" : "bad", verdict, subject(scan), `${message}. Nothing was saved.`);
  later.put(scan.token, {
    text: `${subject(scan)}: ${message}`,
    keepable: isForeign ? scan : undefined,
  });
  if (isForeign) offer(() => keep(scan));
}

/**
 * Gives whether it was saved.
 * @param {api.Scan} scan
 */
async function send(scan) {
  answer("idle", "Saving…", subject(scan), "");
  // Whether this is a score or its label shows only in the answer, so what came before is asked now.
  if (scan.labels)
    scan.labels = { example: example.value.trim(), after: scan.labels.after || lastScore };
  unsaved.put(scan.token, scan);
  const result = await api.add(scan).catch(api.Failure.of);
  const isFailure = result instanceof api.Failure;
  const isLabel = isFailure ? result.kind === "item" : result.outcome === "labelled";
  if (!isLabel) lastScore = scan.token;
  sending.delete(scan.token);
  if (isFailure && result.isBreakdown) {
    answer("bad", "NOT SAVED", subject(scan), result.message);
    showUnsaved();
    return false;
  }
  if (isFailure) {
    refuse(scan, result);
  } else {
    later.remove(scan.token);
    if (isLabel && !example.value) {
      example.value = result.entry.item;
      example.dispatchEvent(new Event("input"));
    }
    announce(result);
    void refresh();
  }
  unsaved.remove(scan.token);
  return !isFailure;
}

/** @param {api.Scan} scan */
function enqueue(scan) {
  if (sending.has(scan.token)) return queue;
  sending.add(scan.token);
  unsaved.put(scan.token, scan);
  return (queue = queue.then(() => send(scan)));
}

/** @param {api.Scan} scan */
function keep(scan) {
  void enqueue({ ...scan, keep: true });
}

/** @param {Partial<api.Scan>} details */
export function newScan(details) {
  return {
    number: "",
    source: "typed",
    batch: batch.value,
    token: crypto.randomUUID(),
    ...details,
  };
}

/**
 * Takes in a score or a label, and gives whether it was saved.
 * @param {Partial<api.Scan>} details
 */
export function take(details) {
  const labels = labelsOn.checked && details.keyed ? { example: "", after: "" } : undefined;
  return enqueue(newScan({ ...details, labels }));
}

/** After this, a label has no score to go to until the next is scanned. */
export function forgetLastScore() {
  lastScore = "";
}

/** Starts showing what is unsaved, once it is known which log is open. */
export function start() {
  // The first release kept one list for all logs.
  for (const scan of JSON.parse(localStorage.getItem("unsaved") ?? "[]"))
    unsaved.put(scan.token, scan);
  localStorage.removeItem("unsaved");
  watch(showUnsaved);
  showLater(keep);
}

find("#save-again", HTMLElement).addEventListener("click", () => {
  for (const [, scan] of unsaved.all()) void enqueue(scan);
});
find("#discard", HTMLElement).addEventListener("click", () => unsaved.clear());
