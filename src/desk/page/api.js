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
/** @typedef {Entry & {order: string, sent: string, owned: boolean | null, matches: Description[], chosen: number | null}} Row */
/** @typedef {"item" | "batch" | "title" | "composer" | "publisher_number" | "qualifier" | "note"} Editable */
/** @typedef {{place: number} | "none_of_these" | "ask_again"} RecordChoice */
/** @typedef {Partial<Record<Editable, string>> & {removed?: boolean, record?: RecordChoice}} Amendment */
/**
 * @typedef {object} Receipt
 * @property {"new" | "duplicate" | "repeat" | "labelled" | "counted"} outcome
 * @property {Entry} entry
 * @property {string} first_time
 * @property {{name: string, ordered: number, received: number} | null} order
 * @property {boolean | null} owned
 * @property {{id: number, place: number, of: number} | null} awaiting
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
 * @property {number} unsent
 * @property {number} earlier
 * @property {{id: number, what: string} | null} last_step
 */
/** @typedef {Record<"catalogue" | "index" | "isbn_index" | "library" | "item_type" | "label_example", string> & Record<"unimarc" | "labels" | "silent", boolean>} Settings */
/** @typedef {{id: number, name: string, ordered: number, missing: number, closed: boolean, is_current: boolean}} Order */
/** @typedef {{id: number, time: string, copies: number, taken_back: boolean, has_file: boolean}} Sending */
/** @typedef {Record<"copies" | "titles" | "untitled" | "unchosen" | "pending", number> & {lack: string | null, sendings: Sending[]}} Outbox */
/** @typedef {Record<"columns" | "understood" | "notes" | "faults", string[]> & {obstacle: string | null, fault_count: number, lines: Standing[], earlier: number}} Understanding */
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
 * @property {string} [after]
 * @property {string} [replaces]
 */
/** @typedef {{name: string, ean: string}} Offer */
/** @typedef {{ean: string, ismn: string, ordered: number, received: number, state: string, title: string, publisher_number: string}} Standing */
/** @typedef {[number, number][]} Corners */
/**
 * @typedef {object} Sighting
 * @property {{ean: string, kind: string, corners: Corners}[]} outlines
 * @property {{ean: string, instead_of: string | null}[]} confirmed
 * @property {string} hint
 * @property {boolean} settled
 */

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

/** @returns {Promise<{revision: string | null, log: string, identity: string, latest: string | null}>} */
export async function status() {
  return (await request("status", {}, {}, STATUS_PATIENCE_MS)).json();
}

/**
 * @param {string} search
 * @param {number} limit
 * @returns {Promise<{entries: Row[], more: boolean, copies: number, numbers: number, owned: boolean | null}>}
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
 * @returns {Promise<Entry>}
 */
export async function amend(id, change) {
  return (await request(`entries/${id}`, {}, json("PATCH", change))).json();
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
 * @returns {Promise<{receipts: Receipt[], problems: string[], others: Offer[], printed: Offer[]}>}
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
 * @returns {Promise<Standing[]>}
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

/** @returns {Promise<Outbox>} */
export async function outbox() {
  return (await request("sendings", {})).json();
}

/**
 * @param {number} copies how many the user has been told of
 * @returns {Promise<{id: number, remark: string | null}>}
 */
export async function send(copies) {
  return (await request("sendings", {}, json("POST", { copies }))).json();
}

/** @param {number} sending */
export async function takeBack(sending) {
  await request(`sendings/${sending}`, {}, { method: "DELETE" });
}

/** @param {boolean} were_sent */
export async function settleEarlier(were_sent) {
  await request("earlier", {}, json("PUT", { were_sent }));
}

/** @param {Settings} settings */
export async function saveSettings(settings) {
  await request("settings", {}, json("PUT", settings));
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
  const response = await request(route, query);
  const link = document.createElement("a");
  link.download = response.headers.get("content-disposition")?.split('"')[1] ?? "intake";
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), PATIENCE_MS);
  return { name: link.download, remark: response.headers.get("x-remark") };
}
