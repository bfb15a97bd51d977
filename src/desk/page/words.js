// The words for a title, a count and a look-up.

import { inWords, t } from "../../page/messages.js";

/** @import { Description, LookAlike, Names, Title } from "./api.js" */

/** @param {(string | false | 0 | null | undefined)[]} parts */
export function joined(...parts) {
  return parts.filter(Boolean).join(" · ");
}

/** @param {(string | false | 0 | null | undefined)[]} all */
export function sentences(...all) {
  return all.filter(Boolean).join(" ");
}

/** @param {number} count */
export function copies(count) {
  return t("common.copies", { count });
}

/** @param {Names} it */
export function name(it) {
  const ean = it.ean && (it.kind === "isbn" ? `ISBN ${it.ean}` : it.ean);
  return it.numbers?.[0] || it.ismn || ean || it.publisher_number || it.title || "";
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
export function describe({ composer, title, publisher, year, edition, is_cancelled }) {
  return joined(composer, title, edition, is_cancelled && t("lookup.cancelled"), publisher, year);
}

/**
 * A look-alike's heading, how it stands, and what tells it from others.
 * @param {LookAlike} it
 */
export function lookAlike(it) {
  const state = it.line
    ? t("alike.missing", { count: it.copies, order: it.order })
    : t("alike.taken", { count: it.copies });
  return [heading(it), state, joined(it.details, it.publisher, number(it))];
}

/**
 * How a title's look-up stands, unless it is done.
 * @param {Title} title
 * @param {boolean} looksUp whether a catalogue is being asked
 */
export function lookupState({ lookup, lookup_detail }, looksUp) {
  /** @type {Record<string, string>} */
  const states = {
    pending: looksUp ? t("lookup.pending") : "",
    no_match: t("lookup.no_match"),
    several: t("lookup.several"),
    diagnostic: t("lookup.diagnostic"),
    failed: looksUp ? t("lookup.retrying") : t("lookup.failed"),
  };
  return states[lookup] ? joined(states[lookup], inWords(lookup_detail)) : "";
}

/** @param {boolean | null} owned */
export function againstHoldings(owned) {
  if (owned === null) return "";
  return owned ? t("holdings.owned") : t("holdings.not_owned");
}
