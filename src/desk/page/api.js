// The shapes of the desk's answers. The requests are made where they are needed.

export { ask, download, Failure, LONG_PATIENCE_MS } from "../../page/requests.js";

/** @import { Message } from "../../page/messages.js" */

/** @typedef {"composer" | "title" | "details" | "publisher" | "year" | "publisher_number"} Word */
/** @typedef {Record<Word, string>} Words */
/** @typedef {Partial<Words> & {ean: string, ismn?: string, kind?: string, numbers?: string[]}} Names */
/** @typedef {"item" | "batch" | "location" | "qualifier" | "note"} CopyField */
/** @typedef {Words & Record<CopyField | "ean" | "ismn" | "kind" | "time" | "file", string> & {id: number, copies: number}} Entry */
/**
 * @typedef {object} TitleFacts
 * @property {number} title_id
 * @property {string} ean
 * @property {string[]} other_eans
 * @property {string[]} numbers all of them, as they are printed
 * @property {[string, string][]} kept
 * @property {number} copies
 * @property {number} labelled
 * @property {string[]} locations
 * @property {string} lookup
 * @property {import("../../page/messages.js").Message | null} lookup_detail
 * @property {string} edition
 * @property {number} lot
 * @property {boolean | null} owned
 */
/** @typedef {Words & TitleFacts} Title */
/** @typedef {Record<"composer" | "title" | "publisher" | "year" | "edition", string> & {is_cancelled: boolean}} Description */
/** @typedef {Record<"lot" | "title_id" | "count" | "labelled" | "sent", number> & {entry: Entry, orders: string[]}} Lot */
/** @typedef {{title: Title, lot: Lot, others: Lot[], matches: [string, Description][], chosen: number | null, publisher: string | null}} Card */
/** @typedef {Words & {ean: string, title_id: number | null, line: number | null, order: string, copies: number}} LookAlike */
/** @typedef {{id: number, name: string, ordered: number, missing: number, closed: boolean, is_current: boolean}} Order */
/**
 * @typedef {object} Receipt
 * @property {"new" | "duplicate" | "repeat" | "labelled" | "known" | "counted" | "resumed"} outcome
 * @property {Entry} entry
 * @property {string} first_time
 * @property {{name: string, ordered: number, received: number, lacking: Order | null} | null} order
 * @property {boolean | null} owned
 * @property {Lot | null} lot
 * @property {number} former_count
 * @property {string} unused
 */
/** @typedef {Record<"catalogue" | "index" | "isbn_index" | "library" | "item_type" | "label_example", string> & Record<"unimarc" | "labels" | "silent", boolean>} Settings */
/** @typedef {{id: number, name: string, time: string, count: number}} ConsultedList */
/**
 * @typedef {object} Overview
 * @property {Settings} settings
 * @property {boolean} has_saved_settings
 * @property {string | null} catalogue
 * @property {boolean} is_catalogue_fixed
 * @property {Order[]} orders
 * @property {ConsultedList | null} holdings
 * @property {ConsultedList[]} title_lists
 * @property {{location: string, time: string} | null} stock
 * @property {boolean} sends
 * @property {string[]} batches
 * @property {string[]} locations
 * @property {number} unsent
 * @property {number} earlier
 * @property {{id: number, what: Message} | null} last_step
 */
/**
 * @typedef {object} ScanFacts
 * @property {string} number
 * @property {string} source
 * @property {string} token
 * @property {string} batch
 * @property {string} [location]
 * @property {number} [order]
 * @property {import("./turn.js").Target} [on] what a count or a label acts on
 * @property {string} [after] the token of the scan whose answer says that
 * @property {number} [lot] in place of `on`, in a scan that an earlier release has left waiting
 * @property {boolean} [is_stock]
 * @property {boolean} [keyed]
 * @property {boolean} [keep]
 * @property {boolean} [another]
 * @property {string} [file]
 * @property {string} [origin]
 * @property {number} [count]
 * @property {number | null} [title_id]
 * @property {number | null} [line]
 * @property {boolean} [apart]
 * @property {string} [replaces]
 */
/** @typedef {Partial<Words> & ScanFacts} Scan */
/** @typedef {{title_id: number | null, name: string}} Subject */
/** @typedef {Names & {subject: Subject, expected: number, found: number, state: string, belongs: string}} StockRow */
/** @typedef {StockRow & {is_repeat: boolean, unused: string}} Found */
/** @typedef {Names & {line: number, cancelled: boolean, ordered: number, received: number, state: string}} Line */
/**
 * @typedef {object} Row
 * @property {number} place
 * @property {number} line
 * @property {string[]} cells
 * @property {number} quantity
 * @property {string} verdict
 * @property {boolean} is_unnumbered
 * @property {Message | null} fault
 * @property {string} novelty
 * @property {LookAlike[]} alike
 * @property {number} earlier
 * @property {{column: string, from: string, to: string}[]} changes
 * @property {Message[]} remarks
 */
/** @typedef {{sheet: string | null, headings: string[], roles: string[], is_remembered: boolean, question: Message | null, rows: Row[]}} Table */
/**
 * @typedef {object} Understanding
 * @property {Message | null} obstacle
 * @property {string[]} sheets
 * @property {Message[]} notes
 * @property {Table[]} tables
 * @property {Message[]} faults
 * @property {number} lines
 * @property {number} earlier
 * @property {Record<"added" | "here" | "again" | "ordered" | "revised", number>} taken
 */
