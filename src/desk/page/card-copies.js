// The copies on the card: the lot that a count or a label acts on, and the title's other lots.

import { countIn, find, opener, setChildren, setText } from "../../page/dom.js";
import { t, when } from "../../page/messages.js";
import { attempt } from "./answer.js";
import * as api from "./api.js";
import { choose, followCard, shown } from "./card.js";
import { take } from "./intake.js";
import { overview } from "./overview.js";
import { copies, joined } from "./words.js";

const MAX_COPIES = 9999;

const count = find("#count", HTMLInputElement);
/** The lot whose count the field has. */
let counted = 0;

/**
 * A field's number of copies. Anything else in it is refused.
 * @param {HTMLInputElement} field
 */
export function countOf(field) {
  const reason = { code: "copies.out_of_range", values: { most: MAX_COPIES } };
  if (!countIn(field)) throw new api.Failure("copies", reason);
  return countIn(field);
}

/** @param {api.Lot} lot */
function whereabouts({ entry, count, orders, sent }) {
  const own = count === 1 && joined(entry.item, entry.note);
  const inFile = sent && t("card.sent");
  return [
    joined(entry.location, entry.qualifier, own),
    joined(entry.batch, ...orders, entry.file, when(entry.time), inFile),
  ];
}

export function revertCount() {
  count.value = count.defaultValue;
}

followCard(() => {
  if (!shown) return;
  const { lot, others } = shown;
  const isTyping = counted === lot.lot && count.value !== count.defaultValue;
  [counted, count.defaultValue] = [lot.lot, String(lot.count)];
  if (!isTyping && count.value !== count.defaultValue) revertCount();
  const labels =
    overview?.settings.labels && t("card.labelled", { labelled: lot.labelled, count: lot.count });
  const [place, history] = whereabouts(lot);
  setText(find("#card-place", HTMLElement), joined(place, labels));
  setText(find("#card-history", HTMLElement), history);
  const rows = others.map((other) => {
    const [place, history] = whereabouts(other);
    return opener(other.lot, [joined(copies(other.count), place), history], () =>
      choose({ lot: other.lot }),
    );
  });
  setChildren(find("#other-lots", HTMLElement), rows);
});

count.addEventListener("focus", () => count.select());
count.addEventListener("blur", () => {
  if (count.value === count.defaultValue) return;
  void attempt(() => {
    try {
      void take({ number: `x${countOf(count)}`, keyed: true, on: { lot: counted } });
    } finally {
      revertCount();
    }
  });
});
