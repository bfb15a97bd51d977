// The scanner's page: starts the reader, and hands it typed numbers and dropped files.

import { find } from "../../page/dom.js";
import { t } from "../../page/messages.js";
import { wakeSound } from "../../page/sound.js";
import { readTyped } from "../package/reader.js";
import { offerCamera } from "./camera.js";
import { answer, take } from "./counting.js";
import { showList } from "./list.js";
import { takeFiles, waiting } from "./pictures.js";
import { isKept, notify, pile } from "./store.js";
import { takeCharge } from "./tabs.js";
import { loadReader } from "./workers.js";

const number = find("#number", HTMLInputElement);
const chooser = find("#files", HTMLInputElement);
const loaded = loadReader();

async function takeTyped() {
  const text = number.value.trim();
  if (!text) return;
  number.value = "";
  await loaded;
  const read = readTyped(text);
  if ("number" in read) return void take(read.number);
  answer("bad", t("pile.open"), text, t(read.problem.code, read.problem.values));
  // It can be corrected, and the next scan replaces it.
  if (number.value === "") number.value = text;
  if (number.value === text) number.select();
}

find("#scan", HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault();
  void takeTyped();
});

// A hand scanner types wherever the focus is, and its Enter would press the last button again.
addEventListener("keydown", ({ key, target, ctrlKey, metaKey }) => {
  const isTyping = /^\S$/u.test(key) && !ctrlKey && !metaKey;
  if (isTyping && !(target instanceof HTMLInputElement)) number.focus();
});
for (const gesture of ["click", "keyup"]) addEventListener(gesture, wakeSound);

find("#choose", HTMLElement).addEventListener("click", () => chooser.click());
chooser.addEventListener("change", () => {
  void takeFiles([...(chooser.files ?? [])]);
  chooser.value = "";
});
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  void takeFiles([...(event.dataTransfer?.files ?? [])]);
});
addEventListener("beforeunload", (event) => {
  if (waiting.size > 0 || (!isKept() && pile().rows.length > 0)) event.preventDefault();
});

takeCharge();
showList();
notify();
loaded.then(offerCamera, () => {
  const alarm = find("#broken", HTMLElement);
  alarm.textContent = t("pile.old_browser");
  alarm.hidden = false;
});
