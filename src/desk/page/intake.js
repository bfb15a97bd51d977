// Sends numbers, counts and labels to the desk, and holds on to those that it has not acknowledged.

import { button, element, find } from "../../page/dom.js";
import { memory } from "../../page/memory.js";
import { t } from "../../page/messages.js";
import { announce, announceFind } from "./announce.js";
import { answer, answerChange, attempt, offer } from "./answer.js";
import * as api from "./api.js";
import { cardDrawn, choose, onCard, play } from "./card.js";
import { destination } from "./destination.js";
import { beginDraft } from "./drafts.js";
import { later } from "./later.js";
import { overview, refresh } from "./overview.js";
import { Shelf, watch } from "./store.js";

/** @type {Record<string, string>} */
const REFUSALS = {
  isbn: "refusal.foreign",
  prefix: "refusal.foreign",
  unnumbered: "refusal.foreign",
  item: "refusal.label",
  full: "refusal.label",
  copies: "refusal.count",
  bare_count: "refusal.count",
  count_form: "refusal.count",
  card: "refusal.card",
  several: "refusal.several",
};

/**
 * Scans that the desk has not acknowledged. Their tokens make it safe to send them again.
 * @type {Shelf<api.Scan>}
 */
const unsaved = new Shelf("unsaved");
/** The tokens that are on their way from this tab. */
const sending = new Set();
/** @type {Promise<unknown>} */
let queue = Promise.resolve();

/**
 * Does things one after another, so that their answers and their steps come in order.
 * @template T
 * @param {() => Promise<T>} action
 */
export function inTurn(action) {
  const done = queue.then(action);
  queue = done.catch(api.Failure.of);
  return done;
}

/** @param {api.Scan} scan */
function subject(scan) {
  return scan.number || scan.publisher_number || scan.title || "";
}

function stuck() {
  return unsaved.all().filter(([token]) => !sending.has(token));
}

/**
 * Ends a scan's wait, and tells those that follow it what they act on.
 * @param {import("./turn.js").Input & {token: string}} input
 */
function settle(input) {
  const { pass } = play(input);
  for (const [token, scan] of unsaved.all()) {
    if (scan.after === pass?.after) unsaved.put(token, { ...scan, after: undefined, on: pass?.on });
  }
  unsaved.remove(input.token);
}

function showUnsaved() {
  const lines = stuck().map(([token, scan]) => {
    const discard = button(t("unsaved.discard"), () => settle({ kind: "discarded", token }));
    return element("li", subject(scan), " ", discard);
  });
  find("#unsaved", HTMLElement).hidden = lines.length === 0;
  find("#unsaved-list", HTMLElement).replaceChildren(...lines);
}

/**
 * @param {api.Scan} scan
 * @param {number} lot
 */
async function addNumber({ number, token }, lot) {
  /** @type {api.Card | null} */
  const card = await api.ask(`lots/${lot}`);
  if (!card) throw new api.Failure("changed", { code: "title.gone" });
  await api.ask(`titles/${card.title.title_id}`, { method: "PATCH", json: { add_number: number } });
  later.remove(token);
  answerChange(true, t("title.number_added"), number);
  await choose({ lot });
}

/**
 * @param {api.Scan} scan
 * @param {api.Failure} failure
 */
function refuse(scan, { kind, message: reason }) {
  const [text, lot] = [subject(scan), scan.on?.lot];
  if (kind === "unnumbered" && !scan.is_stock && !onCard()) return beginDraft(text);
  const isForeign = kind === "isbn" || kind === "prefix";
  const verdict = t(REFUSALS[kind] ?? "refusal.invalid");
  answer(isForeign ? "other" : "bad", verdict, text, t("refusal.detail", { reason }));
  const key = REFUSALS[kind] === "refusal.count" ? `count ${lot}` : scan.token;
  later.put(key, { text: `${text}: ${reason}`, keepable: isForeign ? scan : undefined });
  if (isForeign) offer(t("refusal.keep"), () => keep(scan));
  if (isForeign && lot) offer(t("refusal.add_number"), () => attempt(() => addNumber(scan, lot)));
  if (kind === "bare_count" && (lot || scan.on?.subject)) {
    const count = () => take({ number: `x${text}`, keyed: true, on: scan.on });
    offer(t("refusal.use_count"), count);
  }
}

/** @param {api.Scan} scan */
async function post(scan) {
  if (!overview) await refresh();
  if (scan.is_stock ?? (scan.on !== undefined && overview?.stock)) {
    /** @type {api.Found} */
    const row = await api.ask("stock/finds", { json: { ...scan, subject: scan.on?.subject } });
    return { on: { subject: row.subject }, tell: () => announceFind(row) };
  }
  /** @type {api.Receipt} */
  const receipt = await api.ask("entries", { json: { ...scan, lot: scan.on?.lot ?? scan.lot } });
  if (receipt.outcome === "counted") later.remove(`count ${receipt.lot?.lot}`);
  const tell = () => {
    const waiting = t("unsaved.warning");
    announce(receipt, stuck().length > 0 ? waiting : "");
    if (receipt.outcome === "resumed")
      offer(t("receipt.another"), () => take({ number: scan.number, keyed: true, another: true }));
  };
  return { on: receipt.lot && { lot: receipt.lot.lot }, tell };
}

/**
 * Gives whether it was saved.
 * @param {string} token
 */
async function send(token) {
  const scan = unsaved.get(token);
  // Another tab may have sent it.
  if (!scan) return sending.delete(token);
  answer("idle", t("answer.saving"), subject(scan));
  const result = await post(scan).catch(api.Failure.of);
  sending.delete(token);
  if (!(result instanceof api.Failure)) {
    settle({ kind: "saved", token, on: result.on });
    later.remove(token);
    await cardDrawn();
    result.tell();
    void refresh();
    return true;
  }
  const isWaiting = result.kind === "card" && isUnsaved(scan.after);
  if (result.isBreakdown || isWaiting) {
    play({ kind: "unsaved", token });
    const detail = isWaiting ? t("unsaved.follows") : result.message;
    answer("bad", t("unsaved.verdict"), subject(scan), detail);
    showUnsaved();
  } else {
    settle({ kind: "refused", token, on: scan.on ?? null, refusal: result.kind });
    refuse(scan, result);
  }
  return false;
}

/** @param {api.Scan} scan */
function enqueue(scan) {
  sending.add(scan.token);
  unsaved.put(scan.token, scan);
  return inTurn(() => send(scan.token));
}

/** @param {api.Scan} scan */
export function keep(scan) {
  void take({ ...scan, keep: true, on: null });
}

/**
 * @param {Partial<api.Scan>} details
 * @returns {api.Scan}
 */
export function newScan(details) {
  const is_stock = overview ? Boolean(overview.stock) : undefined;
  return {
    number: "",
    source: "typed",
    ...destination(),
    is_stock,
    token: crypto.randomUUID(),
    ...details,
  };
}

/**
 * Takes in a score, a count or a label, and gives whether it was saved.
 * @param {Partial<api.Scan>} details it acts on the card, unless it has an `on` of its own
 */
export async function take(details) {
  const scan = newScan(details);
  if (sending.has(scan.token)) return false;
  const { send } = play({ kind: "keys", token: scan.token });
  return enqueue(scan.on === undefined ? { ...scan, ...send } : scan);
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
  if (isUnsaved(token)) settle({ kind: "discarded", token });
  later.remove(token);
}

/** Starts showing what is unsaved, once it is known which log is open. */
export function start() {
  // The first release kept one list for all logs.
  for (const scan of JSON.parse(memory.getItem("unsaved") ?? "[]")) unsaved.put(scan.token, scan);
  memory.removeItem("unsaved");
  watch(showUnsaved);
}

find("#save-again", HTMLElement).addEventListener("click", () => {
  for (const [token, scan] of stuck()) {
    play({ kind: "resent", token });
    void enqueue(scan);
  }
});
