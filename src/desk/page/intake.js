// Takes in numbers and labels, and says what became of each.

import { answer, endWait, latest, offer, saving, setWork, wait } from "./answer.js";
import * as api from "./api.js";
import { find, setText, when } from "./dom.js";
import { later, showLater } from "./later.js";
import { refresh } from "./overview.js";
import { closePanel, Panel } from "./panels.js";
import { memory, Shelf, watch } from "./store.js";
import { againstHoldings, againstOrder, copies, name } from "./words.js";

/** @type {Record<string, string>} */
const REFUSALS = {
  isbn: "Not an ISMN",
  prefix: "Not an ISMN",
  item: "Label refused",
  copies: "Not counted",
};

const batch = find("#batch", HTMLInputElement);
const unnumbered = new Panel("#unnumbered");

/**
 * Scans that the desk has not acknowledged. Their tokens make it safe to send them again.
 * @type {Shelf<api.Scan>}
 */
const unsaved = new Shelf("unsaved");
/** The tokens that are on their way from this tab. */
const sending = new Set();
/** Scans go one after another, so that their answers come in order. */
let queue = Promise.resolve(true);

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

/** @param {api.Receipt} receipt */
export function announce({ outcome, entry, first_time, order, owned }) {
  const mood = owned || (order && order.received > order.ordered) ? "again" : "new";
  const standing = againstOrder(order) + againstHoldings(owned);
  const count = copies(entry.copies);
  if (outcome === "labelled") {
    answer("new", "Label attached", entry.item, `Saved on ${name(entry)}.`);
  } else if (outcome === "counted") {
    const total = entry.ean ? `, making ${count}` : "";
    answer(mood, "Set counted", name(entry), `Saved${total}.${standing}`);
  } else if (outcome === "new") {
    answer(mood, owned ? "Already owned" : "New", name(entry), `Saved.${standing}`);
  } else {
    const what =
      outcome === "duplicate"
        ? `Saved as another copy, making ${count}. For a set of 40, type x40.`
        : `Saved before and not counted again: ${count}.`;
    const detail = `${what} The first came ${when(first_time)}.${standing}`;
    answer("again", "Already taken in", name(entry), detail);
  }
  setWork(entry);
}

/**
 * @param {api.Scan} scan
 * @param {api.Failure} failure
 */
function refuse(scan, { kind, message }) {
  const isForeign = kind === "isbn" || kind === "prefix";
  const verdict = REFUSALS[kind] ?? "Invalid";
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
  saving(subject(scan));
  // A label can go only to the copy that is named as it is sent, however late it arrives.
  scan.after ??= latest;
  unsaved.put(scan.token, scan);
  const result = await api.add(scan).catch(api.Failure.of);
  const isFailure = result instanceof api.Failure;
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
    announce(result);
    if (result.outcome !== "repeat") wait(scan.token, result);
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
  return enqueue(newScan(details));
}

/** @param {string} [token] */
export function isUnsaved(token = "") {
  return unsaved.get(token) !== undefined;
}

/**
 * Forgets a scan that waits to be saved or kept.
 * @param {string} token
 */
export function withdraw(token) {
  unsaved.remove(token);
  later.remove(token);
}

/** Starts showing what is unsaved, once it is known which log is open. */
export function start() {
  // The first release kept one list for all logs.
  for (const scan of JSON.parse(memory.getItem("unsaved") ?? "[]")) unsaved.put(scan.token, scan);
  memory.removeItem("unsaved");
  watch(showUnsaved);
  showLater(keep);
}

find("#save-again", HTMLElement).addEventListener("click", () => {
  endWait();
  for (const [, scan] of unsaved.all()) void enqueue(scan);
});
find("#discard", HTMLElement).addEventListener("click", () => unsaved.clear());

unnumbered.onClick("#no-number", () => unnumbered.open());
unnumbered.onSubmit(() => {
  const [title, publisher_number] = ["title", "publisher_number"].map((key) =>
    unnumbered.input(key).value.trim(),
  );
  if (!title && !publisher_number) return unnumbered.complain("Give one of them at least.");
  void take({ keep: true, title, publisher_number });
  find("form", HTMLFormElement, unnumbered.dialog).reset();
  closePanel();
});
