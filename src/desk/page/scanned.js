// Keeps scans out of names and places. A scan is known by its value, which the desk judges.

import * as api from "./api.js";
import { labelExample } from "./overview.js";

const PATIENCE_MS = 4000;
/** A short label has so many keys. */
export const SHORTEST_SCAN = 6;

/** The texts that the person has been asked about. To give one again is to mean it. */
const asked = new Set();

/**
 * @param {string} keys
 * @returns {Promise<{scan: {number: string, length: number, is_score: boolean} | null, is_whole: boolean, is_begun: boolean}>}
 */
export function readKeys(keys, example = labelExample()) {
  return api.ask("keys", { json: { keys, example }, patience: PATIENCE_MS });
}

/** @param {string} text */
export async function scanAtEnd(text) {
  return (
    /\d{3}/.test(text) &&
    text.length >= SHORTEST_SCAN &&
    (await readKeys(text).catch(() => null))?.scan
  );
}

/**
 * Throws a question if one of the texts ends in a score's number or a label.
 * @param {string[]} texts
 */
export async function askAboutScans(texts) {
  for (const text of texts) {
    if (asked.has(text) || !(await scanAtEnd(text))) continue;
    asked.add(text);
    const reason = { code: "scanned.ends_in_scan", values: { text } };
    throw new api.Failure("scanned", reason);
  }
}
