// Completes names from earlier entries, in the field itself.

import * as api from "./api.js";

/**
 * Only a start that fits one name is completed. The rest is selected, so typing on replaces it.
 * @param {HTMLInputElement} field
 */
export function complete(field) {
  /** @type {string[]} */
  let names = [];
  field.addEventListener("focus", async () => {
    names = (await api.ask("completions").catch(() => ({})))[field.name] ?? names;
  });
  field.addEventListener("input", (event) => {
    const { value, selectionEnd } = field;
    const isTyped = event instanceof InputEvent && event.inputType === "insertText";
    if (!isTyped || value.length < 2 || selectionEnd !== value.length) return;
    const fitting = names.filter((name) => name.toLowerCase().startsWith(value.toLowerCase()));
    if (fitting.length !== 1) return;
    // What was typed stays as it is until it is the whole name, since it may be another's start.
    field.value = value + fitting[0].slice(value.length);
    field.setSelectionRange(value.length, field.value.length);
  });
  field.addEventListener("change", () => {
    const known = names.find((name) => name.toLowerCase() === field.value.toLowerCase());
    if (known && field.value[0] === field.value[0].toLowerCase()) field.value = known;
  });
}
