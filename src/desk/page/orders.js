// The orders, and what is still missing from each.

import { answer } from "./answer.js";
import * as api from "./api.js";
import { unpacking } from "./card.js";
import { button, element, find, opener, setChildren, setOptions, setText } from "../../page/dom.js";
import { cancel, correct, tick } from "./line.js";
import { follow, overview, refresh } from "./overview.js";
import { closePanel, Panel } from "./panels.js";
import { memory } from "../../page/memory.js";
import { copies, heading, joined, number } from "./words.js";

const MAX_LINES = 500;

const panel = new Panel("#order");
const claimPanel = new Panel("#claim");
const claimText = find("#claim-text", HTMLElement);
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
  if (missing === 0) return "all has come";
  return `${closed ? "closed, " : ""}${missing} of ${copies(ordered)} missing`;
}

/** @param {api.Line} it */
function line(it) {
  const { ordered, received, cancelled } = it;
  const excess = received > ordered ? `${received - ordered} too many` : "complete";
  const gap = ordered > received ? `${ordered - received} missing` : excess;
  const action = (/** @type {string} */ text, /** @type {() => Promise<void>} */ act) =>
    button(text, () => panel.attempt(act));
  return element(
    "li",
    element("b", cancelled ? "cancelled" : gap),
    " ",
    element("span", joined(heading(it), number(it))),
    ...(ordered > received ? [action("Arrived", () => tick(it))] : []),
    ...(cancelled ? [] : [button("Correct", () => correct(it, open))]),
    ...(cancelled || ordered > received
      ? [action(cancelled ? "Restore" : "Cancel", () => cancel(it))]
      : []),
  );
}

async function showOpened() {
  const order = opened();
  if (!order || !panel.dialog.open) return;
  setText(find("#order-title", HTMLElement), `${order.name}: ${state(order)}`);
  setText(find("#order-close", HTMLElement), `${order.closed ? "Reopen" : "Close"} this order`);
  const plain = (/** @type {string} */ text) =>
    text
      .normalize("NFD")
      .replace(/[^\p{L}\p{N}]/gu, "")
      .toLowerCase();
  const isSought = (/** @type {api.Line} */ it) =>
    plain(heading(it) + number(it)).includes(plain(search.value));
  const lines = (await api.standings(order.id)).lines.filter(isSought);
  find("#open-claim", HTMLButtonElement).disabled = order.missing === 0;
  lines.sort((a, b) => Number(a.state === "complete") - Number(b.state === "complete"));
  find("#order-lines", HTMLElement).replaceChildren(
    ...lines.slice(0, MAX_LINES).map(line),
    ...(lines.length > MAX_LINES ? [element("li", "Search for the rest.")] : []),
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
  setOptions(
    unpacking,
    [new Option("the oldest first", ""), ...options],
    memory.getItem("unpacking") ?? "",
  );
  return showOpened();
});

unpacking.addEventListener("change", () => memory.setItem("unpacking", unpacking.value));
search.addEventListener("input", refresh);
panel.onClick("#open-claim", async () => {
  setText(claimText, (await api.standings(openedId)).claim);
  claimPanel.open();
});
claimPanel.onClick("#claim-workbook", () => api.download(`orders/${openedId}/claim`));
claimPanel.onClick("#claim-copy", () =>
  navigator.clipboard.writeText(claimText.textContent ?? "").then(
    () => answer("idle", "Copied", "Paste it into your letter", ""),
    () => claimPanel.complain("The browser does not allow that. Select the text, and copy it."),
  ),
);

panel.onClick("#order-report", () => api.download(`orders/${openedId}/report`));
panel.onClick("#order-close", async () => {
  const order = opened();
  if (!order) return;
  await api.closeOrder(order.id, !order.closed);
  const detail = order.closed
    ? "New copies can belong to it again."
    : "It stays among past orders.";
  answer("idle", order.closed ? "Order reopened" : "Order closed", order.name, detail);
  closePanel();
});
