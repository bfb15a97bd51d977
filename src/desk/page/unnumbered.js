// The form for a score without a barcode, with the titles and order lines that look like it.

import * as api from "./api.js";
import { element, find, opener } from "../../page/dom.js";
import { take } from "./intake.js";
import { later } from "./later.js";
import { closePanel, Panel } from "./panels.js";
import { copies, heading, number } from "./words.js";

const panel = new Panel("#unnumbered");
const form = find("form", HTMLFormElement, panel.dialog);
const offers = find("#look-alikes", HTMLElement);
/** The refused scan that led here, and the words for which look-alikes are on show. */
let [refused, offeredFor] = ["", ""];

function typed() {
  const [publisher_number, composer, title] = ["publisher_number", "composer", "title"].map((key) =>
    panel.input(key).value.trim(),
  );
  return { publisher_number, composer, title };
}

/** @param {Partial<api.Scan>} details */
function add(details) {
  void take({ keep: true, count: panel.count("count"), ...details });
  later.remove(refused);
  form.reset();
  closePanel();
}

/** @param {api.LookAlike} it */
function offer(it, place = 0) {
  const { ean, publisher_number, composer, title, title_id, line } = it;
  const state = line ? `${it.copies} missing in ${it.order}` : `${copies(it.copies)} taken in`;
  const pick = () => add({ number: ean, publisher_number, composer, title, title_id, line });
  return opener(place, [heading(it), state, number(it)], () => panel.attempt(pick));
}

/** Gives whether there are any. */
async function showOffers() {
  const words = JSON.stringify(typed());
  const all = await api.lookAlikes(typed()).catch(() => []);
  if (words === JSON.stringify(typed())) {
    offeredFor = words;
    const question = all.length > 0 ? [element("li", "If it is one of these, click it:")] : [];
    offers.replaceChildren(...question, ...all.map(offer));
  }
  return all.length > 0;
}

function open(text = "", token = "") {
  refused = token;
  panel.open();
  if (text) form.reset();
  if (text) panel.input(/\d/.test(text) ? "publisher_number" : "title").value = text;
  void showOffers();
}

panel.onClick("#no-number", () => open());
addEventListener("unnumbered", (event) => {
  if (event instanceof CustomEvent) open(event.detail.number, event.detail.token);
});
form.addEventListener("input", showOffers);
panel.onSubmit(async () => {
  const names = typed();
  if (!names.title && !names.publisher_number)
    return panel.complain("Give a title or a publisher’s number.");
  // Quick fingers may be here before the offers are.
  const hasSeen = offeredFor === JSON.stringify(names) || offers.childElementCount > 0;
  if (!hasSeen && (await showOffers())) return;
  add({ ...names, apart: offers.childElementCount > 0 });
});
