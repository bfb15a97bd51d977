// The browser's webcam: which one, and whether it is on.

import { answer } from "./answer.js";
import { find, setText } from "./dom.js";
import { memory } from "./store.js";
import { watch } from "./watch.js";

/** @type {Record<string, string>} */
const ADVICE = {
  NotAllowedError: "Allow this page to use the camera, with the icon in the address bar.",
  NotFoundError: "No camera was found. Plug one in and try again.",
  NotReadableError: "The camera is busy. Close the program that is using it, or choose another.",
};

const video = find("#video", HTMLVideoElement);
const toggle = find("#camera-toggle", HTMLButtonElement);
const choice = find("#camera-choice", HTMLSelectElement);

/** @type {MediaStream | null} */
let stream = null;
let isStarting = false;

/** @param {MediaStream | null} next */
function show(next) {
  stream?.getTracks().forEach((track) => track.stop());
  stream = video.srcObject = next;
  find("#viewfinder", HTMLElement).hidden = !next;
  setText(toggle, next ? "Stop camera" : "Start camera");
}

/** A browser names the cameras only once the page has been allowed to use one. */
async function listCameras() {
  const devices = (await navigator.mediaDevices?.enumerateDevices()) ?? [];
  const cameras = devices.filter(({ kind, deviceId }) => kind === "videoinput" && deviceId);
  const own = stream?.getVideoTracks()[0].getSettings().deviceId ?? memory.getItem("camera");
  const option = (/** @type {MediaDeviceInfo} */ { label, deviceId }, /** @type {number} */ at) =>
    new Option(label || `Camera ${at + 1}`, deviceId, false, deviceId === own);
  choice.replaceChildren(...cameras.map(option));
  choice.hidden = cameras.length < 2;
}

async function open() {
  const chosen = memory.getItem("camera");
  const isThere = [...choice.options].some(({ value }) => value === chosen);
  const deviceId = chosen && isThere ? { exact: chosen } : undefined;
  // A wish that the camera cannot meet is passed over.
  const focus = /** @type {MediaTrackConstraintSet} */ ({ focusMode: "continuous" });
  const wishes = { width: 1920, height: 1080, frameRate: 30, deviceId, advanced: [focus] };
  return navigator.mediaDevices.getUserMedia({ video: wishes });
}

async function start() {
  isStarting = true;
  show(null);
  try {
    const opened = await open();
    opened.getVideoTracks()[0].addEventListener("ended", () => {
      show(null);
      const advice = "Plug it in and start it again. What was saved is safe.";
      answer("bad", "Camera lost", "It was unplugged", advice);
    });
    show(opened);
    await video.play();
    void watch(video, opened);
  } catch (error) {
    show(null);
    const advice = ADVICE[error instanceof Error ? error.name : ""];
    answer(
      "bad",
      "No camera",
      "It could not be started",
      advice ?? "Try again, or choose another.",
    );
  }
  isStarting = false;
  await listCameras();
}

toggle.addEventListener("click", () => {
  if (isStarting) return;
  if (stream) show(null);
  else void start();
});
choice.addEventListener("change", () => {
  memory.setItem("camera", choice.value);
  if (stream && !isStarting) void start();
});
navigator.mediaDevices?.addEventListener("devicechange", listCameras);
void listCameras();
