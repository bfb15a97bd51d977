// Sends the camera's frames to a worker, and counts what they confirm.

import { useCamera } from "../../page/camera.js";
import { readTyped } from "../package/reader.js";
import { answer, take } from "./counting.js";
import { countOf, pile } from "./store.js";
import { isInCharge } from "./tabs.js";
import { Reader } from "./workers.js";

/** The hints for a showing that has been confirmed. */
const CONFIRMED = ["counted", "isbn", "issn", "product_code"];

/** It outlasts a stop, so that a score that is still in view is not counted again. */
const reader = new Reader();
/**
 * What takes back each number's latest showing, should an ISMN turn up on the same cover.
 * @type {Map<string | null, () => void>}
 */
const withdrawals = new Map();

/** @param {import("../../page/viewfinder.js").Sighting} sighting */
async function count({ confirmed, outlines, hint }) {
  if (!isInCharge) return;
  for (const { ean, instead_of } of confirmed) {
    withdrawals.get(instead_of)?.();
    withdrawals.delete(instead_of);
    const read = readTyped(ean);
    if ("number" in read) withdrawals.set(ean, take(read.number));
  }
  const inView = outlines.flatMap(({ ean }) => ean ?? []);
  if (!CONFIRMED.includes(hint) || inView.length === 0) return;
  // The list has the say, since a person may have changed it since.
  if (inView.some((ean) => countOf(pile(), ean) > 0)) return "hint.counted";
  if (hint === "counted") return "pile.show_again";
}

export function offerCamera() {
  useCamera({
    facing: "environment",
    read: (frame) => reader.run({ frame, milliseconds: performance.now() }, [frame.data.buffer]),
    take: count,
    complain: (...words) => answer("bad", ...words),
  });
}
