// The browser's webcam: which one, and whether it is on.

import { find, setText } from "./dom.js";
import { memory } from "./memory.js";
import { t } from "./messages.js";
import { watch } from "./viewfinder.js";

/** @typedef {(verdict: string, subject: string, advice: string) => void} Complain */
/** @typedef {import("./viewfinder.js").Reader & {complain: Complain, facing?: string}} User */

/** @type {Record<string, string>} */
const ADVICE = {
  NotAllowedError: "camera.not_allowed",
  NotFoundError: "camera.not_found",
  NotReadableError: "camera.busy",
};

const video = find("#video", HTMLVideoElement);
const viewfinder = find("#viewfinder", HTMLElement);
const toggle = find("#camera-toggle", HTMLButtonElement);
const choice = find("#camera-choice", HTMLSelectElement);

/** @type {MediaStream | null} */
let stream = null;
let isStarting = false;

/** @param {MediaStream | null} next */
function show(next) {
  stream?.getTracks().forEach((track) => track.stop());
  stream = video.srcObject = next;
  viewfinder.hidden = !next;
  viewfinder.dataset.facing = next?.getVideoTracks()[0].getSettings().facingMode ?? "";
  setText(toggle, next ? t("camera.stop") : t("camera.start"));
}

export function stopCamera() {
  show(null);
}

/** A browser names the cameras only once the page has been allowed to use one. */
async function listCameras() {
  const devices = (await navigator.mediaDevices?.enumerateDevices()) ?? [];
  const cameras = devices.filter(({ kind, deviceId }) => kind === "videoinput" && deviceId);
  const own = stream?.getVideoTracks()[0].getSettings().deviceId ?? memory.getItem("camera");
  const option = (/** @type {MediaDeviceInfo} */ { label, deviceId }, /** @type {number} */ at) =>
    new Option(label || t("camera.numbered", { count: at + 1 }), deviceId, false, deviceId === own);
  choice.replaceChildren(...cameras.map(option));
  choice.hidden = cameras.length < 2;
}

/** @param {string} [facingMode] which of a phone's cameras to prefer */
async function open(facingMode) {
  const chosen = memory.getItem("camera");
  const isThere = [...choice.options].some(({ value }) => value === chosen);
  const deviceId = chosen && isThere ? { exact: chosen } : undefined;
  // A wish that the camera cannot meet is passed over.
  const focus = /** @type {MediaTrackConstraintSet} */ ({ focusMode: "continuous" });
  const wishes = {
    width: 1920,
    height: 1080,
    frameRate: 30,
    deviceId,
    facingMode,
    advanced: [focus],
  };
  return navigator.mediaDevices.getUserMedia({ video: wishes });
}

/** @param {User} user */
async function start(user) {
  isStarting = true;
  show(null);
  try {
    const opened = await open(user.facing);
    opened.getVideoTracks()[0].addEventListener("ended", () => {
      show(null);
      user.complain(t("camera.lost"), t("camera.unplugged"), t("camera.plug_in"));
    });
    show(opened);
    await video.play();
    void watch(video, opened, user);
  } catch (error) {
    show(null);
    const advice = ADVICE[error instanceof Error ? error.name : ""] ?? "camera.try_again";
    const reason = navigator.mediaDevices ? advice : "camera.insecure";
    user.complain(t("camera.none"), t("camera.not_started"), t(reason));
  }
  isStarting = false;
  await listCameras();
}

/**
 * Makes the page's camera button and its list of cameras work.
 * @param {User} user
 */
export function useCamera(user) {
  toggle.addEventListener("click", () => {
    if (isStarting) return;
    if (stream) show(null);
    else void start(user);
  });
  choice.addEventListener("change", () => {
    memory.setItem("camera", choice.value);
    if (stream && !isStarting) void start(user);
  });
  navigator.mediaDevices?.addEventListener("devicechange", listCameras);
  void listCameras();
}
