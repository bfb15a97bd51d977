// What can be done to one line of an order.

import { find, opener, setText } from "../../page/dom.js";
import { t } from "../../page/messages.js";
import { answer, answerChange } from "./answer.js";
import * as api from "./api.js";
import { countOf } from "./card-copies.js";
import { choose } from "./card.js";
import { destination } from "./destination.js";
import { Panel } from "./panels.js";
import { copies, heading, lookAlike } from "./words.js";

/** @type {(api.Word | "ean")[]} */
const FIELDS = ["ean", "publisher_number", "composer", "title", "details"];

const panel = new Panel("#line");
const question = new Panel("#which");
/** @type {{it: api.Line, back: () => void} | null} */
let opened = null;

/**
 * @param {api.Line} it
 * @param {object} json
 * @returns {Promise<{changed: boolean, lot: number | null}>}
 */
function change(it, json) {
  return api.ask(`lines/${it.line}`, { method: "PATCH", json });
}

/**
 * @param {api.Line} it
 * @param {number | null} [title_id]
 */
async function arrive(it, title_id) {
  const { batch, location } = destination();
  const { lot } = await change(it, { arrived: [batch, location], title_id });
  if (!lot) return answerChange(false, "", heading(it));
  await choose({ lot });
  const detail = t("line.arrived_detail", { copies: copies(it.ordered - it.received) });
  answer("new", t("line.arrived"), heading(it), detail);
}

/**
 * Takes in the copies that it lacks. If it may be a title in the log, the person says which.
 * @param {api.Line} it
 * @param {() => void} back
 */
export async function tick(it, back) {
  /** @type {api.LookAlike[]} */
  const alike = await api.ask(`lines/${it.line}`);
  if (alike.length === 0) return arrive(it);
  opened = { it, back };
  const rows = alike.map((title, place) =>
    opener(place, lookAlike(title), () =>
      question.attempt(() => arrive(it, title.title_id).then(back)),
    ),
  );
  setText(find("#which-title", HTMLElement), t("line.which", { name: heading(it) }));
  find("#which-rows", HTMLElement).replaceChildren(...rows);
  question.open();
}

/**
 * Cancels it, or takes that back.
 * @param {api.Line} it
 */
export async function cancel(it) {
  const { changed } = await change(it, { cancelled: !it.cancelled });
  answerChange(changed, it.cancelled ? t("line.restored") : t("line.cancelled"), heading(it));
}

/**
 * @param {api.Line} it
 * @param {() => void} back
 */
export function correct(it, back) {
  opened = { it, back };
  for (const key of FIELDS) panel.input(key).value = panel.input(key).defaultValue = it[key] ?? "";
  if (it.title === it.publisher_number) panel.input("title").value = "";
  panel.input("quantity").value = String(it.ordered);
  panel.open();
}

question.onSubmit(async () => opened && arrive(opened.it).then(opened.back));
panel.onSubmit(async () => {
  if (!opened) return;
  const names = {
    ean: "",
    ...Object.fromEntries(FIELDS.map((key) => [key, panel.input(key).value.trim()])),
  };
  const { changed } = await change(opened.it, {
    names,
    quantity: countOf(panel.input("quantity")),
  });
  answerChange(changed, t("line.corrected"), heading(names));
  opened.back();
});
