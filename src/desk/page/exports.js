// The buttons that export, and the batches that they offer.

import { answer } from "./answer.js";
import * as api from "./api.js";
import { find } from "./dom.js";

const scope = find("#scope", HTMLSelectElement);
const BATCH = "batch:";

let offered = "";

export async function showBatches() {
  const names = (await api.batches().catch(() => null))?.filter(Boolean);
  if (!names || JSON.stringify(names) === offered) return;
  offered = JSON.stringify(names);
  const chosen = scope.value;
  const group = find("#scope-batches", HTMLOptGroupElement);
  group.hidden = names.length === 0;
  group.replaceChildren(
    ...names.map((name) => new Option(name, BATCH + name, false, BATCH + name === chosen)),
  );
  find("#batches", HTMLElement).replaceChildren(...names.map((name) => new Option(name)));
}

/** @returns {Record<string, string>} */
function filter() {
  if (scope.value === "today")
    return { since: new Date(new Date().setHours(0, 0, 0, 0)).toISOString() };
  if (scope.value === "batch") return { batch: find("#batch", HTMLInputElement).value };
  return scope.value.startsWith(BATCH) ? { batch: scope.value.slice(BATCH.length) } : {};
}

for (const button of document.querySelectorAll("[data-export]")) {
  button.addEventListener("click", async () => {
    const name = button.textContent ?? "";
    try {
      const remark = await api.download("export", {
        format: button.getAttribute("data-export") ?? "",
        full: String(find("#full", HTMLInputElement).checked),
        library: find("#library", HTMLInputElement).value,
        item_type: find("#item-type", HTMLInputElement).value,
        ...filter(),
      });
      if (remark) answer("other", "Exported", name, `${remark}.`);
    } catch (error) {
      answer("bad", "Not exported", name, api.Failure.of(error).message);
    }
  });
}
