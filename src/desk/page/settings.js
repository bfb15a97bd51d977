// The settings, which the log keeps.

import { answerChange } from "./answer.js";
import * as api from "./api.js";
import { counted, find, setText } from "../../page/dom.js";
import { when } from "../../page/messages.js";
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

/** @param {api.Overview} now */
function fill({ settings, catalogue: asked, is_catalogue_fixed, holdings }) {
  shown = settings;
  const catalogue = settings.catalogue || "off";
  const isListed = [...system.options].some(({ value }) => value === catalogue);
  const prefix = PREFIXES.find((start) => catalogue.startsWith(start)) ?? "";
  system.value = isListed ? catalogue : prefix;
  panel.input("address").value = isListed ? "" : catalogue.slice(prefix.length);
  for (const key of TEXTS) panel.input(key).value = panel.input(key).defaultValue = settings[key];
  panel.select("flavour").value = settings.unimarc ? "unimarc" : "marc";
  panel.input("labels").checked = settings.labels;
  panel.input("sound").checked = !settings.silent;
  showAddress();
  if (is_catalogue_fixed) setText(trial, `Until the next start, --catalogue has set ${asked}.`);
  const owned = holdings
    ? `Holdings: ${counted(holdings.numbers, "number", "numbers")} from ${holdings.name}, loaded ${when(holdings.time)}.`
    : "To be told whether you own a score already, drop a list of your holdings on this page.";
  setText(find("#holdings", HTMLElement), owned);
}

/** @returns {api.Settings} */
function chosen() {
  const [index, isbn_index, library, item_type, label_example] = TEXTS.map(
    (key) => panel.input(key).value,
  );
  const address = panel.input("address").value.trim();
  const isOwn = PREFIXES.includes(system.value);
  if (isOwn && !address) throw new api.Failure("settings", { code: "common.verbatim", values: { text: "give the catalogue's address" } });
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

/** Moves what release 0.2 kept in the browser into a log that has no settings yet. */
export async function adoptStoredSettings() {
  const keys = ["library", "item-type", "label-example", "labels", "sound"];
  const stored = keys.map((key) => memory.getItem(key));
  if (!overview || overview.has_saved_settings || stored.every((text) => text === null)) return;
  const [library, item_type, label_example, labels, sound] = stored.map((text) => text ?? "");
  const switches = { labels: labels === "true", silent: sound === "false" };
  await api.saveSettings({ library, item_type, label_example, ...switches });
  for (const key of keys) memory.removeItem(key);
}

system.addEventListener("change", showAddress);
panel.onClick("#open-settings", () => {
  if (overview) fill(overview);
  panel.open();
});
panel.onClick("#try", async () => {
  setText(trial, "Asking…");
  const ask = async () => api.tryCatalogue(chosen());
  const failed = (/** @type {unknown} */ error) => `No: ${api.Failure.of(error).message}`;
  setText(trial, `${await ask().catch(failed)}.`);
});
panel.onClick("#back-up", () => api.download("backup"));
panel.onSubmit(async () => {
  const settings = chosen();
  if (settings.labels && !settings.label_example.trim())
    return panel.complain("Scan or type one of your labels, as an example of their shape.");
  // Only what was changed here, since another tab may have changed the rest.
  const change = Object.entries(settings).filter(([key, value]) => value !== shown[key]);
  const { changed } = await api.saveSettings(Object.fromEntries(change));
  answerChange(changed, "Settings saved", "Scan the next score", "");
  closePanel();
});
