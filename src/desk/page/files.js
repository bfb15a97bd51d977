// Takes in dropped photos and PDFs.

import { answer } from "./answer.js";
import * as api from "./api.js";
import { destination, showCard } from "./card.js";
import { counted } from "../../page/dom.js";
import { announce, newScan } from "./intake.js";
import { later } from "./later.js";
import { refresh } from "./overview.js";

let files = Promise.resolve();
/**
 * The names of the dropped files that have had no answer yet.
 * @type {string[]}
 */
const waiting = [];

/**
 * Reads one file, and gives its receipts and what is wrong with it.
 * @param {File} file
 * @param {ReturnType<typeof destination>} place
 * @returns {Promise<{receipts: api.Receipt[], problem: string, verdict: string, offers?: api.Offer[], origin?: string}>}
 */
async function read(file, { batch, location, order }) {
  if (
    !(
      await file
        .slice(0, 1)
        .arrayBuffer()
        .catch(() => null)
    )?.byteLength
  )
    return {
      receipts: [],
      problem: "it is a folder or empty; drop the files themselves",
      verdict: "Not read",
    };
  try {
    const place = { batch, location, ...(order ? { order: String(order) } : {}) };
    const { receipts, problems, others, printed, origin } = await api.readFile(file, place);
    if (printed.length > 0) {
      const offers = printed.map(({ ean, name }) => ({ ean, name: `${name} in print` }));
      const advice = "nothing was saved: check the number against the score, and keep it below";
      const problem = [advice, ...problems].join("; ");
      return {
        receipts,
        problem,
        verdict: "Printed number",
        offers: [...offers, ...others],
        origin,
      };
    }
    if (problems.length > 0 || receipts.length > 0)
      return { receipts, problem: problems.join("; "), verdict: "Unreadable" };
    const names = others.map((other) => other.name).join(", ");
    if (names)
      return {
        receipts,
        problem: `it has only ${names}`,
        verdict: "Not an ISMN",
        offers: others,
        origin,
      };
    return { receipts, problem: "no barcode was found", verdict: "No barcode" };
  } catch (error) {
    const failure = api.Failure.of(error);
    return {
      receipts: [],
      problem: failure.message,
      verdict: failure.isBreakdown ? "NOT SAVED" : "Unreadable",
    };
  }
}

/**
 * @param {File[]} dropped
 * @param {ReturnType<typeof destination>} destined
 */
async function readAll(dropped, destined) {
  const results = [];
  showCard(null);
  for (const [place, file] of dropped.entries()) {
    answer(
      "idle",
      "Reading…",
      file.name,
      dropped.length > 1 ? `File ${place + 1} of ${dropped.length}` : "",
    );
    const result = await read(file, destined);
    waiting.shift();
    results.push({ ...result, name: file.name });
    if (result.problem && !result.offers)
      later.put(crypto.randomUUID(), { text: `${file.name}: ${result.problem}` });
    for (const { name, ean } of result.offers ?? []) {
      const keepable = newScan({
        number: ean,
        source: "file",
        file: file.name,
        origin: result.origin,
        ...destined,
      });
      keepable.token = `${result.origin} ${ean}`;
      later.put(keepable.token, { text: `${file.name}: it has ${name}`, keepable });
    }
    void refresh();
  }
  const receipts = results.flatMap((result) => result.receipts);
  const failed = results.filter((result) => result.problem);
  if (receipts.length === 1 && failed.length === 0) return announce(receipts[0]);
  const saved = receipts.filter((receipt) => receipt.outcome !== "repeat");
  const worst =
    failed.find((result) => result.verdict === "NOT SAVED") ??
    (results.length === 1 && saved.length === 0 && failed[0]);
  if (worst)
    return answer(worst.offers ? "other" : "bad", worst.verdict, worst.name, worst.problem);
  const fresh = saved.filter((receipt) => receipt.outcome === "new").length;
  const trouble =
    failed.length > 0 ? ` ${counted(failed.length, "file needs", "files need")} another look.` : "";
  const subject = results.length === 1 ? results[0].name : `${results.length} files`;
  const detail = `${fresh} new, ${receipts.length - fresh} already taken in.${trouble}`;
  answer(
    fresh > 0 && !trouble ? "new" : "again",
    `${counted(saved.length, "copy", "copies")} saved`,
    subject,
    detail,
  );
}

/** @param {File[]} dropped */
export function takeFiles(dropped) {
  const destined = destination();
  waiting.push(...dropped.map((file) => file.name));
  if (dropped.length > 0) files = files.then(() => readAll(dropped, destined));
}

addEventListener("pagehide", () => {
  const text = `The page was left before ${counted(waiting.length, "file was", "files were")} read, from ${waiting[0]} on. Drop them again; none counts twice.`;
  if (waiting.length > 0) later.put(crypto.randomUUID(), { text });
});
