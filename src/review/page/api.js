// The shapes of the review's answers, and the address of a picture.

export { ask, download, Failure, LONG_PATIENCE_MS, request } from "../../page/requests.js";

/** @import { Message } from "../../page/messages.js" */

/** @typedef {"barcode" | "confirmed" | "none" | "open"} How */
/** @typedef {[name: string, how: How, ismns: string[], composer: string, title: string, number: string]} Row */
/** @typedef {[file: string, page: number]} Page */
/**
 * @typedef {object} Summary
 * @property {string} decisions
 * @property {boolean} is_reading
 * @property {[number, number]} progress
 * @property {boolean | null} per_folder
 * @property {boolean} is_answered
 * @property {Row[]} scores
 * @property {string[]} piles
 * @property {Message[]} faults
 * @property {string[]} failed
 * @property {string[]} passed_over
 */
/** @typedef {{kind: string, page: number, text: Message, corners: unknown, is_torn: boolean}} Finding */
/**
 * @typedef {object} Score
 * @property {string} name
 * @property {string} pile
 * @property {How} how
 * @property {string[]} ismns
 * @property {string[] | null} answered
 * @property {boolean} is_outdated
 * @property {string[]} suggested
 * @property {Record<string, string>} words
 * @property {string} fingerprint
 * @property {Page[]} pages
 * @property {[file: string, index: number, finding: Finding][]} findings
 */
/** @typedef {{name: string, fingerprint: string, pages: Page[], ismns: (string | null)[], starts: number[], is_decided: boolean}} Pile */

/**
 * @param {Page} page
 * @param {Record<string, string>} more the fingerprint among it keeps an earlier file's picture away
 */
export function pictureOf([file, page], more) {
  return `/api/picture?${new URLSearchParams({ file, page: String(page), ...more })}`;
}
