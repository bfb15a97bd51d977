// Going back to a back-up, which is first set beside the present log.

import { element, find, warning } from "../../page/dom.js";
import { t, when } from "../../page/messages.js";
import { answer } from "./answer.js";
import * as api from "./api.js";
import { clearCard } from "./card.js";
import { closePanel, Panel } from "./panels.js";
import { copies } from "./words.js";

const panel = new Panel("#restore");
const facts = find("#restore-facts", HTMLElement);
const patience = api.LONG_PATIENCE_MS;
/** @type {File | null} */
let file = null;

/** @param {File} dropped */
export function isBackup({ name }) {
  return /\.db$/i.test(name);
}

/** @param {{copies: number, latest: string | null}} extent */
function inWords({ copies: count, latest }) {
  return latest ? t("backup.extent", { copies: copies(count), time: when(latest) }) : copies(0);
}

/** @param {File} dropped */
export async function offerBackup(dropped) {
  file = dropped;
  facts.replaceChildren();
  panel.submitButton.disabled = true;
  panel.open();
  await panel.attempt(async () => {
    const [theirs, ours, count] = await api.ask("backup", { body: dropped, patience });
    facts.replaceChildren(
      element("li", t("backup.theirs", { name: dropped.name, extent: inWords(theirs) })),
      element("li", t("backup.ours", { extent: inWords(ours) })),
    );
    if (count > 0) facts.append(warning(t("backup.sent_since", { count })));
    panel.submitButton.disabled = false;
  });
}

panel.onSubmit(async () => {
  if (!file) return;
  const path = await api.ask("backup", { method: "PUT", body: file, patience });
  clearCard();
  answer("idle", t("backup.done"), file.name, t("backup.kept", { path }));
  closePanel();
});
