// The large answer to each scan.

import { find } from "./dom.js";
import { MOODS } from "./sound.js";

export const panel = find("#answer", HTMLElement);
export const offers = find("#offers", HTMLElement);

/**
 * @param {import("./sound.js").Mood} mood
 * @param {string} verdict
 * @param {string} subject
 * @param {string} detail
 */
export function showAnswer(mood, verdict, subject, detail) {
  Object.assign(panel.dataset, { mood, listening: "" });
  offers.replaceChildren();
  for (const [part, text] of Object.entries({ mark: MOODS[mood].mark, verdict, subject, detail }))
    find(`#answer-${part}`, HTMLElement).textContent = text;
  // Two equal answers in a row must still look like two.
  if (!matchMedia("(prefers-reduced-motion)").matches) panel.animate({ opacity: [0.55, 1] }, 220);
}
