// The orders, and what is still missing from each.

import { button, element, find, opener, setChildren, setOptions, setText } from "../../page/dom.js";
import { memory } from "../../page/memory.js";
import { languageOptions, t } from "../../page/messages.js";
import { matcher } from "../../page/search.js";
import { answer } from "./answer.js";
import * as api from "./api.js";
import { unpacking } from "./destination.js";
import { cancel, correct, tick } from "./line.js";
import { follow, overview, refresh } from "./overview.js";
import { closePanel, Panel } from "./panels.js";
import { copies, heading, joined, number } from "./words.js";

const MAX_LINES = 500;

const panel = new Panel("#order");
const claimPanel = new Panel("#claim");
const claimText = find("#claim-text", HTMLElement);
const claimLanguage = claimPanel.select("language");
const search = find("#line-search", HTMLInputElement);
let openedId = 0;

function open() {
  panel.open();
  find("#number", HTMLInputElement).focus();
  void refresh();
}

function opened() {
  return overview?.orders.find(({ id }) => id === openedId);
}

/** @param {api.Order} order */
function state({ missing, ordered, closed }) {
  if (missing === 0) return t("order.complete");
  return joined(
    closed && t("order.closed"),
    t("order.missing", { missing, copies: copies(ordered) }),
  );
}

/** @param {api.Line} it */
function gap({ ordered, received, cancelled }) {
  if (cancelled) return t("line.is_cancelled");
  if (ordered === received) return t("line.complete");
  const count = Math.abs(ordered - received);
  return ordered > received ? t("line.missing", { count }) : t("line.surplus", { count });
}

/** @param {api.Line} it */
function line(it) {
  const isShort = it.ordered > it.received && !it.cancelled;
  const made = element(
    "li",
    element("b", gap(it)),
    " ",
    element("span", joined(heading(it), it.details, number(it))),
  );
  const action = (/** @type {string} */ text, /** @type {() => Promise<void> | void} */ act) =>
    made.append(button(text, () => panel.attempt(act)));
  if (isShort) action(t("line.arrived"), () => tick(it, open));
  if (!it.cancelled) action(t("line.correct"), () => correct(it, open));
  if (isShort || it.cancelled)
    action(it.cancelled ? t("line.restore") : t("line.cancel"), () => cancel(it));
  return made;
}

async function showOpened() {
  const order = opened();
  if (!order || !(panel.dialog.open || claimPanel.dialog.open)) return;
  /** @type {{lines: api.Line[], claim: string}} */
  const { lines: all, claim } = await api.ask(`orders/${order.id}`, {
    language: claimLanguage.value,
  });
  setText(claimText, order.missing > 0 ? claim : t("order.complete"));
  setText(find("#order-title", HTMLElement), `${order.name}: ${state(order)}`);
  setText(find("#order-close", HTMLElement), order.closed ? t("order.reopen") : t("order.close"));
  find("#open-claim", HTMLButtonElement).disabled = order.missing === 0;
  const matches = matcher(search.value);
  const lines = all.filter((it) => matches(heading(it) + it.details + number(it)));
  lines.sort((a, b) => Number(a.state === "complete") - Number(b.state === "complete"));
  const rest = lines.length > MAX_LINES ? [element("li", t("common.search_rest"))] : [];
  find("#order-lines", HTMLElement).replaceChildren(
    ...lines.slice(0, MAX_LINES).map(line),
    ...rest,
  );
}

/** @param {api.Order} order */
function row(order) {
  return opener(order.id, [order.name, state(order)], () => {
    openedId = order.id;
    find("#order-lines", HTMLElement).replaceChildren();
    search.value = "";
    open();
  });
}

follow(({ orders }) => {
  const past = orders.filter((order) => !order.is_current);
  const current = orders.filter((order) => order.is_current);
  find("#orders", HTMLElement).hidden = orders.length === 0;
  find("#past", HTMLElement).hidden = past.length === 0;
  setChildren(find("#current-orders", HTMLElement), current.map(row));
  setChildren(find("#past-orders", HTMLElement), past.map(row));
  const options = current.map((order) => new Option(order.name, String(order.id)));
  const all = [new Option(t("order.any"), ""), ...options, new Option(t("order.none"), "0")];
  setOptions(unpacking, all, memory.getItem("unpacking") ?? "");
  return showOpened();
});

claimLanguage.replaceChildren(...languageOptions());
claimLanguage.hidden = claimLanguage.length < 2;
claimLanguage.addEventListener("change", refresh);
unpacking.addEventListener("change", () => memory.setItem("unpacking", unpacking.value));
search.addEventListener("input", refresh);
panel.onClick("#open-claim", () => claimPanel.open());
claimPanel.onClick("#claim-workbook", () =>
  api.download(`orders/${openedId}/claim`, {}, claimLanguage.value),
);
claimPanel.onClick("#claim-copy", () =>
  navigator.clipboard.writeText(claimText.textContent ?? "").then(
    () => answer("idle", t("claim.copied"), t("claim.paste")),
    () => claimPanel.complain(t("claim.not_copied")),
  ),
);
panel.onClick("#order-report", () => api.download(`orders/${openedId}/report`));
panel.onClick("#order-close", async () => {
  const order = opened();
  if (!order) return;
  await api.ask(`orders/${order.id}`, { method: "PATCH", json: { closed: !order.closed } });
  if (order.closed) answer("idle", t("order.reopened"), order.name, t("order.reopened_detail"));
  else answer("idle", t("order.was_closed"), order.name, t("order.closed_detail"));
  closePanel();
});
