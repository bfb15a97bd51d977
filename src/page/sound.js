// The mark and the tune of each kind of answer.

/** The tunes are in hertz. */
export const MOODS = {
  idle: { mark: "♪", tune: [] },
  new: { mark: "✓", tune: [880, 1319] },
  again: { mark: "+", tune: [659, 659] },
  other: { mark: "?", tune: [587, 440] },
  bad: { mark: "✕", tune: [233, 196, 165] },
};
const NOTE_SECONDS = 0.11;

/** @typedef {keyof typeof MOODS} Mood */

/** @type {AudioContext | undefined} */
let context;

/** A phone plays sound only if this has first been called at a touch. */
export function wakeSound() {
  context ??= new AudioContext();
  void context.resume();
  return context;
}

/** @param {Mood} mood */
export function playTune(mood) {
  MOODS[mood].tune.forEach(playNote);
}

/**
 * @param {number} frequency
 * @param {number} place
 */
function playNote(frequency, place) {
  const audio = wakeSound();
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
