// Wires up the page: the focus, dropped files and the heartbeat.

import { find, setText } from "../../page/dom.js";
import { t } from "../../page/messages.js";
import { heartbeat } from "../../page/requests.js";
import { attempt } from "./answer.js";
import * as api from "./api.js";
import { isBackup, offerBackup } from "./backup.js";
import "./camera.js";
import "./card-title.js";
import { drafts } from "./drafts.js";
import { resumeDraft } from "./edit.js";
import "./exports.js";
import { takeFiles } from "./files.js";
import { keep, start } from "./intake.js";
import "./keys.js";
import { showLater } from "./later.js";
import { isList, takeLists } from "./lists.js";
import "./move.js";
import "./orders.js";
import { overview, refresh } from "./overview.js";
import { adoptStoredSettings } from "./settings.js";
import { checkFiles } from "./stock.js";
import { useLog } from "./store.js";
import { joined } from "./words.js";

const STATUS_PATIENCE_MS = 4000;
/** Every saving holds the log for a moment, which is worth no word. */
const BUSY_BEATS = 3;

const number = find("#number", HTMLInputElement);
const picker = find("#files", HTMLInputElement);
const drop = find("#drop", HTMLElement);

/** @param {File[]} files */
function takeDropped(files) {
  const [lists, others] = [files.filter(isList), files.filter((file) => !isList(file))];
  if (overview?.stock) return void checkFiles(lists, others);
  takeLists(lists);
  const backup = files.find(isBackup);
  if (backup) void offerBackup(backup);
  takeFiles(others.filter((file) => file !== backup));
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
  const isInUse = document.querySelector("dialog[open], #words:focus-within");
  const isBusy = inControl || isInUse || getSelection()?.toString();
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
/** The revision of the log that the page shows. */
let shown = "";

async function begin() {
  isStarted = true;
  start();
  showLater(keep, (key) => attempt(() => resumeDraft(key)));
  for (const [key] of drafts.all().slice(-1)) await attempt(() => resumeDraft(key));
  await adoptStoredSettings().catch(() => "they stay in the browser, for the next start");
}

// Shows changes made elsewhere, and raises the alarm if the desk's program has gone.
void heartbeat(find("#offline", HTMLElement), async () => {
  const { revision, log, identity } = await api.ask("status", { patience: STATUS_PATIENCE_MS });
  useLog(identity);
  busyBeats = revision ? 0 : busyBeats + 1;
  find("#busy", HTMLElement).hidden = busyBeats < BUSY_BEATS;
  if (revision && revision !== shown && (await refresh())) shown = revision;
  if (!isStarted && overview) await begin();
  const catalogue = overview?.catalogue && t("desk.looks_up", { name: overview.catalogue });
  setText(find("#where", HTMLElement), joined(t("desk.saves_to", { log }), catalogue));
});
