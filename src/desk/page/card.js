// What is on the card. `turn` decides that, and the card's parts follow it.

import { find } from "../../page/dom.js";
import * as api from "./api.js";
import { follow } from "./overview.js";
import { turn } from "./turn.js";

/** @import { Card, Input, Target } from "./turn.js" */

/** @type {Card} */
let card = { on: null };
/**
 * All that is known of the lot on the card, once it has been fetched.
 * @type {api.Card | null}
 */
export let shown = null;
/** @type {(() => unknown)[]} */
const parts = [];
let latestRequest = 0;
let fetching = Promise.resolve();

export function onCard() {
  return card.on;
}

/** Whether it has words to fill in, or may have once the latest keys are answered. */
export function mayHaveWords() {
  return Boolean(card.on?.lot ?? card.on?.draft ?? card.awaits);
}

/**
 * Calls `part` whenever the card has something else, or what it has has changed.
 * @param {() => unknown} part
 */
export function followCard(part) {
  parts.push(part);
}

function draw() {
  const element = find("#card", HTMLElement);
  element.hidden = !shown && !card.on?.draft;
  element.classList.toggle("draft", Boolean(card.on?.draft));
  for (const part of parts) part();
}

async function fetchShown() {
  const [request, lot] = [++latestRequest, card.on?.lot];
  const fresh = lot ? await api.ask(`lots/${lot}`).catch(() => shown) : null;
  if (request !== latestRequest) return fetching;
  shown = fresh;
  draw();
}

/** Resolves once the card shows what is on it. */
export function cardDrawn() {
  return fetching;
}

/** @param {Input} input */
export function play(input) {
  const before = JSON.stringify(card.on);
  const [next, action] = turn(card, input);
  card = next;
  if (JSON.stringify(card.on) !== before) {
    shown = null;
    // The old card stays for the moment of the fetch, so that the page does not jump.
    if (!card.on?.lot) draw();
    fetching = fetchShown();
  }
  return action;
}

/** @param {Target} on */
export function choose(on) {
  play({ kind: "chosen", on });
  return fetching;
}

export function clearCard() {
  play({ kind: "other" });
}

follow(() => (fetching = fetchShown()));
