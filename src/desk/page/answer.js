// The large answer to each scan, its sound, and the copy that awaits a label.

import { find, setText } from "./dom.js";
import { overview } from "./overview.js";
import { name, work } from "./words.js";

/** Each mood's mark, and its tune in hertz. */
const MOODS = {
  idle: { mark: "♪", tune: [] },
  new: { mark: "✓", tune: [880, 1319] },
  again: { mark: "+", tune: [659, 659] },
  other: { mark: "?", tune: [587, 440] },
  bad: { mark: "✕", tune: [233, 196, 165] },
};
const NOTE_SECONDS = 0.11;

const panel = find("#answer", HTMLElement);
/** @type {AudioContext | undefined} */
let audio;
const keepButton = find("#keep", HTMLButtonElement);
/** The entry that the answer is about, whose title may arrive later. */
let shownId = 0;
/** The token of the scan that a label or a count may follow. Any other answer ends that. */
export let latest = "";
let awaitedId = 0;

export function markAwaited() {
  for (const row of document.querySelectorAll("#entries .opener"))
    row.classList.toggle("awaited", row.getAttribute("data-id") === String(awaitedId));
}

/**
 * Names the one copy that the next label will go on.
 * @param {string} token
 * @param {import("./api.js").Receipt} [receipt]
 */
export function wait(token, receipt) {
  const line = find("#awaiting", HTMLElement);
  [latest, awaitedId, line.hidden] = [token, receipt?.awaiting?.id ?? 0, !receipt?.awaiting];
  if (receipt?.awaiting) {
    const { place, of } = receipt.awaiting;
    const copy = of > 1 ? `copy ${place} of ${of}` : "this copy";
    setText(line, `Now the label for ${copy}: ${name(receipt.entry)}`);
  }
  markAwaited();
}

export function endWait() {
  wait("");
}

/**
 * @param {keyof typeof MOODS} mood
 * @param {string} verdict
 * @param {string} subject
 * @param {string} detail
 */
export function answer(mood, verdict, subject, detail) {
  endWait();
  show(mood, verdict, subject, detail);
}

/** @type {typeof answer} */
function show(mood, verdict, subject, detail) {
  Object.assign(panel.dataset, { mood, verdict });
  [shownId, keepButton.hidden] = [0, true];
  for (const [part, text] of Object.entries({
    mark: MOODS[mood].mark,
    verdict,
    subject,
    detail,
    work: "",
  })) {
    find(`#answer-${part}`, HTMLElement).textContent = text;
  }
  // Two equal answers in a row must still look like two.
  if (!matchMedia("(prefers-reduced-motion)").matches) panel.animate({ opacity: [0.55, 1] }, 220);
  if (!overview?.settings.silent) MOODS[mood].tune.forEach(play);
}

/** Takes the last answer away, since it is not the answer to what is coming in. */
export function listen() {
  if (panel.dataset.mood !== "idle")
    show("idle", "Reading…", "", "Nothing is saved until an answer shows here.");
}

/** @param {string} subject */
export function saving(subject) {
  show("idle", "Saving…", subject, "");
}

/** @param {import("./api.js").Entry} entry */
export function setWork(entry) {
  shownId = entry.id;
  updateWork(entry);
}

/** @param {import("./api.js").Entry} entry */
export function updateWork(entry) {
  if (entry.id === shownId)
    setText(find("#answer-work", HTMLElement), work(entry, Boolean(overview?.catalogue)));
}

/**
 * Offers to keep what the answer has refused.
 * @param {() => void} keep
 */
export function offer(keep) {
  [keepButton.onclick, keepButton.hidden] = [keep, false];
}

/**
 * @param {number} frequency
 * @param {number} place
 */
function play(frequency, place) {
  audio ??= new AudioContext();
  void audio.resume();
  const start = audio.currentTime + place * NOTE_SECONDS;
  const tone = new OscillatorNode(audio, {
    frequency,
    type: frequency < 300 ? "sawtooth" : "triangle",
  });
  const volume = new GainNode(audio);
  volume.gain.setValueAtTime(0.3, start).exponentialRampToValueAtTime(0.01, start + NOTE_SECONDS);
  tone.connect(volume).connect(audio.destination);
  tone.start(start);
  tone.stop(start + NOTE_SECONDS);
}
