// What else the card has of a title: its numbers, its kept columns and its record.

import { button, element, find, opener, setChildren, setText } from "../../page/dom.js";
import { t } from "../../page/messages.js";
import { answer, answerChange, attempt } from "./answer.js";
import * as api from "./api.js";
import { followCard, shown } from "./card.js";
import { overview } from "./overview.js";
import { closePanel, Panel } from "./panels.js";
import { copies, describe, heading, joined, lookupState, number } from "./words.js";

const panel = new Panel("#identity");
const search = panel.input("other");
/** The title that the panel was opened for. @type {api.Title | null} */
let opened = null;

/**
 * @param {api.Title} title
 * @param {unknown} json
 * @param {string} verdict
 */
async function change(title, json, verdict) {
  const { changed } = await api.ask(`titles/${title.title_id}`, { method: "PATCH", json });
  if (json === "ask_again") answer("idle", verdict, heading(title));
  else answerChange(changed, verdict, heading(title));
  closePanel();
}

/** @param {api.Card} card */
function records({ title, matches, chosen }) {
  const choice = (
    /** @type {string} */ text,
    /** @type {string | null} */ record,
    checked = false,
  ) => {
    const radio = Object.assign(element("input"), { type: "radio", name: "record", checked });
    radio.onchange = () => attempt(() => change(title, { record }, t("card.changed")));
    radio.dataset.id = `${title.title_id} ${record} ${checked}`;
    return Object.assign(element("label", radio, text), { className: "tick" });
  };
  const rows = matches.map(([identity, it], place) =>
    choice(describe(it), identity, place === chosen),
  );
  if (rows.length > 0) rows.push(choice(t("card.no_record"), null, title.lookup === "no_match"));
  return rows;
}

followCard(() => {
  if (!shown) return;
  const { title } = shown;
  const facts = joined(
    ...title.numbers.filter((text) => text !== heading(title)),
    ...title.kept.map(([column, text]) => `${column}: ${text}`),
    lookupState(title, Boolean(overview?.catalogue)),
  );
  setText(find("#card-facts", HTMLElement), facts);
  setChildren(find("#record-choices", HTMLElement), records(shown));
  const choices = find("#records", HTMLDetailsElement);
  choices.hidden = shown.matches.length === 0;
  choices.open ||= title.lookup === "several";
  find("#ask-again", HTMLElement).hidden =
    !overview?.catalogue || ["", "pending"].includes(title.lookup);
});

/** @param {api.Title} title */
async function showOthers(title) {
  const sought = search.value;
  /** @type {{titles: api.Title[]}} */
  const { titles } = sought.trim()
    ? await api.ask("titles", { query: { search: sought, limit: 8 } })
    : { titles: [] };
  if (sought !== search.value) return;
  const rows = titles
    .filter((other) => other.title_id !== title.title_id)
    .map((other) => {
      const join = () => change(title, { join: other.title_id }, t("title.joined"));
      const texts = [heading(other), copies(other.copies), joined(other.details, number(other))];
      return opener(`${title.title_id} ${other.title_id}`, texts, () => panel.attempt(join));
    });
  setChildren(find("#joinable", HTMLElement), rows);
}

panel.onClick("#open-identity", () => {
  if (!shown) return;
  const title = (opened = shown.title);
  find("form", HTMLFormElement, panel.dialog).reset();
  setText(find("#identity-title", HTMLElement), heading(title));
  const numbers = title.numbers.map((text, place) => {
    const json = { remove_number: [title.ean, ...title.other_eans][place] };
    const remove = () => change(title, json, t("title.number_removed"));
    return element(
      "li",
      text,
      button(t("common.remove"), () => panel.attempt(remove)),
    );
  });
  find("#numbers", HTMLElement).replaceChildren(...numbers);
  find("#joinable", HTMLElement).replaceChildren();
  panel.open();
  panel.input("number").focus();
});
panel.onSubmit(async () => {
  const text = panel.input("number").value.trim();
  if (opened && text) await change(opened, { add_number: text }, t("title.number_added"));
});
search.addEventListener("input", () => opened && showOthers(opened).catch(api.Failure.of));
find("#ask-again", HTMLElement).addEventListener("click", () =>
  attempt(async () => shown && change(shown.title, "ask_again", t("card.asking"))),
);
