// The keyboard and hand scanners. This file knows only the rhythm of the keys; whether they make
// a number is for the desk's parser to say.

import { find } from "../../page/dom.js";
import { acceptOffer, hasOffer, listen, OFFER_KEY, stopListening } from "./answer.js";
import { revertCount } from "./card-copies.js";
import { enterCard, revertWords } from "./card-words.js";
import { mayHaveWords } from "./card.js";
import { take } from "./intake.js";
import { lookFor, undo } from "./list.js";
import { labelExample } from "./overview.js";
import { closePanel } from "./panels.js";
import { readKeys, SHORTEST_SCAN as LABEL_KEYS } from "./scanned.js";

/** Even a slow scanner leaves less than this between its keys. */
const SCANNER_GAP_MS = 150;
/** Nobody types as fast as this. */
const INHUMAN_GAP_MS = 30;
/** After this long, a scanner that ends with no key has finished. */
const PAUSE_MS = 300;
/** A run that is too short for a number may only be held up, by a radio link or a busy computer. */
const STALL_MS = 900;
/** The shortest number is a UPC. */
const NUMBER_KEYS = 12;
const COMPOSING = 229;
/** Two plain letters in a row are a person's. */
const WORDS = /[a-z]{2}/;

const number = find("#number", HTMLInputElement);

/**
 * The latest run of quick keys, the same with digits for the keys of the digit row, and what their
 * field held before it.
 * @type {{field: HTMLInputElement, keys: string, digits: string, before: string, first: number, last: number}}
 */
let burst = { field: number, keys: "", digits: "", before: "", first: 0, last: 0 };
let timer = 0;
/**
 * The question whether a run of keys that has paused is a scan, until it is answered.
 * @type {Promise<boolean> | null}
 */
let asking = null;

function endBurst() {
  clearTimeout(timer);
  const ended = burst;
  burst = { field: number, keys: "", digits: "", before: "", first: 0, last: 0 };
  return ended;
}

/**
 * Some layouts have signs or accented letters on the digit row, where a scanner means digits.
 * @param {string} text
 */
function inDigits(text, { keys, digits } = burst) {
  const isOtherRow = /^\d{8,}$/.test(digits) && text.endsWith(keys);
  return isOtherRow ? text.slice(0, -keys.length) + digits : text;
}

/** Whether a run of keys was too fast for fingers. */
function isInhuman({ keys, first, last } = burst) {
  return keys.length > 1 && last - first < keys.length * INHUMAN_GAP_MS;
}

function submit() {
  const text = inDigits(number.value).trim();
  endBurst();
  number.value = "";
  number.focus();
  if (text === OFFER_KEY && hasOffer()) acceptOffer();
  else if (text) void take({ number: text, keyed: true });
  else stopListening();
}

async function pausedInNumber() {
  const { value: text } = number;
  if (text === OFFER_KEY && hasOffer()) return submit();
  const run = text.endsWith(burst.keys) ? burst.keys.length : 0;
  if (text.length < LABEL_KEYS) return;
  const { is_whole, is_begun } = await readKeys(inDigits(text)).catch(() => ({
    is_whole: false,
    is_begun: run < NUMBER_KEYS,
  }));
  // Quick fingers pause in the middle of a number too. Any other run is a scan, if only a bad one.
  if (number.value === text && (is_whole || (run >= LABEL_KEYS && !is_begun))) submit();
}

/** Makes a label that is scanned into a filled field take the place of what was there. */
function replaceLabel() {
  const { field, keys, before } = burst;
  if (!field.matches(".takes-label") || keys.length < LABEL_KEYS / 2) return;
  // Quick fingers may be going on with a label that they have begun.
  if (!isInhuman() && (before !== field.defaultValue || keys.length < LABEL_KEYS)) return;
  field.value = inDigits(keys);
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

/** Takes a scan out of a note, the search or a name, and gives whether there was one. */
async function rescue() {
  const run = endBurst();
  const { field, keys, before } = run;
  if (keys.length < LABEL_KEYS || field.matches(".takes-number")) return false;
  const isForLabel = field.matches(".takes-label");
  const example = isForLabel ? "" : labelExample();
  // With the desk's program gone, a long run without words is kept for when it is back.
  const unasked =
    keys.length >= NUMBER_KEYS && !WORDS.test(keys)
      ? { number: keys, length: keys.length, is_score: !isForLabel }
      : null;
  const scan = await readKeys(inDigits(keys, run), example).then(
    (verdict) => verdict.scan,
    () => unasked,
  );
  if (!scan || (isForLabel && !scan.is_score)) {
    stopListening();
    return false;
  }
  const scanned = [...keys.trimEnd()].slice(-scan.length).join("");
  if (field.id === "search") {
    await lookFor(scan.number);
    field.select();
    return true;
  }
  const at = field.value.lastIndexOf(scanned);
  field.value =
    scanned === keys || at < 0
      ? before
      : field.value.slice(0, at) + field.value.slice(at + scanned.length);
  field.dispatchEvent(new Event("input", { bubbles: true }));
  number.focus();
  void take({ number: inDigits(scanned, run), keyed: true });
  return true;
}

async function pausedElsewhere() {
  await (asking = rescue());
  asking = null;
}

/**
 * @param {KeyboardEvent} event
 * @param {HTMLInputElement} field
 */
function noteKey({ key, code, timeStamp }, field) {
  if (field !== burst.field || timeStamp - burst.last > SCANNER_GAP_MS)
    burst = { field, keys: "", digits: "", before: field.value, first: timeStamp, last: 0 };
  [burst.keys, burst.last] = [burst.keys + key, timeStamp];
  burst.digits += /\d/.test(key) ? key : (/^Digit(\d)$/.exec(code)?.[1] ?? key);
  if (field === number) return;
  const mayBeScan = burst.keys.length >= LABEL_KEYS && !WORDS.test(burst.keys.slice(-LABEL_KEYS));
  if (mayBeScan && !field.form) listen();
  clearTimeout(timer);
  timer = setTimeout(pausedElsewhere, burst.keys.length > NUMBER_KEYS ? PAUSE_MS : STALL_MS);
}

/**
 * Enter or Tab, with which a scanner may end.
 * @param {KeyboardEvent} event
 * @param {HTMLInputElement} field
 */
async function endKey(event, field) {
  const isRun =
    field === burst.field &&
    burst.keys.length >= LABEL_KEYS &&
    event.timeStamp - burst.last < PAUSE_MS;
  if (field === number) {
    if (event.key === "Tab" && !number.value && mayHaveWords()) {
      event.preventDefault();
      return enterCard();
    }
    const isShortScan = field === burst.field && isInhuman();
    if (event.key === "Tab" && !isRun && !isShortScan && number.value.length < NUMBER_KEYS - 2)
      return;
    event.preventDefault();
    return submit();
  }
  const end = burst.keys.slice(-LABEL_KEYS);
  const mayBeScan = isRun && (/\d/.test(end) || !WORDS.test(end));
  if (event.key === "Tab" && (!mayBeScan || field.form)) {
    // In a form, Tab moves on at once: the next keys belong to the next field.
    if (mayBeScan) void rescue();
    return;
  }
  event.preventDefault();
  // On a busy computer, a scanner's Enter can come after its keys have been taken for finished.
  if (await (mayBeScan ? rescue() : asking)) return;
  if (field.form && event.key !== "Tab") field.form.requestSubmit();
  else number.focus();
}

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  // An input method's Enter confirms a word. Safari tells of that only by the key's code.
  if (event.isComposing || event.keyCode === COMPOSING) return;
  const field =
    target instanceof HTMLInputElement && ["text", "search"].includes(target.type) ? target : null;
  if ((event.ctrlKey || event.metaKey) && !event.altKey) {
    if (key === "z" && (!field || (field === number && !number.value))) {
      event.preventDefault();
      if (!event.repeat) void undo();
    } else if (event.ctrlKey && /^[jm]$/i.test(key)) {
      // A scanner's line feed and carriage return, which would open the browser's downloads.
      event.preventDefault();
      if (field && burst.keys) void endKey(event, field);
    }
  } else if (key === "Escape") {
    endBurst();
    number.value = "";
    if (field?.closest("#stock-rows")) field.value = field.defaultValue;
    revertCount();
    if (!document.querySelector("dialog[open]")) revertWords();
    stopListening();
    closePanel();
  } else if (field && (key === "Enter" || (key === "Tab" && !event.shiftKey))) {
    void endKey(event, field);
  } else if (key.length === 1 && (field || key !== " ")) {
    // Outside any field, the key lands in the number field.
    if (!field) number.focus();
    noteKey(event, field ?? number);
  }
});

for (const field of document.querySelectorAll(".takes-label"))
  field.addEventListener("input", (event) => event.isTrusted && replaceLabel());

number.addEventListener("input", () => {
  if (!number.value) stopListening();
  else if (number.value !== OFFER_KEY) listen();
  clearTimeout(timer);
  timer = setTimeout(pausedInNumber, PAUSE_MS);
});

find("#scan", HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault();
  submit();
});
