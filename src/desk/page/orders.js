// The orders, and what is still missing from each.

import { answer } from "./answer.js";
import * as api from "./api.js";
import { element, find, opener, setChildren, setText } from "./dom.js";
import { follow, overview, refresh } from "./overview.js";
import { closePanel, Panel } from "./panels.js";
import { copies, joined } from "./words.js";

const MAX_LINES = 500;

const panel = new Panel("#order");
let openedId = 0;

function opened() {
  return overview?.orders.find(({ id }) => id === openedId);
}

/** @param {api.Order} order */
function state({ missing, ordered, closed }) {
  if (missing === 0) return "all has come";
  return `${closed ? "closed, " : ""}${missing} of ${copies(ordered)} missing`;
}

/** @param {api.Standing} standing */
function line({ ean, ismn, ordered, received, title, publisher_number }) {
  const excess = received > ordered ? `${received - ordered} too many` : "complete";
  const gap = ordered > received ? `${ordered - received} missing` : excess;
  const number = ismn || ean || publisher_number;
  return element("li", element("b", gap), " ", joined(number, title === number ? "" : title));
}

async function showOpened() {
  const order = opened();
  if (!order || !panel.dialog.open) return;
  setText(find("#order-title", HTMLElement), `${order.name}: ${state(order)}`);
  setText(find("#order-close", HTMLElement), `${order.closed ? "Reopen" : "Close"} this order`);
  const lines = await api.standings(order.id);
  lines.sort((a, b) => Number(a.state === "complete") - Number(b.state === "complete"));
  find("#order-lines", HTMLElement).replaceChildren(
    ...lines.slice(0, MAX_LINES).map(line),
    ...(lines.length > MAX_LINES ? [element("li", "The report has the rest.")] : []),
  );
}

/** @param {api.Order} order */
function row(order) {
  return opener(order.id, [order.name, state(order)], () => {
    openedId = order.id;
    find("#order-lines", HTMLElement).replaceChildren();
    panel.open();
    void refresh();
  });
}

follow(({ orders }) => {
  const past = orders.filter((order) => !order.is_current);
  const current = orders.filter((order) => order.is_current);
  find("#orders", HTMLElement).hidden = orders.length === 0;
  find("#past", HTMLElement).hidden = past.length === 0;
  setChildren(find("#current-orders", HTMLElement), current.map(row));
  setChildren(find("#past-orders", HTMLElement), past.map(row));
  return showOpened();
});

panel.onClick("#order-report", () => api.download(`orders/${openedId}/report`));
panel.onClick("#order-close", async () => {
  const order = opened();
  if (!order) return;
  await api.closeOrder(order.id, !order.closed);
  const detail = order.closed ? "Copies count against it again." : "It stays among past orders.";
  answer("idle", order.closed ? "Order reopened" : "Order closed", order.name, detail);
  closePanel();
});
