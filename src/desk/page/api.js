// Requests to the desk's server, and the shapes of its answers.

import * as requests from "../../page/requests.js";

export { Failure } from "../../page/requests.js";

/**
 * @typedef {object} Entry
 * @property {number} id
 * @property {string} ismn
 * @property {string} ean
 * @property {string} kind
 * @property {string} source
 * @property {string} qualifier
 * @property {string} item
 * @property {string} publisher_number
 * @property {string} edition
 * @property {string} time
 * @property {number} copies
 * @property {string} batch
 * @property {string} location
 * @property {string} note
 * @property {string} file
 * @property {string} composer
 * @property {string} title
 * @property {string} publisher
 * @property {string} year
 * @property {string} lookup
 * @property {string} lookup_detail
 */
/** @typedef {Pick<Entry, "composer" | "title" | "publisher" | "year" | "edition">} Description */
/** @typedef {Entry & {title_id: number, lot: number, labelled: number, locations: string[], owned: boolean | null}} Title */
/** @typedef {Record<"lot" | "title_id" | "count" | "labelled" | "sent", number> & {entry: Entry, orders: string[]}} Lot */
/** @typedef {{lots: Lot[], singles: [number, Entry][], matches: [string, Description][], chosen: number | null}} Copies */
/** @typedef {Record<"ean" | "publisher_number" | "composer" | "title", string>} Names */
/** @typedef {Names & {title_id: number | null, line: number | null, order: string, copies: number}} LookAlike */
/** @typedef {"item" | "batch" | "location" | "title" | "composer" | "publisher_number" | "qualifier" | "note"} Editable */
/** @typedef {{identity: string} | "none_of_these" | "ask_again"} RecordChoice */
/** @typedef {Partial<Record<Editable, string>> & {copies?: number, order?: number, removed?: boolean, record?: RecordChoice}} Amendment */
/**
 * @typedef {object} Receipt
 * @property {"new" | "duplicate" | "repeat" | "labelled" | "known" | "counted"} outcome
 * @property {Entry} entry
 * @property {string} first_time
 * @property {{name: string, ordered: number, received: number} | null} order
 * @property {boolean | null} owned
 * @property {Lot | null} lot
 * @property {number} former_count
 */
/**
 * @typedef {object} Overview
 * @property {Settings} settings
 * @property {boolean} has_saved_settings
 * @property {string | null} catalogue
 * @property {boolean} is_catalogue_fixed
 * @property {Order[]} orders
 * @property {{name: string, time: string, numbers: number} | null} holdings
 * @property {string[]} batches
 * @property {string[]} locations
 * @property {number} unsent
 * @property {number} earlier
 * @property {{id: number, what: string} | null} last_step
 */
/** @typedef {Record<"catalogue" | "index" | "isbn_index" | "library" | "item_type" | "label_example", string> & Record<"unimarc" | "labels" | "silent", boolean>} Settings */
/** @typedef {{id: number, name: string, ordered: number, missing: number, closed: boolean, is_current: boolean}} Order */
/** @typedef {{id: number, time: string, copies: number, taken_back: boolean, has_file: boolean}} Sending */
/** @typedef {Record<"copies" | "titles" | "untitled" | "unchosen" | "pending", number> & {lack: string | null, sendings: Sending[]}} Outbox */
/** @typedef {{name: string, quantity: number, is_counted: boolean, remark: string, is_fault: boolean}} Row */
/** @typedef {Record<"columns" | "sheets" | "understood" | "faults", string[]> & {obstacle: string | null, rows: Row[], earlier: number, taken: [number, number]}} Understanding */
/**
 * @typedef {object} Scan
 * @property {string} number
 * @property {string} source
 * @property {string} batch
 * @property {string} token
 * @property {boolean} [keyed]
 * @property {boolean} [keep]
 * @property {string} [title]
 * @property {string} [publisher_number]
 * @property {string} [composer]
 * @property {string} [location]
 * @property {string} [file]
 * @property {string} [origin]
 * @property {number} [count]
 * @property {number} [lot]
 * @property {number} [order]
 * @property {number | null} [title_id]
 * @property {number | null} [line]
 * @property {boolean} [apart]
 * @property {string} [replaces]
 */
/** @typedef {{copies: number, latest: string | null}} Extent */
/** @typedef {{name: string, ean: string}} Offer */
/** @typedef {Names & {ismn: string, ordered: number, received: number, state: string}} Standing */
/** @typedef {Standing & {line: number, cancelled: boolean}} Line */

const STATUS_PATIENCE_MS = 4000;
const FILE_PATIENCE_MS = requests.LONG_PATIENCE_MS;

/**
 * @param {string} route
 * @param {Record<string, string>} query
 * @param {requests.Request} [options]
 * @param {number} [patience]
 */
function request(route, query, options = {}, patience = undefined) {
  return requests.request(route, { ...options, query, patience });
}

/**
 * @param {string} method
 * @param {object} value
 */
function json(method, value) {
  return { method, json: value };
}

/** @returns {Promise<{revision: string | null, log: string, identity: string}>} */
export async function status() {
  return (await request("status", {}, {}, STATUS_PATIENCE_MS)).json();
}

/**
 * @param {Record<string, string>} wanted
 * @returns {Promise<{titles: Title[], more: boolean, totals: [number, number], owned: boolean | null}>}
 */
export async function titles(wanted) {
  return (await request("titles", wanted)).json();
}

/**
 * @param {number} title
 * @returns {Promise<Copies>}
 */
export async function copiesOf(title) {
  return (await request(`titles/${title}`, {})).json();
}

/**
 * @param {number} id
 * @returns {Promise<Lot | null>}
 */
export async function lot(id) {
  return (await request(`lots/${id}`, {})).json();
}

/**
 * @param {Record<string, string>} names
 * @returns {Promise<LookAlike[]>}
 */
export async function lookAlikes(names) {
  return (await request("look-alikes", names)).json();
}

/**
 * @param {Record<string, string>} scope
 * @param {Amendment} change
 * @returns {Promise<number>} how many copies were moved
 */
export async function move(scope, change) {
  return (await request("entries", scope, json("PATCH", change), FILE_PATIENCE_MS)).json();
}

/**
 * @param {number} line
 * @param {{names?: Names, quantity?: number, cancelled?: boolean, arrived?: string[]}} change
 * @returns {Promise<{changed: boolean, lot: number | null}>}
 */
export async function changeLine(line, change) {
  return (await request(`lines/${line}`, {}, json("PATCH", change))).json();
}

/**
 * @param {Scan} scan
 * @returns {Promise<Receipt>}
 */
export async function add(scan) {
  return (await request("entries", {}, json("POST", scan))).json();
}

/**
 * @param {number} id
 * @param {Amendment} change
 * @returns {Promise<Entry & {changed: boolean}>}
 */
export async function amend(id, change) {
  return (await request(`entries/${id}`, {}, json("PATCH", change))).json();
}

/**
 * @param {number} camera
 * @param {Blob} picture
 * @returns {Promise<import("../../page/viewfinder.js").Sighting>}
 */
export async function readFrame(camera, picture) {
  const query = { camera: String(camera), milliseconds: performance.now().toFixed() };
  return (await request("frames", query, { method: "POST", body: picture })).json();
}

/**
 * @param {File} body
 * @param {Record<string, string>} place
 * @returns {Promise<{receipts: Receipt[], problems: string[], others: Offer[], printed: Offer[], origin: string}>}
 */
export async function readFile(body, place) {
  const query = { name: body.name, ...place };
  return (await request("files", query, { method: "POST", body }, FILE_PATIENCE_MS)).json();
}

/**
 * @param {string} keys
 * @param {string} example one of the library's labels, if those count as scans
 * @returns {Promise<{scan: {number: string, length: number, is_score: boolean} | null, is_whole: boolean, is_begun: boolean}>}
 */
export async function readKeys(keys, example = "") {
  return (await request("keys", {}, json("POST", { keys, example }), STATUS_PATIENCE_MS)).json();
}

/** @returns {Promise<Overview>} */
export async function overview() {
  return (await request("overview", {})).json();
}

/** @param {number} step */
export async function undo(step) {
  await request(`steps/${step}`, {}, { method: "DELETE" });
}

/**
 * @param {File} body
 * @param {Record<string, string>} wishes
 * @returns {Promise<Understanding>}
 */
export async function readList(body, wishes) {
  return (await request("lists", wishes, { method: "POST", body }, FILE_PATIENCE_MS)).json();
}

/**
 * @param {number} order
 * @returns {Promise<{lines: Line[], claim: string}>}
 */
export async function standings(order) {
  return (await request(`orders/${order}`, {})).json();
}

/**
 * @param {number} order
 * @param {boolean} closed
 */
export async function closeOrder(order, closed) {
  await request(`orders/${order}`, {}, json("PATCH", { closed }));
}

/**
 * @param {File} body
 * @returns {Promise<[Extent, Extent]>} the back-up's, and the log's
 */
export async function compareBackup(body) {
  return (await request("backup", {}, { method: "POST", body }, FILE_PATIENCE_MS)).json();
}

/**
 * @param {File} body
 * @returns {Promise<string>} where the former log is kept
 */
export async function restoreBackup(body) {
  return (await request("backup", {}, { method: "PUT", body }, FILE_PATIENCE_MS)).json();
}

/** @returns {Promise<Outbox>} */
export async function outbox() {
  return (await request("sendings", {})).json();
}

/**
 * @param {number} copies how many the user has been told of
 * @returns {Promise<{id: number, remark: string | null}>}
 */
export async function send(copies) {
  return (await request("sendings", {}, json("POST", { copies }), FILE_PATIENCE_MS)).json();
}

/** @param {number} sending */
export async function takeBack(sending) {
  await request(`sendings/${sending}`, {}, { method: "DELETE" });
}

/** @param {boolean} were_sent */
export async function settleEarlier(were_sent) {
  await request("earlier", {}, json("PUT", { were_sent }));
}

/**
 * @param {Partial<Settings>} change
 * @returns {Promise<{changed: boolean}>}
 */
export async function saveSettings(change) {
  return (await request("settings", {}, json("PUT", change))).json();
}

/**
 * @param {Settings} settings
 * @returns {Promise<string>}
 */
export async function tryCatalogue(settings) {
  return (await request("settings/trial", {}, json("POST", settings))).json();
}

/**
 * Saves a file, and gives its name and the desk's remark on it.
 * @param {string} route
 * @param {Record<string, string>} query
 */
export async function download(route, query = {}) {
  const { name, headers } = await requests.download(route, query);
  return { name, remark: headers.get("x-remark") };
}
