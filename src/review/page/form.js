// What a person says of the score on the screen: its numbers and its words.

import { element, find, setText } from "../../page/dom.js";
import { t } from "../../page/messages.js";
import { cause } from "./actions.js";
import * as api from "./api.js";

/** The keys that tick suggestions. */
const LETTERS = "abcdefgh";

export const typed = find("#typed", HTMLInputElement);
const suggestions = find("#suggestions", HTMLElement);
const fields = ["composer", "title", "publisher_number"].map((id) =>
  find(`#${id}`, HTMLInputElement),
);

function boxes() {
  return [...suggestions.querySelectorAll("input")];
}

/** @param {api.Score} score */
export function fillForm(score) {
  const { name, how, ismns, answered, is_outdated, suggested, words, findings } = score;
  const all = [...new Set([...(answered ?? []), ...suggested])];
  const isTorn = findings.some(([, , finding]) => finding.is_torn);
  const barcodes = findings.filter(([, , finding]) => finding.kind === "barcode");
  const barcodePages = new Set(barcodes.map(([file, , { page }]) => `${page} ${file}`));
  const isPlain = all.length === 1 && !answered && !isTorn;
  const choice = (/** @type {string} */ value, /** @type {number} */ at) => {
    const checked = how === "open" ? isPlain : ismns.includes(value);
    const box = Object.assign(element("input"), { type: "checkbox", value, checked });
    box.dataset.key = LETTERS[at] ?? "";
    return element(
      "label",
      ...(LETTERS[at] ? [element("kbd", LETTERS[at].toUpperCase())] : []),
      box,
      value,
    );
  };
  const earlier = answered?.length ? answered : t("how.none");
  const doubts = [
    answered && t("review.outdated", { earlier }),
    !answered && is_outdated && t("review.pages_changed"),
    barcodePages.size > 1 && t("review.may_be_several"),
    isTorn && all.length > 0 && t("review.torn"),
  ];
  setText(find("#name", HTMLElement), name);
  Object.assign(find("#standing", HTMLElement), {
    textContent: how === "open" ? doubts.filter(Boolean).join(" ") : t(`standing.${how}`),
    className: how === "open" ? "warning" : "",
  });
  find("#reopen", HTMLElement).hidden = how === "open";
  suggestions.replaceChildren(...all.map(choice));
  setText(
    find("[for=typed]", HTMLElement),
    all.length > 0 ? t("review.or_type") : t("review.type"),
  );
  for (const field of fields) field.value = field.defaultValue = words[field.id];
  typed.value = "";
  setText(find("#test", HTMLElement), "");
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
}

export function typedWords() {
  return Object.fromEntries(fields.map((field) => [field.id, field.value]));
}

export function hasNewWords() {
  return fields.some((field) => field.value !== field.defaultValue);
}

/** @returns {Promise<string[]>} */
async function typedNumbers() {
  return typed.value.trim() ? api.ask("numbers", { query: { name: typed.value } }) : [];
}

export async function chosenNumbers() {
  const ticked = boxes().filter((box) => box.checked);
  return [...new Set([...ticked.map((box) => box.value), ...(await typedNumbers())])];
}

let wasEmpty = true;
typed.addEventListener("focus", () => (wasEmpty = !typed.value));
typed.addEventListener("input", async () => {
  const text = typed.value;
  // A typed number is a correction. Whoever wants another beside it ticks that again.
  if (wasEmpty) for (const box of boxes()) box.checked = false;
  wasEmpty = !text;
  const isBegun = text.replace(/\D/g, "").length < (/^\s*(ismn)?\s*m/i.test(text) ? 9 : 13);
  const result = await typedNumbers().catch(cause);
  if (typed.value !== text) return;
  const isWrong = typeof result === "string";
  const verdict = isWrong ? `✕ ${result}` : result.map((ismn) => `✓ ${ismn}`).join(" ");
  const textContent = isWrong && isBegun ? "" : verdict;
  Object.assign(find("#test", HTMLElement), { textContent, className: isWrong ? "warning" : "" });
});
