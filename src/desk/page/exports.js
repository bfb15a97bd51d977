// The exports: lists of titles and copies, and the file of what is new for the catalogue.

import { button, element, find, setText, warning } from "../../page/dom.js";
import { t, when } from "../../page/messages.js";
import { answer, attempt } from "./answer.js";
import * as api from "./api.js";
import { offerScopes, scopeOf } from "./list.js";
import { follow, overview, refresh } from "./overview.js";
import { closePanel, Panel } from "./panels.js";
import { copies, joined, sentences } from "./words.js";

/** @import { Message } from "../../page/messages.js" */

const panel = new Panel("#exports");
const format = panel.select("format");
/** The number of new copies that the user has been told of. */
let shownCopies = 0;

/** @param {Message} text */
function asSentence(text) {
  return t("common.sentence", { text });
}

/** @param {{id: number, time: string, copies: number, taken_back: boolean, has_file: boolean}} sending */
function pastSending({ id, time, copies: count, taken_back, has_file }) {
  const line = element("li", joined(copies(count), when(time), taken_back && t("send.taken_back")));
  if (taken_back) return line;
  const fetch = () => api.download(`sendings/${id}`);
  const takeBack = () => api.ask(`sendings/${id}`, { method: "DELETE" });
  if (has_file) line.append(button(t("send.download_again"), () => panel.attempt(fetch)));
  line.append(button(t("send.take_back"), () => panel.attempt(takeBack)));
  return line;
}

async function showOutbox() {
  const {
    copies: count,
    titles,
    untitled,
    unchosen,
    pending,
    lack,
    sendings,
  } = await api.ask("sendings");
  if (format.value !== "send") return;
  const values = {
    copies: copies(count),
    count: titles,
    flavour: overview?.settings.unimarc ? "UNIMARC" : "MARC 21",
  };
  const summary = t("send.summary", values);
  const warnings = [
    untitled && t("send.untitled", { count: untitled }),
    unchosen && t("send.unchosen", { count: unchosen }),
    overview?.catalogue && pending && t("send.pending", { count: pending }),
    lack && t("send.lack", { lack }),
  ];
  find("#outbox", HTMLElement).replaceChildren(
    element("li", count ? summary : t("send.nothing")),
    ...warnings.flatMap((text) => (text ? warning(text) : [])),
  );
  find("#sendings-title", HTMLElement).hidden = sendings.length === 0;
  find("#sendings", HTMLElement).replaceChildren(...sendings.map(pastSending));
  [shownCopies, panel.submitButton.disabled] = [count, count === 0];
}

function showChoice() {
  const isSending = format.value === "send";
  find("#sending", HTMLElement).hidden = !isSending;
  find("#export-scope", HTMLElement).hidden = isSending;
  panel.submitButton.disabled = isSending;
  setText(panel.submitButton, isSending ? t("send.submit") : t("export.submit"));
}

async function send() {
  const json = { copies: shownCopies };
  const { id, remarks } = await api.ask("sendings", { json, patience: api.LONG_PATIENCE_MS });
  const file = await api.download(`sendings/${id}`).catch(api.Failure.of);
  if (file instanceof api.Failure) return panel.complain(t("send.not_downloaded"));
  const detail = t("send.advice", { copies: copies(json.copies) });
  answer(
    remarks.length > 0 ? "other" : "idle",
    t("send.done"),
    file.name,
    sentences(detail, ...remarks.map(asSentence)),
  );
  closePanel();
}

async function download() {
  const per_title = format.value === "titles";
  const query = {
    format: per_title ? "xlsx" : format.value,
    per_title,
    ...scopeOf(panel.select("scope")),
  };
  const { name, headers } = await api.download("export", query);
  const remarks = JSON.parse(decodeURIComponent(headers.get("x-remarks") ?? "[]"));
  answer(
    remarks.length > 0 ? "other" : "idle",
    t("export.done"),
    name,
    sentences(...remarks.map(asSentence)),
  );
  closePanel();
}

follow(({ unsent, earlier, sends }) => {
  setText(find("#unsent", HTMLElement), sends && unsent ? t("send.unsent", { count: unsent }) : "");
  const isSending = panel.dialog.open && format.value === "send";
  find("#earlier", HTMLElement).hidden = earlier === 0 || !(sends || isSending);
  const notice = t("send.earlier", { copies: copies(earlier) });
  setText(find("#earlier-text", HTMLElement), notice);
  return isSending && showOutbox();
});

for (const id of ["were-sent", "were-not-sent"]) {
  const settle = () =>
    api.ask("earlier", { method: "PUT", json: { were_sent: id === "were-sent" } });
  find(`#${id}`, HTMLElement).addEventListener("click", () => attempt(settle));
}
format.addEventListener("change", () => {
  showChoice();
  void refresh();
});
panel.onClick("#open-exports", () => {
  offerScopes(panel.select("scope"), "");
  format.value = overview?.sends ? "send" : "titles";
  showChoice();
  panel.open();
});
panel.onSubmit(() => (format.value === "send" ? send() : download()));
