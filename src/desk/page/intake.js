// Takes in numbers and labels, and says what became of each.

import { answer, offer, saving } from "./answer.js";
import * as api from "./api.js";
import { card, countField, destination, showCard } from "./card.js";
import { countIn, find, setText } from "../../page/dom.js";
import { when } from "../../page/messages.js";
import { later, showLater } from "./later.js";
import { refresh } from "./overview.js";
import { memory } from "../../page/memory.js";
import { Shelf, watch } from "./store.js";
import { againstHoldings, againstOrder, copies, name } from "./words.js";

/** @type {Record<string, string>} */
const REFUSALS = {
  isbn: "Not an ISMN",
  prefix: "Not an ISMN",
  item: "Label refused",
  copies: "Not counted",
  card: "No score on the card",
  several: "Several numbers",
  unnumbered: "Not an ISMN",
};

/**
 * Scans that the desk has not acknowledged. Their tokens make it safe to send them again.
 * @type {Shelf<api.Scan>}
 */
const unsaved = new Shelf("unsaved");
/** The tokens that are on their way from this tab. */
const sending = new Set();
/** Scans go one after another, so that their answers come in order. */
let queue = Promise.resolve(true);
/** The token of the scan that could not be saved, until another has been answered. */
let unsavedScore = "";

/** @param {api.Scan} scan */
function subject(scan) {
  return scan.number || scan.publisher_number || scan.title || "";
}

function stuck() {
  return unsaved.all().filter(([token]) => !sending.has(token));
}

function showUnsaved() {
  find("#unsaved", HTMLElement).hidden = stuck().length === 0;
  setText(
    find("#unsaved-text", HTMLElement),
    `Not saved: ${stuck()
      .map(([, scan]) => subject(scan))
      .join(", ")}`,
  );
}

/** @param {api.Receipt} receipt */
export function announce({ outcome, entry, first_time, order, owned, lot, former_count }) {
  const mood = owned || (order && order.received > order.ordered) ? "again" : "new";
  const waiting =
    stuck().length > 0
      ? " Earlier scans still wait in the red bar: if this was one of them, discard it there."
      : "";
  const standing = againstOrder(order) + againstHoldings(owned) + waiting;
  const count = copies(entry.copies);
  showCard(lot);
  if (outcome === "labelled") {
    answer("new", "Label attached", entry.item, `Saved on ${name(entry)}.`);
  } else if (outcome === "known") {
    answer("again", "Label read twice", entry.item, "It is attached already. Scan the next label.");
  } else if (outcome === "counted") {
    const former =
      former_count > 1 && former_count !== lot?.count ? `, instead of ${former_count}` : "";
    answer(
      mood,
      "Set counted",
      name(entry),
      `Saved: ${copies(lot?.count ?? 0)}${former}.${standing}`,
    );
  } else if (outcome === "new") {
    answer(
      waiting ? "again" : mood,
      owned ? "Already owned" : "New",
      name(entry),
      `Saved.${standing}`,
    );
  } else {
    const what =
      outcome === "duplicate"
        ? `Saved, making ${count}.`
        : `Saved before and not counted again: ${count}.`;
    answer(
      "again",
      "Already taken in",
      name(entry),
      `${what} The first came ${when(first_time)}.${standing}`,
    );
  }
}

/**
 * @param {api.Scan} scan
 * @param {api.Failure} failure
 */
function refuse(scan, { kind, message }) {
  const isForeign = kind === "isbn" || kind === "prefix";
  const mood = isForeign || kind === "unnumbered" ? "other" : "bad";
  // It may have been another score, whose label must not land on the one before it.
  if (kind !== "item" && kind !== "copies") showCard(null);
  answer(mood, REFUSALS[kind] ?? "Invalid", subject(scan), `${message}. Nothing was saved.`);
  later.put(kind === "copies" ? `count ${scan.lot}` : scan.token, {
    text: `${subject(scan)}: ${message}`,
    keepable: isForeign ? scan : undefined,
  });
  if (isForeign) offer("Keep it anyway", () => keep(scan));
  if (kind === "unnumbered")
    offer("Enter it under No barcode", () =>
      dispatchEvent(new CustomEvent("unnumbered", { detail: scan })),
    );
}

/**
 * Gives whether it was saved.
 * @param {api.Scan} scan
 */
async function send(scan) {
  saving(subject(scan));
  // A count or a label acts on the card that is shown as it is first sent, however late it arrives.
  // One that follows an unsaved score waits for that score's card.
  scan.lot ??= card?.lot ?? (unsaved.get(unsavedScore) ? undefined : 0);
  unsaved.put(scan.token, scan);
  const result = await api.add(scan).catch(api.Failure.of);
  const isFailure = result instanceof api.Failure;
  const isWaiting = isFailure && result.kind === "card" && scan.lot === undefined;
  sending.delete(scan.token);
  if (isFailure && (result.isBreakdown || isWaiting)) {
    if (scan.lot !== undefined) unsavedScore = scan.token;
    showCard(null);
    answer(
      "bad",
      "NOT SAVED",
      subject(scan),
      isWaiting ? "It waits with its score: choose Save now." : result.message,
    );
    showUnsaved();
    return false;
  }
  unsaved.remove(scan.token);
  unsavedScore = "";
  if (isFailure) {
    refuse(scan, result);
  } else {
    later.remove(result.outcome === "counted" ? `count ${scan.lot}` : scan.token);
    announce(result);
    void refresh();
  }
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
    ...destination(),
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
  showCard(null);
  for (const [, scan] of unsaved.all()) void enqueue(scan);
});
find("#discard", HTMLElement).addEventListener("click", () => unsaved.clear());

countField.addEventListener("focus", () => countField.select());
countField.addEventListener("blur", () => {
  if (card && countField.value !== String(card.count))
    void take({ number: `x${countIn(countField)}`, keyed: true, lot: card.lot });
});
