// The words for an entry and its look-up.

import { counted } from "./dom.js";

/** @import { Description, Entry, Receipt } from "./api.js" */

/** @param {string[]} parts */
export function joined(...parts) {
  return parts.filter(Boolean).join(" · ");
}

/** @param {number} count */
export function copies(count) {
  return counted(count, "copy", "copies");
}

/** @param {Entry} entry */
export function name(entry) {
  const kind = entry.kind === "isbn" ? "ISBN " : "";
  return entry.ismn || (entry.ean && kind + entry.ean) || entry.publisher_number || entry.title;
}

/** @param {Description} it */
export function describe({ composer, title, publisher, year, edition }) {
  return joined(composer, title, edition, [publisher, year].filter(Boolean).join(", "));
}

/**
 * What is known of an entry's work, and how its look-up stands.
 * @param {Entry} entry
 * @param {boolean} looksUp whether a catalogue is being asked
 */
export function work(entry, looksUp) {
  const detail = entry.lookup_detail && `: ${entry.lookup_detail}`;
  /** @type {Record<string, string>} */
  const states = {
    pending: looksUp ? "Looking it up…" : "",
    no_match: `Not in the catalogue${detail}`,
    several: "Open its row to choose its record",
    diagnostic: `The catalogue refused the search${detail}`,
    failed: `Look-up failed${looksUp ? ", will try again" : ""}${detail}`,
  };
  const title = entry.title === name(entry) ? "" : entry.title;
  return joined(describe({ ...entry, title }), states[entry.lookup] ?? "");
}

/** @param {Receipt["order"]} order */
export function againstOrder(order) {
  if (!order) return "";
  if (order.ordered === 0) return " Not ordered.";
  const count = `${order.received} of ${order.ordered}, in ${order.name}`;
  return order.received > order.ordered ? ` More than ordered: ${count}.` : ` Ordered: ${count}.`;
}

/** @param {boolean | null} owned */
export function againstHoldings(owned) {
  if (owned === null) return "";
  return owned ? " The library owns it already." : " Not in the holdings.";
}
