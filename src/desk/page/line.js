// What can be done to one line of an order.

import { answer, answerChange } from "./answer.js";
import * as api from "./api.js";
import { destination, fetchCard } from "./card.js";
import { Panel } from "./panels.js";
import { copies, heading } from "./words.js";

/** @type {(keyof api.Names)[]} */
const FIELDS = ["ean", "publisher_number", "composer", "title"];

const panel = new Panel("#line");
/** @type {{it: api.Line, back: () => void} | null} */
let opened = null;

/**
 * Takes in the copies that it lacks.
 * @param {api.Line} it
 */
export async function tick(it) {
  const { batch, location } = destination();
  const { lot } = await api.changeLine(it.line, { arrived: [batch, location] });
  if (!lot) return answerChange(false, "", heading(it));
  await fetchCard(lot);
  const detail = `Saved: ${copies(it.ordered - it.received)}. If fewer came, type over the count.`;
  answer("new", "Arrived", heading(it), detail);
}

/**
 * Cancels it, or takes that back.
 * @param {api.Line} it
 */
export async function cancel(it) {
  const { changed } = await api.changeLine(it.line, { cancelled: !it.cancelled });
  answerChange(changed, it.cancelled ? "Line restored" : "Line cancelled", heading(it));
}

/**
 * @param {api.Line} it
 * @param {() => void} back
 */
export function correct(it, back) {
  opened = { it, back };
  for (const key of FIELDS) panel.input(key).value = it[key];
  if (it.title === it.publisher_number) panel.input("title").value = "";
  panel.input("quantity").value = String(it.ordered);
  panel.open();
}

panel.onSubmit(async () => {
  if (!opened) return;
  const [ean, publisher_number, composer, title] = FIELDS.map((key) =>
    panel.input(key).value.trim(),
  );
  const names = { ean, publisher_number, composer, title };
  const { changed } = await api.changeLine(opened.it.line, {
    names,
    quantity: panel.count("quantity"),
  });
  answerChange(changed, "Line corrected", heading(names));
  opened.back();
});
