// What the card does with the next input. A count or a label acts on what is on the card, so
// this one pure function decides where each of them lands.

/**
 * A lot, a title in a stock check, or the key of a score that is still being described.
 * @typedef {{lot?: number, subject?: import("./api.js").Subject, draft?: string} | null} Target
 */
/**
 * @typedef {object} Card
 * @property {Target} on
 * @property {string} [awaits] the token of keys whose answer will say what is on the card
 */
/**
 * @typedef {{kind: "keys" | "resent" | "unsaved" | "discarded", token: string}
 *   | {kind: "saved", token: string, on: Target}
 *   | {kind: "refused", token: string, on: Target, refusal: string}
 *   | {kind: "chosen", on: Target}
 *   | {kind: "other"}} Input
 */
/**
 * @typedef {object} Action
 * @property {{on: Target, after?: string}} [send] what the keys act on, or which keys they follow
 * @property {{after: string, on: Target}} [pass] what the keys that follow these are to act on
 */

/** Refusals of a count or a label that was plainly meant for the card. Any other clears it. */
const KEEPING = ["copies", "full", "card"];

/**
 * @param {Card} card
 * @param {Input} input
 * @returns {[Card, Action]}
 */
export function turn(card, input) {
  switch (input.kind) {
    case "keys": {
      const send = card.awaits ? { on: null, after: card.awaits } : { on: card.on };
      return [{ on: card.on, awaits: input.token }, { send }];
    }
    case "resent":
      return [{ on: null, awaits: input.token }, {}];
    case "unsaved":
      return [card.awaits === input.token ? { on: null, awaits: input.token } : card, {}];
    case "saved":
      return settle(card, input.token, input.on);
    case "refused":
      return settle(card, input.token, KEEPING.includes(input.refusal) ? input.on : null);
    case "discarded":
      return settle(card, input.token, null);
    case "chosen":
      return [{ on: input.on }, {}];
    default:
      return [{ on: null }, {}];
  }
}

/**
 * A late answer does not take the card from what has come since.
 * @param {Card} card
 * @param {string} token
 * @param {Target} on
 * @returns {[Card, Action]}
 */
function settle(card, token, on) {
  return [card.awaits === token ? { on } : card, { pass: { after: token, on } }];
}
