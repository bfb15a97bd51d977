// The file of what is new for the catalogue, the list of titles, and the other formats.

import { answer } from "./answer.js";
import * as api from "./api.js";
import { button, counted, element, find, setText, warning } from "../../page/dom.js";
import { when } from "../../page/messages.js";
import { follow, overview, refresh } from "./overview.js";
import { closePanel, Panel } from "./panels.js";
import { copies } from "./words.js";

const BATCH = "batch:";

const sendPanel = new Panel("#send");
const exportPanel = new Panel("#exports");
/** The number of copies that the user has been told of. */
let shownCopies = 0;

/** @param {api.Sending} sending */
function pastSending({ id, time, copies: count, taken_back, has_file }) {
  const line = element("li", `${copies(count)}, ${when(time)}`, taken_back ? ", taken back" : "");
  if (taken_back) return line;
  const fetch = () => sendPanel.attempt(() => api.download(`sendings/${id}`));
  if (has_file) line.append(button("Download again", fetch));
  line.append(button("Take back", () => sendPanel.attempt(() => api.takeBack(id))));
  return line;
}

async function showOutbox() {
  if (!sendPanel.dialog.open) return;
  const { copies: count, titles, untitled, unchosen, pending, lack, sendings } = await api.outbox();
  const flavour = overview?.settings.unimarc ? "UNIMARC" : "MARC 21";
  const summary = `${copies(count)} of ${counted(titles, "title", "titles")} will go into one ${flavour} file for your catalogue to import. They will not be in any later file.`;
  const warnings = [
    untitled && `${counted(untitled, "title has", "titles have")} only a number.`,
    unchosen && `${counted(unchosen, "title awaits", "titles await")} your choice of record.`,
    overview?.catalogue && pending && `${pending} still to be looked up.`,
    lack && `${lack}. See Settings.`,
  ];
  find("#outbox", HTMLElement).replaceChildren(
    element("li", count ? summary : "There is nothing new."),
    ...warnings.flatMap((text) => (text ? warning(text) : [])),
  );
  find("#sendings-title", HTMLElement).hidden = sendings.length === 0;
  find("#sendings", HTMLElement).replaceChildren(...sendings.map(pastSending));
  [shownCopies, sendPanel.submitButton.disabled] = [count, count === 0];
}

follow(({ unsent, earlier }) => {
  setText(find("#unsent", HTMLElement), unsent ? `${copies(unsent)} new` : "");
  find("#earlier", HTMLElement).hidden = earlier === 0;
  const notice = `Your log has ${copies(earlier)} from before this version. Are they in your catalogue already?`;
  setText(find("#earlier-text", HTMLElement), notice);
  return showOutbox();
});

for (const id of ["were-sent", "were-not-sent"]) {
  find(`#${id}`, HTMLElement).addEventListener("click", () =>
    api
      .settleEarlier(id === "were-sent")
      .then(refresh, (error) => answer("bad", "Not done", "", api.Failure.of(error).message)),
  );
}

sendPanel.onClick("#open-send", () => {
  sendPanel.submitButton.disabled = true;
  sendPanel.open();
});
sendPanel.onSubmit(async () => {
  const count = shownCopies;
  const { id, remark } = await api.send(count);
  const file = await api.download(`sendings/${id}`).catch(api.Failure.of);
  if (file instanceof api.Failure)
    return sendPanel.complain("The file was made, but not downloaded. Choose Download again.");
  const detail = `Import this file into your catalogue. It has ${copies(count)}.`;
  answer(remark ? "other" : "idle", "File made", file.name, `${detail} ${remark ?? ""}`);
  closePanel();
});

/**
 * The copies that a list of scopes has been set to.
 * @param {HTMLSelectElement} select
 * @returns {Record<string, string>}
 */
export function scopeOf({ value }) {
  if (value === "today") return { since: new Date(new Date().setHours(0, 0, 0, 0)).toISOString() };
  return value.startsWith(BATCH) ? { batch: value.slice(BATCH.length) } : {};
}

/** @param {HTMLSelectElement} select */
export function offerScopes(select) {
  const batches = (overview?.batches ?? [])
    .filter(Boolean)
    .map((name) => new Option(`the batch ${name}`, BATCH + name));
  select.replaceChildren(new Option("all", "all"), new Option("today’s", "today"), ...batches);
}

find("#excel", HTMLElement).addEventListener("click", () =>
  api.download("export", { format: "xlsx", per_title: "true" }).then(
    ({ name }) => answer("idle", "Exported", name, "It has a row for each title and location."),
    (error) => answer("bad", "Not exported", "", api.Failure.of(error).message),
  ),
);
exportPanel.onClick("#open-exports", () => {
  offerScopes(exportPanel.select("scope"));
  exportPanel.open();
});
exportPanel.onSubmit(async () => {
  const format = exportPanel.select("format").value;
  const { name, remark } = await api.download("export", {
    format,
    ...scopeOf(exportPanel.select("scope")),
  });
  answer(remark ? "other" : "idle", "Exported", name, remark ? `${remark}.` : "");
  closePanel();
});
