// Takes in dropped photos and PDFs.

import { inWords, t } from "../../page/messages.js";
import { announce } from "./announce.js";
import { answer, offer } from "./answer.js";
import * as api from "./api.js";
import { choose, clearCard, onCard } from "./card.js";
import { destination } from "./destination.js";
import { keep, newScan } from "./intake.js";
import { later } from "./later.js";
import { refresh } from "./overview.js";
import { sentences } from "./words.js";

/** @typedef {{name: string, ean: string}} Offer */
/**
 * @typedef {object} Result
 * @property {api.Receipt[]} receipts
 * @property {string} problem
 * @property {string} verdict its code
 * @property {Offer[]} [offers]
 * @property {string} [origin]
 */

const NOT_SAVED = "unsaved.verdict";

let files = Promise.resolve();
/**
 * The names of the dropped files that have had no answer yet.
 * @type {string[]}
 */
const waiting = [];

/**
 * @param {File} body
 * @param {ReturnType<typeof destination>} place
 * @returns {Promise<Result>}
 */
async function read(body, place) {
  const start = await body
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => null);
  if (!start?.byteLength) throw new api.Failure("file", { code: "files.folder" });
  const query = { name: body.name, ...place };
  /** @type {{receipts: api.Receipt[], problems: import("../../page/messages.js").Message[], unsettled: Offer[], others: Offer[], printed: Offer[], origin: string}} */
  const { receipts, problems, unsettled, others, printed, origin } = await api.ask("files", {
    query,
    body,
    patience: api.LONG_PATIENCE_MS,
  });
  const faults = problems.map(inWords);
  if (unsettled.length > 0) {
    const advice = t("files.check_unsettled");
    const problem = [...faults, advice].join("; ");
    return { receipts, problem, verdict: "files.unsettled", offers: unsettled, origin };
  }
  if (printed.length > 0) {
    const offers = printed.map(({ ean, name }) => ({ ean, name: t("files.in_print", { name }) }));
    const problem = [t("files.check_printed"), ...faults].join("; ");
    return { receipts, problem, verdict: "files.printed", offers: [...offers, ...others], origin };
  }
  if (faults.length > 0 || receipts.length > 0)
    return { receipts, problem: faults.join("; "), verdict: "files.unreadable" };
  if (others.length === 0)
    return { receipts, problem: t("files.none_found"), verdict: "files.no_barcode" };
  const problem = t("files.only", { names: others.map((other) => other.name) });
  return { receipts, problem, verdict: "refusal.foreign", offers: others, origin };
}

/**
 * @param {unknown} error
 * @returns {Result}
 */
function failed(error) {
  const { message, isBreakdown } = api.Failure.of(error);
  return { receipts: [], problem: message, verdict: isBreakdown ? NOT_SAVED : "files.unreadable" };
}

/**
 * Notes what is wrong with a file, and gives the numbers in it that can be kept.
 * @param {string} file
 * @param {Result} result
 * @param {ReturnType<typeof destination>} place
 */
function note(file, { problem, offers, origin }, place) {
  if (problem && !offers) later.put(crypto.randomUUID(), { text: `${file}: ${problem}` });
  return (offers ?? []).map(({ name, ean }) => {
    const token = `${origin} ${ean}`;
    const keepable = newScan({ number: ean, source: "file", file, origin, token, ...place });
    later.put(token, { text: t("files.has", { file, name }), keepable });
    return keepable;
  });
}

/** @param {(Result & {name: string, keepable: api.Scan[]})[]} results */
function sumUp(results) {
  const receipts = results.flatMap((result) => result.receipts);
  const faulty = results.filter((result) => result.problem);
  if (receipts.length === 1 && faulty.length === 0) {
    const [{ lot }] = receipts;
    if (lot && !onCard()?.draft) void choose({ lot: lot.lot });
    return announce(receipts[0]);
  }
  const saved = receipts.filter((receipt) => receipt.outcome !== "repeat");
  const worst =
    faulty.find((result) => result.verdict === NOT_SAVED) ??
    (results.length === 1 && saved.length === 0 && faulty[0]);
  if (worst) {
    answer(worst.offers ? "other" : "bad", t(worst.verdict), worst.name, worst.problem);
    if (worst.keepable.length === 1) offer(t("refusal.keep"), () => keep(worst.keepable[0]));
    return;
  }
  const fresh = saved.filter((receipt) => receipt.outcome === "new").length;
  const subject =
    results.length === 1 ? results[0].name : t("files.count", { count: results.length });
  const detail = sentences(
    t("files.tally", { fresh, known: receipts.length - fresh }),
    faulty.length && t("files.trouble", { count: faulty.length }),
  );
  const verdict = t("files.saved", { count: saved.length });
  answer(fresh > 0 && faulty.length === 0 ? "new" : "again", verdict, subject, detail);
}

/**
 * @param {File[]} dropped
 * @param {ReturnType<typeof destination>} place
 */
async function readAll(dropped, place) {
  const results = [];
  clearCard();
  for (const [index, file] of dropped.entries()) {
    const progress = t("files.progress", { place: index + 1, count: dropped.length });
    answer("idle", t("answer.reading"), file.name, dropped.length > 1 ? progress : "");
    const result = await read(file, place).catch(failed);
    waiting.shift();
    results.push({ ...result, name: file.name, keepable: note(file.name, result, place) });
    void refresh();
  }
  // A score may have been scanned meanwhile, and the answer is no longer about that.
  if (!onCard()?.draft) clearCard();
  sumUp(results);
}

/** @param {File[]} dropped */
export function takeFiles(dropped) {
  const place = destination();
  waiting.push(...dropped.map((file) => file.name));
  if (dropped.length > 0) files = files.then(() => readAll(dropped, place));
}

addEventListener("pagehide", () => {
  const text = t("files.left", { count: waiting.length, first: waiting[0] });
  if (waiting.length > 0) later.put(crypto.randomUUID(), { text });
});
