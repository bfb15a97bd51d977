// The answers to scans that were saved.

import { t, when } from "../../page/messages.js";
import { answer, answerChange, attempt, offer } from "./answer.js";
import * as api from "./api.js";
import { againstHoldings, copies, heading, name, sentences } from "./words.js";

/** @param {api.Receipt["order"]} order */
function againstOrder(order) {
  if (!order) return "";
  const { name, ordered, received, lacking } = order;
  if (lacking) return t("receipt.other_order", { name: lacking.name });
  if (ordered === 0) return t("receipt.not_ordered");
  return received > ordered
    ? t("receipt.too_many", { name, ordered, received })
    : t("receipt.ordered", { name, ordered, received });
}

/** @param {string} keys */
export function unusedKeys(keys) {
  return keys && t("receipt.unused", { keys });
}

/**
 * @param {api.Entry} entry
 * @param {number | undefined} count how many of its lot, if not it alone
 * @param {api.Order} order
 */
function offerOrder(entry, count, order) {
  const book = async () => {
    const json = { order: order.id, copies: count };
    const { changed } = await api.ask(`entries/${entry.id}`, { method: "PATCH", json });
    answerChange(changed, t("receipt.booked"), order.name);
  };
  offer(t("receipt.book", { name: order.name }), () => attempt(book));
}

/**
 * @param {api.Receipt} receipt
 * @param {string} [warning] what else the person must know
 */
export function announce(receipt, warning = "") {
  const { outcome, entry, first_time, order, owned, lot, former_count, unused } = receipt;
  const isAmiss = order && (order.lacking || order.received > order.ordered);
  const mood = owned || isAmiss || warning || unused ? "again" : "new";
  const standing = sentences(
    unusedKeys(unused),
    againstOrder(order),
    againstHoldings(owned),
    warning,
  );
  const count = lot?.count ?? 0;
  if (outcome === "labelled")
    return answer(
      "new",
      t("receipt.labelled"),
      entry.item,
      t("receipt.saved_on", { name: name(entry) }),
    );
  if (outcome === "known")
    return answer("again", t("receipt.known"), entry.item, t("receipt.known_detail"));
  if (outcome === "resumed") {
    const detail = t("receipt.resumed_detail", { count, labelled: lot?.labelled });
    return answer("other", t("receipt.resumed"), heading(entry), detail);
  }
  if (outcome === "counted") {
    const saved =
      former_count > 1 && former_count !== count
        ? t("receipt.recounted", { copies: copies(count), former: former_count })
        : t("receipt.saved_copies", { copies: copies(count) });
    answer(mood, t("receipt.counted"), name(entry), sentences(saved, standing));
  } else if (outcome === "new") {
    const verdict = owned ? t("receipt.owned") : t("receipt.new");
    answer(mood, verdict, name(entry), sentences(t("receipt.saved"), standing));
  } else {
    const values = { copies: copies(entry.copies), time: when(first_time) };
    const saved =
      outcome === "duplicate" ? t("receipt.duplicate", values) : t("receipt.repeat", values);
    answer("again", t("receipt.again"), name(entry), sentences(saved, standing));
  }
  const isWholeSet = outcome === "counted" && lot?.orders.length === 0;
  if (order?.lacking) offerOrder(entry, isWholeSet ? count : undefined, order.lacking);
}

/** @param {api.Found} row */
export function announceFind(row) {
  const { state, found, expected, belongs, is_repeat, unused } = row;
  const isExpected = ["complete", "short", "missing"].includes(state);
  const detail = sentences(
    is_repeat && t("stock.repeat"),
    unusedKeys(unused),
    expected > 0 && t("stock.found_of", { found, expected }),
    state === "misplaced" && t("stock.belongs", { found, belongs }),
    state === "unknown" && t("stock.not_in_log", { found }),
  );
  const verdict = state === "short" ? t("stock.found") : t(`stock.state_${state}`);
  answer(isExpected && !is_repeat && !unused ? "new" : "again", verdict, heading(row), detail);
}
