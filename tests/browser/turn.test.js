// Random work at a desk that answers late, refuses and breaks down. It needs no browser.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

const source = readFileSync(new URL("../../src/desk/page/turn.js", import.meta.url));
const { turn } = await import(`data:text/javascript;base64,${source.toString("base64")}`);

const SLIPS = ["check_digit", "length", "isbn", "prefix", "item", "bare_count", "several"];

function seeded(state) {
  return (below) => (state = (state * 48271) % 2147483647) % below;
}

/** Plays some inputs, and gives how many labels landed and how many were refused. */
function play(random) {
  let card = { on: null };
  // What the person means by a label: her last score or choice, unless something came between.
  let meant = null;
  const [waiting, tally] = [[], { landed: 0, refused: 0 }];
  const give = (input) => {
    const [next, action] = turn(card, input);
    card = next;
    for (const scan of waiting) {
      if (scan.after && scan.after === action.pass?.after)
        Object.assign(scan, { after: undefined, on: action.pass.on });
    }
    return action;
  };
  const keys = (token, scan) =>
    waiting.push({ token, meant, ...scan, ...give({ kind: "keys", token }).send });
  const answer = () => {
    const { token, lot, refusal, on, meant } = waiting.shift();
    if (lot) return give({ kind: "saved", token, on: { lot } });
    if (refusal) return give({ kind: "refused", token, on, refusal });
    tally[on?.lot ? "landed" : "refused"]++;
    if (!on?.lot) return give({ kind: "refused", token, on, refusal: "card" });
    assert.equal(on.lot, meant);
    give({ kind: "saved", token, on });
  };
  for (let step = 1; step <= 200; step++) {
    const [token, dice] = [`t${step}`, random(24)];
    if (dice < 3) keys(token, { lot: (meant = step) });
    else if (dice < 9) keys(token, {});
    else if (dice < 10)
      keys(token, { refusal: SLIPS[random(SLIPS.length)], meant: (meant = null) });
    else if (dice < 11) keys(token, { refusal: ["full", "copies"][random(2)] });
    else if (dice < 12) give({ kind: "chosen", on: { lot: (meant = step) } });
    else if (dice < 13) {
      meant = null;
      give(random(2) ? { kind: "other" } : { kind: "chosen", on: { draft: token } });
    } else if (waiting.length === 0) continue;
    else if (dice < 14) give({ kind: "unsaved", token: waiting[0].token });
    else if (dice < 15)
      give({ kind: "discarded", token: waiting.splice(random(waiting.length), 1)[0].token });
    else answer();
  }
  return tally;
}

test("no label or count reaches a lot other than the one that it followed", () => {
  const tallies = Array.from({ length: 100 }, (_, seed) => play(seeded(seed + 1)));
  for (const outcome of ["landed", "refused"])
    assert.ok(tallies.reduce((sum, tally) => sum + tally[outcome], 0) > 1000, outcome);
});
