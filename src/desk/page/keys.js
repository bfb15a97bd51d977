// The keyboard and hand scanners. This file knows only the rhythm of the keys; whether they make
// a number is for the desk's parser to say.

import { listen } from "./answer.js";
import * as api from "./api.js";
import { find } from "./dom.js";
import { take } from "./intake.js";
import { lookFor, undo } from "./list.js";
import { overview } from "./overview.js";
import { closePanel } from "./panels.js";

/** Even a slow scanner leaves less than this between its keys. */
const SCANNER_GAP_MS = 150;
/** Nobody types as fast as this. */
const INHUMAN_GAP_MS = 30;
/** After this long, a scanner that ends with no key has finished. */
const PAUSE_MS = 300;
/** A run that is too short for a number may only be held up, by a radio link or a busy computer. */
const STALL_MS = 900;
/** The shortest run of keys that can be a scan: a short label, and a UPC. */
const LABEL_KEYS = 6;
const NUMBER_KEYS = 12;
/** Two plain letters in a row are a person's. */
const WORDS = /[a-z]{2}/;
const KEEP_KEY = "+";

const number = find("#number", HTMLInputElement);
const keepButton = find("#keep", HTMLButtonElement);

/**
 * The latest run of quick keys, and what their field held before it.
 * @type {{field: HTMLInputElement, keys: string, before: string, first: number, last: number}}
 */
let burst = { field: number, keys: "", before: "", first: 0, last: 0 };
let timer = 0;

function endBurst() {
  clearTimeout(timer);
  const ended = burst;
  burst = { field: number, keys: "", before: "", first: 0, last: 0 };
  return ended;
}

function submit() {
  const text = number.value.trim();
  endBurst();
  number.value = "";
  number.focus();
  if (text === KEEP_KEY && !keepButton.hidden) keepButton.click();
  else if (text) void take({ number: text, keyed: true });
}

async function pausedInNumber() {
  const { value: text } = number;
  if (text === KEEP_KEY && !keepButton.hidden) return submit();
  const run = text.endsWith(burst.keys) ? burst.keys.length : 0;
  if (text.length < LABEL_KEYS) return;
  const { is_whole, is_begun } = await api
    .readKeys(text)
    .catch(() => ({ is_whole: false, is_begun: run < NUMBER_KEYS }));
  // Quick fingers pause in the middle of a number too. Any other run is a scan, if only a bad one.
  if (number.value === text && (is_whole || (run >= LABEL_KEYS && !is_begun))) submit();
}

/** Makes a label that is scanned into a filled field take the place of what was there. */
function replaceLabel() {
  const { field, keys, before, first, last } = burst;
  if (!field.matches(".takes-label") || keys.length < LABEL_KEYS / 2) return;
  // Quick fingers may be going on with a label that they have begun.
  const isScanner = last - first < keys.length * INHUMAN_GAP_MS;
  if (!isScanner && (before !== field.defaultValue || keys.length < LABEL_KEYS)) return;
  field.value = keys;
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

/** Takes a scan out of a note, the search or a name, and gives whether there was one. */
async function rescue() {
  const { field, keys, before } = endBurst();
  if (keys.length < LABEL_KEYS) return false;
  const isForLabel = field.matches(".takes-label");
  const { labels, label_example = "" } = overview?.settings ?? {};
  const example = labels && !isForLabel && field.id !== "search" ? label_example : "";
  // With the desk's program gone, a long run without words is kept for when it is back.
  const unasked =
    keys.length >= NUMBER_KEYS && !WORDS.test(keys)
      ? { number: keys, length: keys.length, is_score: !isForLabel }
      : null;
  const scan = await api.readKeys(keys, example).then(
    (verdict) => verdict.scan,
    () => unasked,
  );
  if (!scan || (isForLabel && !scan.is_score)) return false;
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
  void take({ number: scanned, keyed: true });
  return true;
}

/**
 * @param {KeyboardEvent} event
 * @param {HTMLInputElement} field
 */
function noteKey({ key, timeStamp }, field) {
  if (field !== burst.field || timeStamp - burst.last > SCANNER_GAP_MS)
    burst = { field, keys: "", before: field.value, first: timeStamp, last: 0 };
  [burst.keys, burst.last] = [burst.keys + key, timeStamp];
  if (field === number) return;
  const mayBeScan = burst.keys.length >= LABEL_KEYS && !WORDS.test(burst.keys.slice(-LABEL_KEYS));
  if (mayBeScan && !field.form) listen();
  clearTimeout(timer);
  timer = setTimeout(rescue, burst.keys.length > NUMBER_KEYS ? PAUSE_MS : STALL_MS);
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
    if (event.key === "Tab" && !isRun && number.value.length < NUMBER_KEYS - 2) return;
    event.preventDefault();
    return submit();
  }
  const mayBeScan = isRun && !WORDS.test(burst.keys.slice(-LABEL_KEYS));
  if (event.key === "Tab" && (!mayBeScan || field.form)) {
    // In a form, Tab moves on at once: the next keys belong to the next field.
    if (mayBeScan) void rescue();
    return;
  }
  event.preventDefault();
  if (mayBeScan && (await rescue())) return;
  if (field.form && event.key === "Enter") field.form.requestSubmit();
  else number.focus();
}

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  const field =
    target instanceof HTMLInputElement && ["text", "search"].includes(target.type) ? target : null;
  if ((event.ctrlKey || event.metaKey) && !event.altKey) {
    if (key === "z" && (!field || (field === number && !number.value))) {
      event.preventDefault();
      void undo();
    }
  } else if (key === "Escape") {
    endBurst();
    number.value = "";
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
  if (number.value && number.value !== KEEP_KEY) listen();
  clearTimeout(timer);
  timer = setTimeout(pausedInNumber, PAUSE_MS);
});

find("#scan", HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault();
  submit();
});
