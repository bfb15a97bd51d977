// Sends the camera's frames to a worker, and counts what they confirm.

import { useCamera } from "../../page/camera.js";
import { readTyped } from "../package/reader.js";
import { answer, take, withdraw } from "./counting.js";
import { countOf, pile } from "./store.js";
import { Reader } from "./workers.js";

const OTHER_NUMBERS = ["isbn", "issn", "product_code"];

/** It outlasts a stop, so that a score that is still in view is not counted again. */
const reader = new Reader();

/** @param {import("../../page/viewfinder.js").Sighting} sighting */
async function count({ confirmed, outlines, hint }) {
  for (const { ean, instead_of } of confirmed) {
    if (instead_of) withdraw(instead_of);
    const read = readTyped(ean);
    if ("number" in read) take(read.number);
  }
  const isListed = () => outlines.some(({ ean }) => ean && countOf(pile(), ean) > 0);
  if (OTHER_NUMBERS.includes(hint) && isListed()) return "hint.counted";
}

export function offerCamera() {
  useCamera({
    facing: "environment",
    read: (frame) => reader.run({ frame, milliseconds: performance.now() }, [frame.data.buffer]),
    take: count,
    complain: (...words) => answer("bad", ...words),
  });
}
