// The card: the copies that the next count or label acts on. Also where new copies go.

import * as api from "./api.js";
import { find, setText } from "../../page/dom.js";
import { follow, overview } from "./overview.js";
import { persist } from "./store.js";
import { copies, heading, joined, lookupState, number } from "./words.js";

export const countField = find("#count", HTMLInputElement);
const batch = find("#batch", HTMLInputElement);
const location = find("#location", HTMLInputElement);
export const unpacking = find("#unpacking", HTMLSelectElement);

/** @type {api.Lot | null} */
export let card = null;
let showings = 0;

/** @param {api.Lot | null} lot */
export function showCard(lot) {
  const isTyping = lot?.lot === card?.lot && document.activeElement === countField;
  [card, showings] = [lot, showings + 1];
  find("#card", HTMLElement).hidden = !lot;
  if (!lot) return;
  const { entry, count, labelled } = lot;
  const facts = joined(
    number(entry),
    entry.location,
    entry.copies > count ? `${copies(entry.copies)} in all` : "",
    lookupState(entry, Boolean(overview?.catalogue)),
  );
  setText(find("#card-title", HTMLElement), heading(entry));
  setText(find("#card-facts", HTMLElement), facts);
  const labels = overview?.settings.labels ? `${labelled} of ${count} labelled` : "";
  setText(find("#card-labels", HTMLElement), labels);
  if (!isTyping) countField.value = String(count);
}

/** @param {number} lot */
export async function fetchCard(lot) {
  const before = showings;
  const fresh = await api.lot(lot);
  // A scan may have put another there meanwhile.
  if (showings === before) showCard(fresh);
}

/** The batch, the location and the order of the copies that come now. */
export function destination() {
  const order = Number(unpacking.value) || undefined;
  return { batch: batch.value, location: location.value, order };
}

/**
 * @param {string} selector
 * @param {string[]} names
 */
function suggest(selector, names) {
  const list = find(selector, HTMLElement);
  if (list.textContent !== names.join(""))
    list.replaceChildren(...names.filter(Boolean).map((name) => new Option(name)));
}

persist(batch);
persist(location);
follow(({ batches, locations }) => {
  suggest("#batches", batches);
  suggest("#locations", locations);
  return card && fetchCard(card.lot);
});
