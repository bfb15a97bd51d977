// Wires up the page: the keyboard, dropped files, exports and the heartbeat.

import { answer } from "./answer.js";
import * as api from "./api.js";
import "./camera.js";
import { find, setText } from "./dom.js";
import { takeFiles, takeNumber } from "./intake.js";
import { refresh, setLookups, undo } from "./list.js";

const HEARTBEAT_MS = 1000;
/** A hand scanner types a whole number with less than this between the keys; nobody else does. */
const SCANNER_GAP_MS = 50;
const SCANNER_KEYS = 12;

const number = find("#number", HTMLInputElement);
const batch = find("#batch", HTMLInputElement);
const sound = find("#sound", HTMLInputElement);
const picker = find("#files", HTMLInputElement);
const drop = find("#drop", HTMLElement);

batch.value = localStorage.getItem("batch") ?? "";
sound.checked = localStorage.getItem("sound") !== "false";
batch.addEventListener("input", () => localStorage.setItem("batch", batch.value));
sound.addEventListener("change", () => localStorage.setItem("sound", String(sound.checked)));

find("#scan", HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault();
  if (number.value.trim()) takeNumber(number.value.trim(), "typed");
  number.value = "";
  number.focus();
});

/** The latest run of quick keys, and what its field held before it. */
let burst = { text: "", before: "", last: 0 };

/**
 * Catches a hand scanner typing into a note, the search or the batch name.
 * @param {KeyboardEvent} event
 * @param {HTMLInputElement} field
 */
function keyInOtherField(event, field) {
  if (event.timeStamp - burst.last > SCANNER_GAP_MS)
    burst = { text: "", before: field.value, last: 0 };
  burst.last = event.timeStamp;
  if (event.key.length === 1) burst.text += event.key;
  if (event.key !== "Enter") return;
  if (burst.text.length >= SCANNER_KEYS && /9790\d{9}$|^\d+$/.test(burst.text)) {
    field.value = burst.before;
    field.dispatchEvent(new Event("input"));
    takeNumber(burst.text, "typed");
  }
  burst.last = 0;
  event.preventDefault();
  number.focus();
}

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  const isField = target instanceof HTMLInputElement && target.type !== "checkbox";
  if (event.ctrlKey || event.metaKey) {
    if (key === "z" && (!isField || (target === number && !number.value))) {
      event.preventDefault();
      void undo();
    }
  } else if (isField && target !== number && key !== "Escape") {
    keyInOtherField(event, target);
  } else if (key === "Escape" || (key.length === 1 && key !== " ")) {
    // The key then lands in the number field.
    number.focus();
  }
});

// After a click the field is ready for the next scan; someone using Tab keeps their place.
document.addEventListener("click", (event) => {
  const inControl =
    event.target instanceof Element &&
    event.target.closest("input:not([type=checkbox]), select, label");
  if (event.detail > 0 && !inControl && !getSelection()?.toString())
    number.focus({ preventScroll: true });
});

find("#choose", HTMLElement).addEventListener("click", () => picker.click());
picker.addEventListener("change", () => {
  takeFiles([...(picker.files ?? [])]);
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
  takeFiles([...event.dataTransfer.files]);
});

for (const button of document.querySelectorAll("[data-export]")) {
  button.addEventListener("click", () => {
    /** @type {Record<string, Record<string, string>>} */
    const scopes = {
      batch: { batch: batch.value },
      today: { since: new Date(new Date().setHours(0, 0, 0, 0)).toISOString() },
    };
    const query = {
      format: button.getAttribute("data-export") ?? "",
      ...scopes[find("#scope", HTMLSelectElement).value],
    };
    api
      .download(query)
      .catch((error) =>
        answer("bad", "Not exported", button.textContent ?? "", api.Failure.of(error).message),
      );
  });
}

/**
 * Shows changes made elsewhere, and raises the alarm if the desk's program has gone.
 * @param {string} shown the revision of the log that the list shows
 */
async function heartbeat(shown) {
  const alarm = find("#offline", HTMLElement);
  try {
    const { revision, log, catalogue } = await api.status();
    setLookups(catalogue !== null);
    setText(
      find("#where", HTMLElement),
      `Saving to ${log}${catalogue ? ` · Looking up in ${catalogue}` : ""}`,
    );
    alarm.hidden = true;
    if (revision !== shown && (await refresh())) shown = revision;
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
