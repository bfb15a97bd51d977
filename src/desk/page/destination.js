// Where new copies go: their batch, their location and their order.

import { find } from "../../page/dom.js";
import { memory } from "../../page/memory.js";
import { t } from "../../page/messages.js";
import { answer, offer } from "./answer.js";
import { follow } from "./overview.js";
import { scanAtEnd } from "./scanned.js";

export const unpacking = find("#unpacking", HTMLSelectElement);
const [batch, location] = ["#batch", "#location"].map((id) => find(id, HTMLInputElement));

export function destination() {
  const order = unpacking.value ? Number(unpacking.value) : undefined;
  return { batch: batch.value, location: location.value, order };
}

/**
 * Keeps a field's value from one day to the next, but asks first if it ends in a scan.
 * @param {HTMLInputElement} field
 */
async function settle(field) {
  const { id, value } = field;
  const keep = () => {
    memory.setItem(id, (field.value = value));
    answer("idle", t("answer.ready"), t("answer.next"));
  };
  if (!(await scanAtEnd(value))) return memory.setItem(id, field.value);
  if (field.value !== value) return;
  field.value = memory.getItem(id) ?? "";
  answer("other", t("scanned.question"), value, t("scanned.not_used"));
  offer(t("scanned.keep"), keep);
}

for (const field of [batch, location]) {
  field.value = memory.getItem(field.id) ?? "";
  field.addEventListener("focusout", () => {
    if (field.value !== (memory.getItem(field.id) ?? "")) void settle(field);
  });
}

follow(({ batches, locations }) => {
  for (const [id, names] of Object.entries({ batches, locations })) {
    const list = find(`#${id}`, HTMLElement);
    if (list.textContent !== names.join(""))
      list.replaceChildren(...names.filter(Boolean).map((name) => new Option(name)));
  }
});
