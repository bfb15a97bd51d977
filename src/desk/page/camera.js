// Sends the camera's frames to the desk, and takes in what they confirm.

import { useCamera } from "../../page/camera.js";
import { answer, listen } from "./answer.js";
import * as api from "./api.js";
import { isUnsaved, newScan, take, withdraw } from "./intake.js";

/** It outlasts a stop, so that a score that is still in view is not counted again. */
const [camera] = crypto.getRandomValues(new Uint32Array(1));
/**
 * The token with which each number was last taken in.
 * @type {Map<string, string>}
 */
const tokens = new Map();
/** @type {string[]} */
let inView = [];

/**
 * The frame as a PPM file. Compression would lose the finest bars of a distant score.
 * @param {ImageData} frame
 */
function asFile({ width, height, data: rgba }) {
  const rgb = new Uint8Array(3 * width * height);
  for (let from = 0, to = 0; to < rgb.length; from++) {
    rgb[to++] = rgba[from++];
    rgb[to++] = rgba[from++];
    rgb[to++] = rgba[from++];
  }
  return new Blob([`P6 ${width} ${height} 255\n`, rgb]);
}

/** @param {import("../../page/viewfinder.js").Sighting} sighting */
async function save({ outlines, confirmed, hint }) {
  const settled = hint === "counted";
  const eans = outlines.flatMap(({ ean }) => ean ?? []);
  if (!settled && eans.some((ean) => !inView.includes(ean))) listen();
  inView = eans;
  for (const { ean, instead_of } of confirmed) {
    const replaces = tokens.get(instead_of ?? "");
    if (replaces) withdraw(replaces);
    const scan = newScan({ number: ean, source: "camera", replaces });
    tokens.set(ean, scan.token);
    await take(scan);
  }
  if (settled && eans.some((ean) => isUnsaved(tokens.get(ean)))) return "desk.camera_not_saved";
}

useCamera({
  read(frame) {
    const query = { camera, milliseconds: performance.now().toFixed() };
    return api.ask("frames", { query, body: asFile(frame) });
  },
  take: save,
  complain: (...words) => answer("bad", ...words),
});
