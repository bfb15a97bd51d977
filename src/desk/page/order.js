// The batch's order list, and what is still missing from it.

import { answer } from "./answer.js";
import * as api from "./api.js";
import { counted, find, setText } from "./dom.js";
import { later } from "./later.js";

const MAX_LINES = 200;
const batch = find("#batch", HTMLInputElement);

/** @param {File} file */
export function isOrder(file) {
  return /\.(txt|csv|tsv|xlsx?|xlsm|ods)$/i.test(file.name);
}

/** @param {File} file */
export async function takeOrder(file) {
  answer("idle", "Reading…", file.name, "");
  try {
    const { copies, problems } = await api.setOrder(batch.value, file);
    for (const problem of problems.slice(0, MAX_LINES))
      later.put(`${file.name} ${problem}`, { text: `${file.name}, ${problem}` });
    const trouble =
      problems.length > 0 ? ` ${counted(problems.length, "line", "lines")} could not be used.` : "";
    const place = batch.value ? `the batch “${batch.value}”` : "the batch without a name";
    answer(
      trouble ? "again" : "idle",
      "Order loaded",
      file.name,
      `${counted(copies, "copy", "copies")} expected in ${place}.${trouble}`,
    );
  } catch (error) {
    answer("bad", "Order NOT loaded", file.name, api.Failure.of(error).message);
  }
  await showOrder();
}

/** @param {api.Standing} standing */
function line({ ean, ismn, ordered, received, title }) {
  const gap =
    ordered > received
      ? `${ordered - received} missing`
      : ordered
        ? `${received - ordered} too many`
        : "not ordered";
  const element = document.createElement("li");
  const state = Object.assign(document.createElement("b"), { textContent: gap });
  element.append(state, ` ${[ismn || ean, title].filter(Boolean).join(" · ")}`);
  return element;
}

export async function showOrder() {
  const name = batch.value;
  const standings = await api.standings(name).catch(() => null);
  if (!standings || name !== batch.value) return;
  find("#order", HTMLElement).hidden = standings.length === 0;
  const missing = standings.reduce(
    (sum, { ordered, received }) => sum + Math.max(0, ordered - received),
    0,
  );
  setText(
    find("#order-state", HTMLElement),
    missing ? `${counted(missing, "copy", "copies")} still missing` : "all has come",
  );
  const open = standings.filter(({ state }) => state !== "complete");
  find("#order-list", HTMLElement).replaceChildren(
    ...open.slice(0, MAX_LINES).map(line),
    open.length > MAX_LINES ? "The report has the rest." : "",
  );
}

/** @param {unknown} error */
function fail(error) {
  answer("bad", "Not done", "The order", api.Failure.of(error).message);
}

batch.addEventListener("input", showOrder);
find("#order-report", HTMLElement).addEventListener("click", () => {
  api.download("order", { batch: batch.value, xlsx: "true" }).catch(fail);
});
find("#order-forget", HTMLElement).addEventListener("click", () => {
  api.forgetOrder(batch.value).then(showOrder, fail);
});
