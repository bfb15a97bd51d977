// Runs the reader beside the page. Its first message is the module, and each later one a job.

import load, { fingerprint, Follower, judge } from "../package/reader.js";

/**
 * @typedef {{frame: ImageData, milliseconds: number} | {file: Blob}} Job
 * @typedef {{refusal: "document" | "unopened"}} Refused
 * @typedef {import("../package/reader.js").Judgement & {fingerprint: string}} Judged
 */

/** Safari on a phone draws no larger canvas. An A4 page still has 400 dpi at this size. */
const MAX_PIXELS = 4096 * 4096;
/** A browser shows only the first page of these, if any. */
const DOCUMENT = /%PDF-|^II[*+]\0|^MM\0[*+]/;

/** @type {Promise<unknown> | undefined} */
let loaded;
/** @type {Follower | undefined} */
let follower;

/** @param {Blob} file */
async function decode(file) {
  const bitmap = await createImageBitmap(file);
  const scale = Math.min(1, Math.sqrt(MAX_PIXELS / (bitmap.width * bitmap.height)));
  const [width, height] = [bitmap.width, bitmap.height].map((side) => Math.floor(side * scale));
  const canvas = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  if (!canvas) throw new Error("there is no canvas of this size");
  canvas.imageSmoothingQuality = "high";
  canvas.drawImage(bitmap, 0, 0, width, height);
  bitmap.close();
  return canvas.getImageData(0, 0, width, height);
}

/**
 * @param {Blob} file
 * @returns {Promise<Judged | Refused>}
 */
async function readFile(file) {
  let pixels, bytes;
  try {
    if (DOCUMENT.test(await file.slice(0, 32).text())) return { refusal: "document" };
    pixels = await decode(file);
    bytes = new Uint8Array(await file.arrayBuffer());
  } catch {
    return { refusal: "unopened" };
  }
  return { ...judge(pixels), fingerprint: fingerprint(bytes) };
}

/** @param {Job} job */
function work(job) {
  if ("file" in job) return readFile(job.file);
  follower ??= new Follower();
  return follower.update(job.frame, job.milliseconds);
}

self.onmessage = async ({ data }) => {
  if (!loaded) return void (loaded = load({ module_or_path: data }));
  try {
    await loaded;
    self.postMessage({ result: await work(data) });
  } catch (error) {
    self.postMessage({ crash: String(error) });
  }
};
