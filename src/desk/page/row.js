// One entry's row in the list, and the words for its look-up.

import { button, find, setText, when } from "./dom.js";
import { Shelf } from "./store.js";

/** @import { Amendment, Choice, Description, Entry, Wish } from "./api.js" */
/** @typedef {"note" | "qualifier" | "item"} Editable */
/**
 * @typedef {object} Actions
 * @property {(entry: Entry, amendment: Amendment) => Promise<boolean>} change
 * @property {(entry: Entry) => void} remove
 * @property {(entry: Entry, wish: Wish) => void} lookUp
 */

/** @type {Editable[]} */
const FIELDS = ["note", "qualifier", "item"];
const FIELD_NAMES = { note: "Note", qualifier: "Score or parts", item: "Label" };

/**
 * What has been typed into a row and not yet saved, by entry and field.
 * @type {Shelf<{entry: Entry, amendment: Amendment}>}
 */
export const drafts = new Shelf("draft");
let looksUp = false;
let saving = Promise.resolve();

/** @param {boolean} isOn whether a catalogue is being asked */
export function setLookups(isOn) {
  looksUp = isOn;
}

/** @param {Entry} entry */
export function name(entry) {
  const kind = entry.kind === "isbn" ? "ISBN " : "";
  return entry.ismn || (entry.ean && kind + entry.ean) || entry.publisher_number || entry.title;
}

/** @param {Description} it */
function describe({ composer, title, publisher, year, edition }) {
  return [composer, title, edition, [publisher, year].filter(Boolean).join(", ")]
    .filter(Boolean)
    .join(" · ");
}

/**
 * What the catalogue says about an entry.
 * @param {Entry} entry
 */
export function work(entry) {
  const detail = entry.lookup_detail && `: ${entry.lookup_detail}`;
  /** @type {Record<string, string>} */
  const wordings = {
    found: describe(entry),
    pending: looksUp ? "Looking it up…" : entry.title,
    no_match: `Not in the catalogue${detail}`,
    several: "Choose its record in the list",
    diagnostic: `The catalogue refused the search${detail}`,
    failed: `Look-up failed${looksUp ? ", will try again" : ""}${detail}`,
  };
  return wordings[entry.lookup] ?? (entry.title === name(entry) ? "" : entry.title);
}

/**
 * @param {Entry} entry
 * @param {Actions} actions
 */
export function newRow(entry, actions) {
  const row = find(
    "tr",
    HTMLTableRowElement,
    document.importNode(find("#entry", HTMLTemplateElement).content, true),
  );
  for (const key of FIELDS) {
    const field = find(`.${key}`, HTMLInputElement, row);
    const draft = `${entry.id}.${key}`;
    field.ariaLabel = `${FIELD_NAMES[key]} for ${name(entry)}`;
    field.addEventListener("input", () =>
      drafts.put(draft, { entry, amendment: { [key]: field.value } }),
    );
    // Unlike "change", this also comes after a scan has been taken out of the field again.
    field.addEventListener("blur", () => saveDraft(draft, actions));
  }
  const remove = find(".remove", HTMLButtonElement, row);
  remove.ariaLabel = `Remove ${name(entry)}`;
  remove.addEventListener("click", () => actions.remove(entry));
  return row;
}

/**
 * @param {string} key
 * @param {Actions} actions
 */
export function saveDraft(key, actions) {
  // One at a time, or an older text could overtake a newer one.
  return (saving = saving.then(async () => {
    const draft = drafts.get(key);
    const isSettled = draft && (await actions.change(draft.entry, draft.amendment));
    if (isSettled && JSON.stringify(drafts.get(key)) === JSON.stringify(draft)) drafts.remove(key);
  }));
}

/**
 * @param {HTMLTableRowElement} row
 * @param {Entry} entry
 * @param {Choice | undefined} choice
 * @param {Actions} actions
 */
export function fill(row, entry, choice, actions) {
  const origin = [entry.batch, entry.file].filter(Boolean).join(" · ");
  const texts = {
    ".ismn": name(entry),
    ".work":
      entry.lookup !== "several" ? work(entry) : choice ? "Which is it?" : entry.lookup_detail,
    ".count": String(entry.copies),
    time: when(entry.time),
    ".origin": origin,
  };
  for (const [selector, text] of Object.entries(texts))
    setText(find(selector, HTMLElement, row), text);
  find(".origin", HTMLElement, row).title = origin;
  find(".count", HTMLElement, row).classList.toggle("several", entry.copies > 1);
  for (const key of FIELDS) {
    const field = find(`.${key}`, HTMLInputElement, row);
    if (field !== document.activeElement)
      field.value = drafts.get(`${entry.id}.${key}`)?.amendment[key] ?? entry[key];
  }
  const state = JSON.stringify([entry.lookup, choice, looksUp]);
  if (row.dataset.state !== state) {
    row.dataset.state = state;
    find(".choices", HTMLElement, row).replaceChildren(...choices(entry, choice, actions));
  }
  return row;
}

/**
 * @param {Entry} entry
 * @param {Choice | undefined} choice
 * @param {Actions} actions
 */
function choices(entry, choice, { lookUp }) {
  if (choice?.chosen === null) {
    return choice.matches.map((match, place) => {
      const option = button(describe(match), () => lookUp(entry, { choose: place }));
      option.className = "match";
      return option;
    });
  }
  if (choice) return [button("Choose another", () => lookUp(entry, { choose: null }))];
  const isOpen = looksUp && ["no_match", "diagnostic", "failed"].includes(entry.lookup);
  return isOpen ? [button("Ask again", () => lookUp(entry, { ask_again: true }))] : [];
}
