// Hands the camera's frames to a reader, one at a time and always the newest, and shows its
// outlines and hints.

import { find, setText } from "./dom.js";
import { t } from "./messages.js";

/** @typedef {import("../web/package/index.js").Sighting} Sighting what a reader makes of a frame */
/**
 * @typedef {object} Reader
 * @property {(frame: ImageData) => Promise<Sighting>} read
 * @property {(sighting: Sighting) => Promise<string | void>} take it may give another hint's code
 */

const MIN_FRAME_MS = 60;
const RETRY_MS = 1000;
/** If so many frames in a row take longer than this, a picture larger than 720p is given up. */
const SLOW_FRAMES = 10;
const SLOW_MS = 130;

const outlines = find("#outlines", HTMLCanvasElement);
const hint = find("#hint", HTMLElement);
const still = new OffscreenCanvas(1, 1);

/**
 * @param {HTMLVideoElement} video
 * @param {MediaStream} stream it is watched for as long as the video shows it
 * @param {Reader} reader
 */
export async function watch(video, stream, { read, take }) {
  let slowFrames = 0;
  while (video.srcObject === stream) {
    const [started, pause] = [performance.now(), sleep(MIN_FRAME_MS)];
    try {
      const sighting = await read(snapshot(video));
      slowFrames = performance.now() - started > SLOW_MS ? slowFrames + 1 : 0;
      draw(sighting);
      if (sighting.confirmed.length > 0) setText(hint, t("camera.saving"));
      setText(hint, t((await take(sighting)) ?? `hint.${sighting.hint}`));
      if (slowFrames === SLOW_FRAMES && video.videoHeight > 720)
        await stream.getVideoTracks()[0].applyConstraints({ width: 1280, height: 720 });
    } catch (error) {
      outlines.width = 0;
      const reason = error instanceof Error ? error.message : String(error);
      if (video.srcObject === stream) setText(hint, t("camera.not_reading", { reason }));
      await sleep(RETRY_MS);
    }
    await pause;
  }
}

/** @param {number} milliseconds */
function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** @param {HTMLVideoElement} video */
function snapshot(video) {
  const [width, height] = [video.videoWidth, video.videoHeight];
  if (still.width !== width || still.height !== height)
    [still.width, still.height] = [width, height];
  const canvas = still.getContext("2d", { willReadFrequently: true });
  canvas?.drawImage(video, 0, 0);
  return canvas?.getImageData(0, 0, width, height) ?? new ImageData(1, 1);
}

/** @param {Sighting} sighting */
function draw(sighting) {
  [outlines.width, outlines.height] = [still.width, still.height];
  const pen = outlines.getContext("2d");
  if (!pen) return;
  pen.lineWidth = outlines.width / 130;
  pen.lineJoin = "round";
  for (const { corners, kind } of sighting.outlines) {
    pen.strokeStyle = kind === "ismn" ? "#22d36b" : kind ? "#4c9aff" : "#ff5247";
    pen.setLineDash(kind === "ismn" ? [] : [3 * pen.lineWidth, 2 * pen.lineWidth]);
    pen.stroke(new Path2D(`M${corners.join("L")}Z`));
  }
}
