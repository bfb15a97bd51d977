// The words for an entry and its look-up.

import { counted } from "../../page/dom.js";

/** @import { Description, Entry, Names, Receipt } from "./api.js" */

/** @param {string[]} parts */
export function joined(...parts) {
  return parts.filter(Boolean).join(" · ");
}

/** @param {number} count */
export function copies(count) {
  return counted(count, "copy", "copies");
}

/** @param {Names & {ismn?: string, kind?: string}} it */
export function name(it) {
  const kind = it.kind === "isbn" ? "ISBN " : "";
  return it.ismn || (it.ean && kind + it.ean) || it.publisher_number || it.title;
}

/**
 * Composer and title, or else what is known.
 * @param {Names} it
 */
export function heading(it) {
  return [it.composer, it.title].filter(Boolean).join(": ") || name(it);
}

/**
 * The numbers that the heading does not give.
 * @param {Names} it
 */
export function number(it) {
  const all = [it.ean && name(it), it.publisher_number];
  return joined(...all.filter((text) => text !== heading(it) && text !== it.title));
}

/** @param {Description} it */
export function describe({ composer, title, publisher, year, edition }) {
  return joined(composer, title, edition, [publisher, year].filter(Boolean).join(", "));
}

/**
 * How an entry's look-up stands, unless it is done.
 * @param {Entry} entry
 * @param {boolean} looksUp whether a catalogue is being asked
 */
export function lookupState(entry, looksUp) {
  const detail = entry.lookup_detail && `: ${entry.lookup_detail}`;
  /** @type {Record<string, string>} */
  const states = {
    pending: looksUp ? "Looking it up…" : "",
    no_match: `No record was found${detail}`,
    several: "Open its copies to choose its record",
    diagnostic: `The look-up was refused${detail}`,
    failed: `Look-up failed${looksUp ? ", will try again" : ""}${detail}`,
  };
  return states[entry.lookup] ?? "";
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
