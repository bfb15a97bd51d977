// Takes in dropped photos and PDFs.

import { answer } from "./answer.js";
import * as api from "./api.js";
import { counted, find } from "./dom.js";
import { announce, newScan } from "./intake.js";
import { later } from "./later.js";
import { refresh } from "./overview.js";

const batch = find("#batch", HTMLInputElement);

let files = Promise.resolve();

/**
 * Reads one file, and gives its receipts and what is wrong with it.
 * @param {File} file
 * @param {string} batchName
 * @returns {Promise<{receipts: api.Receipt[], problem: string, verdict: string, offers?: api.Offer[]}>}
 */
async function read(file, batchName) {
  try {
    const { receipts, problems, others, printed } = await api.readFile(file, batchName);
    if (printed.length > 0) {
      const offers = printed.map(({ ean, name }) => ({ ean, name: `${name} in print` }));
      const advice = "nothing was saved: check the number against the score, and keep it below";
      const problem = [advice, ...problems].join("; ");
      return { receipts, problem, verdict: "Printed number", offers: [...offers, ...others] };
    }
    if (problems.length > 0 || receipts.length > 0)
      return { receipts, problem: problems.join("; "), verdict: "Unreadable" };
    const names = others.map((other) => other.name).join(", ");
    if (names)
      return { receipts, problem: `it has only ${names}`, verdict: "Not an ISMN", offers: others };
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

/** @param {File[]} dropped */
async function readAll(dropped, batchName = batch.value) {
  const results = [];
  for (const [place, file] of dropped.entries()) {
    answer(
      "idle",
      "Reading…",
      file.name,
      dropped.length > 1 ? `File ${place + 1} of ${dropped.length}` : "",
    );
    const result = await read(file, batchName);
    results.push({ ...result, name: file.name });
    if (result.problem && !result.offers)
      later.put(crypto.randomUUID(), { text: `${file.name}: ${result.problem}` });
    for (const { name, ean } of result.offers ?? []) {
      const keepable = newScan({ number: ean, source: "file", batch: batchName });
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
  if (dropped.length > 0) files = files.then(() => readAll(dropped));
}
