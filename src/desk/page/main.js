// Wires up the page: its settings, dropped files and the heartbeat.

import * as api from "./api.js";
import "./camera.js";
import { find, setText } from "./dom.js";
import { showBatches } from "./exports.js";
import { takeFiles } from "./files.js";
import { start, take } from "./intake.js";
import "./keys.js";
import { refresh, saveDrafts } from "./list.js";
import { isOrder, showOrder, takeOrder } from "./order.js";
import { setLookups } from "./row.js";
import { persist, useLog } from "./store.js";

const HEARTBEAT_MS = 1000;

const number = find("#number", HTMLInputElement);
const picker = find("#files", HTMLInputElement);
const drop = find("#drop", HTMLElement);
const unnumbered = find("#unnumbered", HTMLFormElement);

for (const id of ["batch", "sound", "labels", "label-example", "full", "library", "item-type"])
  persist(find(`#${id}`, HTMLInputElement));

/** @param {File[]} files */
async function takeDropped(files) {
  for (const order of files.filter(isOrder)) await takeOrder(order);
  takeFiles(files.filter((file) => !isOrder(file)));
}

find("#no-number", HTMLElement).addEventListener("click", (event) => {
  event.stopPropagation();
  unnumbered.hidden = !unnumbered.hidden;
  (unnumbered.hidden ? number : find("#publisher-number", HTMLInputElement)).focus();
});
unnumbered.addEventListener("submit", (event) => {
  event.preventDefault();
  const [title, publisher_number] = ["#title", "#publisher-number"].map((id) =>
    find(id, HTMLInputElement).value.trim(),
  );
  if (!title && !publisher_number) return;
  void take({ keep: true, title, publisher_number });
  unnumbered.reset();
  unnumbered.hidden = true;
  number.focus();
});

// After a click the field is ready for the next scan; someone using Tab keeps their place.
document.addEventListener("click", (event) => {
  const inControl =
    event.target instanceof Element &&
    event.target.closest("input:not([type=checkbox]), select, label, summary");
  if (event.detail > 0 && !inControl && !getSelection()?.toString())
    number.focus({ preventScroll: true });
});

find("#choose", HTMLElement).addEventListener("click", () => picker.click());
picker.addEventListener("change", () => {
  void takeDropped([...(picker.files ?? [])]);
  picker.value = "";
});
document.addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  drop.hidden = false;
});
document.addEventListener("dragleave", (event) => (drop.hidden ||= !event.relatedTarget));
document.addEventListener("drop", (event) => {
  drop.hidden = true;
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  void takeDropped([...event.dataTransfer.files]);
});

let isStarted = false;

/**
 * Shows changes made elsewhere, and raises the alarm if the desk's program has gone.
 * @param {string} shown the revision of the log that the list shows
 */
async function heartbeat(shown) {
  const alarm = find("#offline", HTMLElement);
  try {
    const { revision, log, identity, catalogue } = await api.status();
    useLog(identity);
    if (!isStarted) start();
    if (!isStarted || !alarm.hidden) await saveDrafts();
    isStarted = true;
    setLookups(catalogue !== null);
    setText(
      find("#where", HTMLElement),
      `Saving to ${log}${catalogue ? ` · Looking up in ${catalogue}` : ""}`,
    );
    alarm.hidden = true;
    if (revision !== shown && (await refresh())) {
      shown = revision;
      await Promise.all([showOrder(), showBatches()]);
    }
  } catch (error) {
    setText(
      alarm,
      `Nothing can be saved: ${api.Failure.of(error).message}. Start “ismn desk” again.`,
    );
    alarm.hidden = false;
  }
  setTimeout(heartbeat, HEARTBEAT_MS, shown);
}

void heartbeat("");
