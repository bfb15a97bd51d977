// The browser's webcam. Frames go to the desk's decoder, one at a time and always the newest.

import { answer, listen } from "./answer.js";
import * as api from "./api.js";
import { find, setText } from "./dom.js";
import { take } from "./intake.js";

const MIN_FRAME_MS = 60;
const RETRY_MS = 1000;
const JPEG_QUALITY = 0.92;
/** @type {Record<string, string>} */
const ADVICE = {
  NotAllowedError: "Allow this page to use the camera, with the icon in the address bar.",
  NotFoundError: "No camera was found. Plug one in and try again.",
  NotReadableError: "The camera is busy. Close the program that is using it.",
};

const video = find("#video", HTMLVideoElement);
const outlines = find("#outlines", HTMLCanvasElement);
const toggle = find("#camera-toggle", HTMLButtonElement);
const choice = find("#camera-choice", HTMLSelectElement);
const hint = find("#hint", HTMLElement);

/** @type {MediaStream | null} */
let stream = null;

/** @param {MediaStream | null} next */
function show(next) {
  stream?.getTracks().forEach((track) => track.stop());
  stream = video.srcObject = next;
  find("#viewfinder", HTMLElement).hidden = !next;
  choice.hidden = !next || choice.length < 2;
  setText(toggle, next ? "Stop camera" : "Start camera");
}

async function start() {
  show(null);
  try {
    const deviceId = choice.value ? { exact: choice.value } : undefined;
    const opened = await navigator.mediaDevices.getUserMedia({
      video: { width: 1280, height: 720, deviceId },
    });
    const [track] = opened.getVideoTracks();
    const cameras = (await navigator.mediaDevices.enumerateDevices()).filter(
      (device) => device.kind === "videoinput",
    );
    choice.replaceChildren(
      ...cameras.map(
        ({ label, deviceId }) => new Option(label, deviceId, false, label === track.label),
      ),
    );
    track.addEventListener("ended", () => {
      show(null);
      answer(
        "bad",
        "Camera lost",
        "It was unplugged",
        "Plug it in and start it again. What was saved is safe.",
      );
    });
    show(opened);
    await video.play();
    void watch(opened);
  } catch (error) {
    show(null);
    choice.replaceChildren();
    answer(
      "bad",
      "No camera",
      "It could not be started",
      ADVICE[error instanceof Error ? error.name : ""] ?? String(error),
    );
  }
}

/** @param {MediaStream} watched */
async function watch(watched) {
  const [camera] = crypto.getRandomValues(new Uint32Array(1));
  /** @type {string[]} */
  let inView = [];
  /** The numbers that were confirmed and then not saved. */
  const lost = new Set();
  while (stream === watched) {
    const pause = new Promise((resolve) => setTimeout(resolve, MIN_FRAME_MS));
    try {
      const sighting = await api.readFrame(camera, await snapshot());
      draw(sighting);
      const eans = sighting.barcodes.map((barcode) => barcode.ean);
      if (!sighting.settled && eans.some((ean) => !inView.includes(ean))) listen();
      // A score that flickers out of focus is no new input.
      if (eans.length > 0) inView = eans;
      if (sighting.confirmed.length > 0) setText(hint, "saving…");
      for (const { ean } of sighting.confirmed) {
        if (await take({ number: ean, source: "camera" })) lost.delete(ean);
        else lost.add(ean);
      }
      const isLost =
        sighting.settled &&
        sighting.barcodes.some(({ ean, kind }) => kind === "ismn" && lost.has(ean));
      setText(hint, isLost ? "NOT saved: see the red bar" : sighting.hint);
    } catch (error) {
      outlines.width = 0;
      setText(hint, `Not reading: ${api.Failure.of(error).message}`);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
    await pause;
  }
}

const still = new OffscreenCanvas(1, 1);

function snapshot() {
  [still.width, still.height] = [video.videoWidth, video.videoHeight];
  still.getContext("2d", { willReadFrequently: true })?.drawImage(video, 0, 0);
  return still.convertToBlob({ type: "image/jpeg", quality: JPEG_QUALITY });
}

/** @param {api.Sighting} sighting */
function draw({ barcodes, unreadable }) {
  [outlines.width, outlines.height] = [still.width, still.height];
  const pen = outlines.getContext("2d");
  if (!pen) return;
  pen.lineWidth = outlines.width / 130;
  pen.lineJoin = "round";
  for (const { corners, kind } of [
    ...barcodes,
    ...unreadable.map((corners) => ({ corners, kind: "" })),
  ]) {
    pen.strokeStyle = kind === "ismn" ? "#22d36b" : kind ? "#4c9aff" : "#ff5247";
    pen.setLineDash(kind === "ismn" ? [] : [3 * pen.lineWidth, 2 * pen.lineWidth]);
    pen.stroke(new Path2D(`M${corners.join("L")}Z`));
  }
}

toggle.addEventListener("click", () => (stream ? show(null) : start()));
choice.addEventListener("change", start);
