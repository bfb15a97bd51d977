// The large answer to each scan, and its sound.

import { find, setText } from "./dom.js";
import { work } from "./row.js";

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

/**
 * @param {keyof typeof MOODS} mood
 * @param {string} verdict
 * @param {string} subject
 * @param {string} detail
 */
export function answer(mood, verdict, subject, detail) {
  panel.dataset.mood = mood;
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
  if (find("#sound", HTMLInputElement).checked) MOODS[mood].tune.forEach(play);
}

/** Takes the last answer away, since it is not the answer to what is coming in. */
export function listen() {
  if (panel.dataset.mood !== "idle")
    answer("idle", "Reading…", "", "Nothing is saved until an answer shows here.");
}

/** @param {import("./api.js").Entry} entry */
export function setWork(entry) {
  shownId = entry.id;
  updateWork(entry);
}

/** @param {import("./api.js").Entry} entry */
export function updateWork(entry) {
  if (entry.id === shownId) setText(find("#answer-work", HTMLElement), work(entry));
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
