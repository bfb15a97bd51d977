// Puts messages into the reader's language. Importing this also fills in the page's fixed words.

import { catalogues } from "./catalogues.js";
import { isLasting, memory } from "./memory.js";

/** @typedef {{code: string, values?: Values}} Message as the program sends it */
/** @typedef {string | number | Message | null | undefined} Single */
/** @typedef {{[name: string]: Single | Single[]}} Values */

const ENGLISH = "en";
/** The attributes that `data-placeholder` and its like fill. */
const ATTRIBUTES = { placeholder: "placeholder", label: "aria-label", title: "title", alt: "alt" };

/** @param {string} tag */
function base(tag) {
  return tag.split("-")[0].toLowerCase();
}

/** The tag of the catalogue in use: the one chosen on the page, or else the browser's. */
export const language =
  [memory.getItem("language") ?? "", ...navigator.languages.map(base)].find((tag) =>
    Object.hasOwn(catalogues, tag),
  ) ?? ENGLISH;

/** The browser's own variety of the language, for numbers, dates and sorting. */
export const locale = navigator.languages.find((tag) => base(tag) === language) ?? language;

const PLURALS = new Intl.PluralRules(locale);
const NUMBERS = new Intl.NumberFormat(locale);
const LISTS = new Intl.ListFormat(locale);
/** Puts titles into the language's order, with "op. 9" before "op. 10". */
export const { compare } = new Intl.Collator(locale, { numeric: true });
const CLOCK = new Intl.DateTimeFormat(locale, { timeStyle: "short" });
const DAY = new Intl.DateTimeFormat(locale, { dateStyle: "medium" });

/**
 * The words for a code. The value `count` chooses among its plural forms.
 * @param {string} code
 * @param {Values} [values]
 * @returns {string}
 */
export function t(code, values = {}) {
  const entry = catalogues[language][code] ?? catalogues[ENGLISH][code] ?? code;
  const form = PLURALS.select(Number(values.count));
  const pattern = typeof entry === "string" ? entry : (entry[form] ?? entry.other);
  return pattern.replace(/\{(\w+)\}/g, (_, name) => inWords(values[name]));
}

/**
 * The words for a message from the program, a number or a list.
 * @param {Single | Single[]} value
 * @returns {string}
 */
export function inWords(value) {
  if (Array.isArray(value)) return LISTS.format(value.map(inWords));
  if (typeof value === "number") return NUMBERS.format(value);
  return value && typeof value === "object" ? t(value.code, value.values) : (value ?? "");
}

/** @param {string} timestamp as in RFC 3339 */
export function when(timestamp) {
  const date = new Date(timestamp);
  const time = CLOCK.format(date);
  const isToday = date.toDateString() === new Date().toDateString();
  return isToday
    ? t("common.today_at", { time })
    : t("common.day_at", { day: DAY.format(date), time });
}

/** Every language there is, as the options of a list. */
export function languageOptions() {
  return Object.entries(catalogues).map(
    ([tag, words]) => new Option(String(words["language.name"]), tag, false, tag === language),
  );
}

/** @param {HTMLSelectElement} select */
function offerLanguages(select) {
  select.replaceChildren(...languageOptions());
  // The choice has to outlast the reload that it causes.
  select.hidden = select.length < 2 || !isLasting;
  select.ariaLabel = t("language.choice");
  select.addEventListener("change", () => {
    memory.setItem("language", select.value);
    location.reload();
  });
}

/** The words of `data-text` go before whatever the element holds, such as a label's field. */
function fillPage() {
  document.documentElement.lang = language;
  for (const element of document.querySelectorAll("[data-text]"))
    element.prepend(t(element.getAttribute("data-text") ?? ""));
  for (const [name, attribute] of Object.entries(ATTRIBUTES)) {
    for (const element of document.querySelectorAll(`[data-${name}]`))
      element.setAttribute(attribute, t(element.getAttribute(`data-${name}`) ?? ""));
  }
  const select = document.querySelector("select#language");
  if (select instanceof HTMLSelectElement) offerLanguages(select);
}

fillPage();
