// Going back to a back-up, which is first set beside the present log.

import { answer } from "./answer.js";
import * as api from "./api.js";
import { showCard } from "./card.js";
import { element, find } from "../../page/dom.js";
import { when } from "../../page/messages.js";
import { closePanel, Panel } from "./panels.js";
import { copies } from "./words.js";

const panel = new Panel("#restore");
const facts = find("#restore-facts", HTMLElement);
/** @type {File | null} */
let file = null;

/** @param {File} dropped */
export function isBackup({ name }) {
  return /\.db$/i.test(name);
}

/** @param {api.Extent} extent */
function inWords({ copies: count, latest }) {
  return latest ? `${copies(count)}, the last from ${when(latest)}` : "no copies";
}

/** @param {File} dropped */
export async function offerBackup(dropped) {
  file = dropped;
  facts.replaceChildren();
  panel.submitButton.disabled = true;
  panel.open();
  await panel.attempt(async () => {
    const [theirs, ours] = await api.compareBackup(dropped);
    facts.replaceChildren(
      element("li", `${dropped.name} has ${inWords(theirs)}.`),
      element("li", `Your log now has ${inWords(ours)}. It will be kept in a file of its own.`),
    );
    panel.submitButton.disabled = false;
  });
}

panel.onSubmit(async () => {
  if (!file) return;
  const kept = await api.restoreBackup(file);
  showCard(null);
  answer("idle", "Back-up in use", file.name, `Your log as it was is kept as ${kept}.`);
  closePanel();
});
