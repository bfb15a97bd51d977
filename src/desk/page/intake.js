// Takes in numbers and files, and says what became of each.

import { answer } from "./answer.js";
import * as api from "./api.js";
import { counted, find, setText, when } from "./dom.js";
import { refresh, remember, work } from "./list.js";

const batch = find("#batch", HTMLInputElement);
const skipped = find("#skipped", HTMLElement);

/**
 * Scans that the desk has not acknowledged. They outlive a reload, and their tokens make it safe
 * to send them again.
 * @type {api.Scan[]}
 */
let unsaved = JSON.parse(localStorage.getItem("unsaved") ?? "[]");
/** Scans go one after another, so that their answers come in order. */
let scans = Promise.resolve();
let files = Promise.resolve();

/** @param {api.Scan[]} all */
function setUnsaved(all) {
  unsaved = all;
  localStorage.setItem("unsaved", JSON.stringify(all));
}

function showUnsaved() {
  find("#unsaved", HTMLElement).hidden = unsaved.length === 0;
  setText(
    find("#unsaved-text", HTMLElement),
    `Not saved: ${unsaved.map((scan) => scan.number).join(", ")}`,
  );
}

/** @param {api.Receipt} receipt */
function announce({ outcome, entry, first_time }) {
  const description = entry.lookup === "found" ? ` ${work(entry)}` : "";
  if (outcome !== "repeat") remember(entry, true);
  if (outcome === "new") return answer("new", "New", entry.ismn, `Saved.${description}`);
  const copies = counted(entry.copies, "copy", "copies");
  const detail =
    outcome === "duplicate"
      ? `Saved as another copy, making ${copies}.`
      : `Saved before and not counted again: ${copies}.`;
  answer(
    "again",
    "Already taken in",
    entry.ismn,
    `${detail} The first came ${when(first_time)}.${description}`,
  );
}

/** @param {api.Scan} scan */
async function send(scan) {
  // The last answer must not stand for this scan while it is on its way.
  answer("idle", "Saving…", scan.number, "");
  try {
    announce(await api.add(scan));
    void refresh();
  } catch (error) {
    const failure = api.Failure.of(error);
    if (failure.isBreakdown) {
      answer("bad", "NOT SAVED", scan.number, failure.message);
      return showUnsaved();
    }
    const isForeign = failure.kind === "isbn" || failure.kind === "prefix";
    answer(
      isForeign ? "other" : "bad",
      isForeign ? "Not an ISMN" : "Invalid",
      scan.number,
      `${failure.message}. Nothing was saved.`,
    );
  }
  setUnsaved(unsaved.filter((other) => other.token !== scan.token));
  if (!find("#unsaved", HTMLElement).hidden) showUnsaved();
}

/**
 * @param {string} number
 * @param {"typed" | "camera"} source
 */
export function takeNumber(number, source) {
  const scan = { number, source, batch: batch.value, token: crypto.randomUUID() };
  setUnsaved([...unsaved, scan]);
  scans = scans.then(() => send(scan));
}

/**
 * Reads one file, and gives its receipts and what is wrong with it.
 * @param {File} file
 * @param {string} batchName
 * @returns {Promise<{receipts: api.Receipt[], problem: string, verdict: string}>}
 */
async function read(file, batchName) {
  try {
    const { receipts, problems, others } = await api.readFile(file, batchName);
    if (problems.length > 0 || receipts.length > 0)
      return { receipts, problem: problems.join("; "), verdict: "Unreadable" };
    if (others.length > 0)
      return { receipts, problem: `it has only ${others.join(", ")}`, verdict: "Not an ISMN" };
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
    if (result.problem) {
      const line = find("#skipped-list", HTMLElement).appendChild(document.createElement("li"));
      line.textContent = `${file.name}: ${result.problem}`;
      skipped.hidden = false;
    }
    void refresh();
  }
  const receipts = results.flatMap((result) => result.receipts);
  const failed = results.filter((result) => result.problem);
  if (receipts.length === 1 && failed.length === 0) return announce(receipts[0]);
  const saved = receipts.filter((receipt) => receipt.outcome !== "repeat");
  for (const receipt of saved) remember(receipt.entry, true);
  const worst =
    failed.find((result) => result.verdict === "NOT SAVED") ??
    (results.length === 1 && saved.length === 0 && failed[0]);
  if (worst)
    return answer(
      worst.verdict === "Not an ISMN" ? "other" : "bad",
      worst.verdict,
      worst.name,
      worst.problem,
    );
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

find("#save-again", HTMLElement).addEventListener("click", () => {
  for (const scan of unsaved) scans = scans.then(() => send(scan));
});
find("#discard", HTMLElement).addEventListener("click", () => {
  setUnsaved([]);
  showUnsaved();
});
find("#skipped-clear", HTMLElement).addEventListener("click", () => {
  find("#skipped-list", HTMLElement).replaceChildren();
  skipped.hidden = true;
});
showUnsaved();
