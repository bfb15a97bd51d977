// Sends the camera's frames to the desk, one at a time and always the newest, and takes in what
// they confirm.

import { listen } from "./answer.js";
import * as api from "./api.js";
import { find, setText } from "./dom.js";
import { isUnsaved, newScan, take, withdraw } from "./intake.js";

const MIN_FRAME_MS = 60;
const RETRY_MS = 1000;
/** If so many frames in a row take longer than this, a picture larger than 720p is given up. */
const SLOW_FRAMES = 10;
const SLOW_MS = 130;

const outlines = find("#outlines", HTMLCanvasElement);
const hint = find("#hint", HTMLElement);
const still = new OffscreenCanvas(1, 1);
/** It outlasts a stop, so that a score that is still in view is not counted again. */
const [camera] = crypto.getRandomValues(new Uint32Array(1));
/**
 * The token with which each number was last taken in.
 * @type {Map<string, string>}
 */
const tokens = new Map();

/**
 * @param {HTMLVideoElement} video
 * @param {MediaStream} stream it is watched for as long as the video shows it
 */
export async function watch(video, stream) {
  let slowFrames = 0;
  /** @type {string[]} */
  let inView = [];
  while (video.srcObject === stream) {
    const [started, pause] = [performance.now(), sleep(MIN_FRAME_MS)];
    try {
      const sighting = await api.readFrame(camera, snapshot(video));
      slowFrames = performance.now() - started > SLOW_MS ? slowFrames + 1 : 0;
      if (slowFrames === SLOW_FRAMES && video.videoHeight > 720)
        await stream.getVideoTracks()[0].applyConstraints({ width: 1280, height: 720 });
      draw(sighting);
      const eans = sighting.outlines.map(({ ean }) => ean).filter(Boolean);
      if (!sighting.settled && eans.some((ean) => !inView.includes(ean))) listen();
      inView = eans;
      await save(sighting);
      const isLost = sighting.settled && eans.some((ean) => isUnsaved(tokens.get(ean)));
      setText(hint, isLost ? "NOT saved: see the red bar" : sighting.hint);
    } catch (error) {
      outlines.width = 0;
      if (video.srcObject === stream)
        setText(hint, `Not reading: ${api.Failure.of(error).message}`);
      await sleep(RETRY_MS);
    }
    await pause;
  }
}

/** @param {number} milliseconds */
function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** @param {api.Sighting} sighting */
async function save({ confirmed }) {
  for (const { ean, instead_of } of confirmed) {
    setText(hint, "saving…");
    const replaces = tokens.get(instead_of ?? "");
    if (replaces) withdraw(replaces);
    const scan = newScan({ number: ean, source: "camera", replaces });
    tokens.set(ean, scan.token);
    await take(scan);
  }
}

/**
 * The frame as a PPM file. Compression would lose the finest bars of a distant score.
 * @param {HTMLVideoElement} video
 */
function snapshot(video) {
  const [width, height] = [video.videoWidth, video.videoHeight];
  if (still.width !== width || still.height !== height)
    [still.width, still.height] = [width, height];
  const canvas = still.getContext("2d", { willReadFrequently: true });
  canvas?.drawImage(video, 0, 0);
  const rgba = canvas?.getImageData(0, 0, width, height).data ?? [];
  const rgb = new Uint8Array(3 * width * height);
  for (let from = 0, to = 0; to < rgb.length; from++) {
    rgb[to++] = rgba[from++];
    rgb[to++] = rgba[from++];
    rgb[to++] = rgba[from++];
  }
  return new Blob([`P6 ${width} ${height} 255\n`, rgb]);
}

/** @param {api.Sighting} sighting */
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
