// Only the tab that was opened last may change the list. A browser's storage has no transactions,
// so two tabs at work would overwrite each other's counts.

import { stopCamera } from "../../page/camera.js";
import { find } from "../../page/dom.js";
import { memory } from "../../page/memory.js";

const KEY = "ismn-pile-tab";

/** Whether this tab has the list. */
export let isInCharge = true;

function giveWay() {
  isInCharge = false;
  stopCamera();
  find("main", HTMLElement).hidden = true;
  find("#elsewhere", HTMLElement).hidden = false;
}

export function takeCharge() {
  const own = crypto.getRandomValues(new Uint32Array(2)).join();
  const check = () => (memory.getItem(KEY) ?? own) !== own && giveWay();
  try {
    memory.setItem(KEY, own);
  } catch {
    // A storage that is full holds no list to quarrel over either.
    return;
  }
  // A phone puts a tab to sleep, and it may miss the first of these.
  for (const event of ["storage", "pageshow", "visibilitychange"]) addEventListener(event, check);
  find("#take-charge", HTMLElement).addEventListener("click", () => location.reload());
}
