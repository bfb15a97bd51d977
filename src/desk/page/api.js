// Requests to the desk's server, and the shapes of its answers.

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
/** @typedef {{matches: Description[], chosen: number | null}} Choice */
/** @typedef {{choose: number | null} | {ask_again: true}} Wish */
/** @typedef {{note?: string, qualifier?: string, item?: string, removed?: boolean}} Amendment */
/**
 * @typedef {object} Receipt
 * @property {"new" | "duplicate" | "repeat" | "labelled"} outcome
 * @property {Entry} entry
 * @property {string} first_time
 * @property {{ordered: number, received: number} | null} order
 */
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
 * @property {{example: string, after: string}} [labels]
 */
/** @typedef {{name: string, ean: string}} Offer */
/** @typedef {{ean: string, ismn: string, ordered: number, received: number, state: string, title: string}} Standing */
/** @typedef {[number, number][]} Corners */
/** @typedef {{ean: string, kind: string, corners: Corners}} Barcode */
/** @typedef {{barcodes: Barcode[], unreadable: Corners[], confirmed: Barcode[], hint: string, settled: boolean}} Sighting */

/** Longer than the server waits for a log that another program holds. */
const PATIENCE_MS = 25_000;
const STATUS_PATIENCE_MS = 4000;
const FILE_PATIENCE_MS = 3_600_000;

/** A request that did not succeed. */
export class Failure extends Error {
  /**
   * @param {string} kind `offline`, `log`, or the kind of mistake in the request
   * @param {string} message
   */
  constructor(kind, message) {
    super(message);
    this.kind = kind;
  }

  /** @param {unknown} error */
  static of(error) {
    return error instanceof Failure
      ? error
      : new Failure("offline", "the desk's program is not answering");
  }

  /** Whether the request was good, and the desk is at fault. */
  get isBreakdown() {
    return this.kind === "offline" || this.kind === "log";
  }
}

/**
 * @param {string} route
 * @param {Record<string, string>} query
 * @param {RequestInit} [options]
 * @param {number} [patience]
 */
async function request(route, query, options = {}, patience = PATIENCE_MS) {
  const response = await fetch(`/api/${route}?${new URLSearchParams(query)}`, {
    ...options,
    signal: AbortSignal.timeout(patience),
  });
  if (response.ok) return response;
  const error = (await response.json().catch(() => null))?.error;
  throw new Failure(
    error?.kind ?? "refused",
    error?.message ?? `the desk refused it (${response.statusText})`,
  );
}

/**
 * @param {string} method
 * @param {object} value
 * @returns {RequestInit}
 */
function json(method, value) {
  return { method, headers: { "content-type": "application/json" }, body: JSON.stringify(value) };
}

/** @returns {Promise<{revision: string, log: string, identity: string, catalogue: string | null}>} */
export async function status() {
  return (await request("status", {}, {}, STATUS_PATIENCE_MS)).json();
}

/**
 * @param {string} search
 * @param {number} limit
 * @returns {Promise<{entries: Entry[], choices: Record<string, Choice>, more: boolean, copies: number, numbers: number}>}
 */
export async function list(search, limit) {
  return (await request("entries", { search, limit: String(limit) })).json();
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
 */
export async function amend(id, change) {
  await request(`entries/${id}`, {}, json("PATCH", change));
}

/**
 * @param {number} camera
 * @param {Blob} picture
 * @returns {Promise<Sighting>}
 */
export async function readFrame(camera, picture) {
  const query = { camera: String(camera), milliseconds: performance.now().toFixed() };
  return (await request("frames", query, { method: "POST", body: picture })).json();
}

/**
 * @param {File} file
 * @param {string} batch
 * @returns {Promise<{receipts: Receipt[], problems: string[], others: Offer[], printed: {ean: string, ismn: string}[]}>}
 */
export async function readFile(file, batch) {
  return (
    await request(
      "files",
      { name: file.name, batch },
      { method: "POST", body: file },
      FILE_PATIENCE_MS,
    )
  ).json();
}

/**
 * @param {string} keys
 * @param {string} example one of the library's labels, if those count as scans
 * @returns {Promise<{scan: {number: string, length: number, is_music: boolean} | null, is_whole: boolean, is_begun: boolean}>}
 */
export async function readKeys(keys, example = "") {
  return (await request("keys", {}, json("POST", { keys, example }), STATUS_PATIENCE_MS)).json();
}

/**
 * @param {string} ean
 * @param {Wish} wish
 */
export async function lookUp(ean, wish) {
  await request(`lookups/${ean}`, {}, json("POST", wish));
}

/** @returns {Promise<string[]>} */
export async function batches() {
  return (await request("batches", {})).json();
}

/**
 * @param {string} batch
 * @returns {Promise<Standing[]>}
 */
export async function standings(batch) {
  return (await request("order", { batch })).json();
}

/**
 * @param {string} batch
 * @param {File} file
 * @returns {Promise<{copies: number, problems: string[]}>}
 */
export async function setOrder(batch, file) {
  return (await request("order", { batch }, { method: "PUT", body: file })).json();
}

/** @param {string} batch */
export async function forgetOrder(batch) {
  await request("order", { batch }, { method: "DELETE" });
}

/**
 * Saves a file, and gives the desk's remark on it.
 * @param {string} route
 * @param {Record<string, string>} query
 */
export async function download(route, query) {
  const response = await request(route, query);
  const link = document.createElement("a");
  link.download = response.headers.get("content-disposition")?.split('"')[1] ?? "intake";
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), PATIENCE_MS);
  return response.headers.get("x-remark");
}
