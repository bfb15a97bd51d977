// Wires up the page: the focus, dropped files and the heartbeat.

import * as api from "./api.js";
import { isBackup, offerBackup } from "./backup.js";
import "./camera.js";
import { find, setText } from "../../page/dom.js";
import { resumeDraft } from "./edit.js";
import "./exports.js";
import { takeFiles } from "./files.js";
import { start } from "./intake.js";
import "./keys.js";
import { isList, takeLists } from "./lists.js";
import "./move.js";
import "./orders.js";
import { overview, refresh } from "./overview.js";
import { adoptStoredSettings } from "./settings.js";
import { useLog } from "./store.js";
import "./unnumbered.js";

const HEARTBEAT_MS = 1000;
/** Every saving holds the log for a moment, which is worth no word. */
const BUSY_BEATS = 3;

const number = find("#number", HTMLInputElement);
const picker = find("#files", HTMLInputElement);
const drop = find("#drop", HTMLElement);

/** @param {File[]} files */
function takeDropped(files) {
  takeLists(files.filter(isList));
  const backup = files.find(isBackup);
  if (backup) void offerBackup(backup);
  takeFiles(files.filter((file) => !isList(file) && file !== backup));
}

// A double click's second half would repeat the first, or land on whatever has opened under it.
addEventListener(
  "click",
  (event) => {
    if (event.detail < 2 || !(event.target instanceof Element)) return;
    if (!event.target.closest('button, summary, label, [type="checkbox"], [type="radio"]')) return;
    event.preventDefault();
    event.stopPropagation();
    if (!document.querySelector("dialog[open]")) number.focus({ preventScroll: true });
  },
  { capture: true },
);

// After a click the field is ready for the next scan; someone using Tab keeps their place.
document.addEventListener("click", (event) => {
  const inControl =
    event.target instanceof Element && event.target.closest("input, select, label, summary");
  const isBusy = inControl || document.querySelector("dialog[open]") || getSelection()?.toString();
  if (event.detail > 0 && !isBusy) number.focus({ preventScroll: true });
});

for (const id of ["#choose", "#choose-backup"])
  find(id, HTMLElement).addEventListener("click", () => picker.click());
picker.addEventListener("change", () => {
  takeDropped([...(picker.files ?? [])]);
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
  takeDropped([...event.dataTransfer.files]);
});

let isStarted = false;
let busyBeats = 0;

/**
 * Shows changes made elsewhere, and raises the alarm if the desk's program has gone.
 * @param {string} shown the revision of the log that the list shows
 */
async function heartbeat(shown) {
  const alarm = find("#offline", HTMLElement);
  try {
    const status = await api.status();
    useLog(status.identity);
    busyBeats = status.revision ? 0 : busyBeats + 1;
    [alarm.hidden, find("#busy", HTMLElement).hidden] = [true, busyBeats < BUSY_BEATS];
    if (status.revision && status.revision !== shown && (await refresh())) shown = status.revision;
    if (!isStarted && overview) {
      isStarted = true;
      start();
      await resumeDraft();
      await adoptStoredSettings().catch(() => "they stay in the browser, for the next start");
    }
    const catalogue = overview?.catalogue ? ` · Looking up in ${overview.catalogue}` : "";
    setText(find("#where", HTMLElement), `Saving to ${status.log}${catalogue}`);
  } catch (error) {
    setText(
      alarm,
      `Nothing can be saved: ${api.Failure.of(error).message}. Start the program again.`,
    );
    alarm.hidden = false;
  }
  setTimeout(heartbeat, HEARTBEAT_MS, shown);
}

void heartbeat("");
