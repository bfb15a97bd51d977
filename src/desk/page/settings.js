// The settings, which the log keeps.

import { answerChange } from "./answer.js";
import * as api from "./api.js";
import { button, element, find, setText } from "../../page/dom.js";
import { inWords, t, when } from "../../page/messages.js";
import { overview } from "./overview.js";
import { closePanel, Panel } from "./panels.js";
import { memory } from "../../page/memory.js";

/** @type {("index" | "isbn_index" | "library" | "item_type" | "label_example")[]} */
const TEXTS = ["index", "isbn_index", "library", "item_type", "label_example"];
/** What goes before the address of a server of one's own. */
const PREFIXES = ["alma:", "folio:", ""];

const panel = new Panel("#settings");
const system = panel.select("system");
const trial = find("#trial", HTMLElement);

/**
 * What the form held when it was opened.
 * @type {Record<string, unknown>}
 */
let shown = {};

function showAddress() {
  for (const field of panel.dialog.querySelectorAll(".own"))
    field.toggleAttribute("hidden", !PREFIXES.includes(system.value));
  find("#try", HTMLButtonElement).disabled = system.value === "off";
  setText(trial, "");
}

/** @param {api.ConsultedList} list */
function titleList({ id, name, time, count }) {
  const text = t("settings.title_list", { count, name, time: when(time) });
  const remove = () => api.ask(`lists/${id}`, { method: "DELETE" }).then(() => line.remove());
  const line = element(
    "li",
    text,
    " ",
    button(t("common.remove"), () => panel.attempt(remove)),
  );
  return line;
}

/** @param {api.Overview} now */
function fill({ settings, catalogue: asked, is_catalogue_fixed, holdings, title_lists }) {
  shown = settings;
  const catalogue = settings.catalogue || "off";
  const isListed = [...system.options].some(({ value }) => value === catalogue);
  const prefix = PREFIXES.find((start) => catalogue.startsWith(start)) ?? "";
  system.value = isListed ? catalogue : prefix;
  panel.input("address").value = panel.input("address").defaultValue = isListed
    ? ""
    : catalogue.slice(prefix.length);
  for (const key of TEXTS) panel.input(key).value = panel.input(key).defaultValue = settings[key];
  panel.select("flavour").value = settings.unimarc ? "unimarc" : "marc";
  panel.input("labels").checked = settings.labels;
  panel.input("sound").checked = !settings.silent;
  showAddress();
  if (is_catalogue_fixed) setText(trial, t("settings.fixed", { name: asked }));
  const owned = holdings
    ? t("settings.holdings", { ...holdings, time: when(holdings.time) })
    : t("settings.no_holdings");
  find("#consulted", HTMLElement).replaceChildren(
    element("li", owned),
    ...title_lists.map(titleList),
  );
}

/** @returns {api.Settings} */
function chosen() {
  const [index, isbn_index, library, item_type, label_example] = TEXTS.map(
    (key) => panel.input(key).value,
  );
  const address = panel.input("address").value.trim();
  const isOwn = PREFIXES.includes(system.value);
  if (isOwn && !address) throw new api.Failure("settings", { code: "settings.no_address" });
  const search = isOwn
    ? { catalogue: system.value + address, index, isbn_index }
    : { catalogue: system.value === "off" ? "" : system.value, index: "", isbn_index: "" };
  return {
    ...search,
    library,
    item_type,
    label_example,
    unimarc: panel.select("flavour").value === "unimarc",
    labels: panel.input("labels").checked,
    silent: !panel.input("sound").checked,
  };
}

/**
 * @param {Partial<api.Settings>} json
 * @returns {Promise<{changed: boolean}>}
 */
function save(json) {
  return api.ask("settings", { method: "PUT", json });
}

/** Moves what release 0.2 kept in the browser into a log that has no settings yet. */
export async function adoptStoredSettings() {
  const keys = ["library", "item-type", "label-example", "labels", "sound"];
  const stored = keys.map((key) => memory.getItem(key));
  if (!overview || overview.has_saved_settings || stored.every((text) => text === null)) return;
  const [library, item_type, label_example, labels, sound] = stored.map((text) => text ?? "");
  const switches = { labels: labels === "true", silent: sound === "false" };
  await save({ library, item_type, label_example, ...switches });
  for (const key of keys) memory.removeItem(key);
}

system.addEventListener("change", showAddress);
panel.onClick("#open-settings", () => {
  if (overview) fill(overview);
  panel.open();
});
// A catalogue may be slow, and the form can be saved meanwhile.
find("#try", HTMLElement).addEventListener("click", async () => {
  setText(trial, t("settings.asking"));
  try {
    setText(trial, inWords(await api.ask("settings/trial", { json: chosen() })));
  } catch (error) {
    setText(trial, t("settings.trial_failed", { reason: api.Failure.of(error).message }));
  }
});
panel.onClick("#back-up", () => api.download("backup"));
panel.onSubmit(async () => {
  const settings = chosen();
  if (settings.labels && !settings.label_example.trim())
    return panel.complain(t("settings.no_example"));
  // Only what was changed here, since another tab may have changed the rest.
  const change = Object.entries(settings).filter(([key, value]) => value !== shown[key]);
  const { changed } = await save(Object.fromEntries(change));
  answerChange(changed, t("settings.saved"), t("answer.next"), "");
  closePanel();
});
