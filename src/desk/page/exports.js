// Sending what is new to the catalogue, and the other formats.

import { answer } from "./answer.js";
import * as api from "./api.js";
import { button, counted, element, find, setText, warning, when } from "./dom.js";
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
  const summary = `${copies(count)} of ${counted(titles, "score", "scores")} will go into one ${flavour} file for your catalogue to import, and then count as sent.`;
  const warnings = [
    untitled && `${counted(untitled, "score has", "scores have")} no title.`,
    unchosen && `${counted(unchosen, "score awaits", "scores await")} your choice of record.`,
    overview?.catalogue && pending && `${pending} still to be looked up.`,
    lack && `${lack}. See Settings.`,
  ];
  find("#outbox", HTMLElement).replaceChildren(
    element("li", count ? summary : "There is nothing new to send."),
    ...warnings.flatMap((text) => (text ? warning(text) : [])),
  );
  find("#sendings-title", HTMLElement).hidden = sendings.length === 0;
  find("#sendings", HTMLElement).replaceChildren(...sendings.map(pastSending));
  [shownCopies, sendPanel.submitButton.disabled] = [count, count === 0];
}

follow(({ unsent, earlier }) => {
  setText(find("#unsent", HTMLElement), unsent ? `${copies(unsent)} not yet sent` : "");
  find("#earlier", HTMLElement).hidden = earlier === 0;
  const notice = `The desk now sends each copy only once. Your ${copies(earlier)} from before count as not yet sent.`;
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
  const file = await api.download(`sendings/${id}`);
  const detail = `Import this file into your catalogue. It has ${copies(count)}.`;
  answer(remark ? "other" : "idle", "File made", file.name, `${detail} ${remark ?? ""}`);
  closePanel();
});

/** @returns {Record<string, string>} */
function filter() {
  const { value } = exportPanel.select("scope");
  if (value === "today") return { since: new Date(new Date().setHours(0, 0, 0, 0)).toISOString() };
  return value.startsWith(BATCH) ? { batch: value.slice(BATCH.length) } : {};
}

exportPanel.onClick("#open-exports", () => {
  const batches = (overview?.batches ?? [])
    .filter(Boolean)
    .map((name) => new Option(`the batch ${name}`, BATCH + name));
  const always = [new Option("all", "all"), new Option("today’s", "today")];
  exportPanel.select("scope").replaceChildren(...always, ...batches);
  exportPanel.open();
});
exportPanel.onSubmit(async () => {
  const format = exportPanel.select("format").value;
  const { name, remark } = await api.download("export", { format, ...filter() });
  answer(remark ? "other" : "idle", "Exported", name, remark ? `${remark}.` : "");
  closePanel();
});
