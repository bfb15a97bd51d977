// Gives many copies another batch or location at once.

import { find, setText } from "../../page/dom.js";
import { t } from "../../page/messages.js";
import { answerChange } from "./answer.js";
import * as api from "./api.js";
import { offerScopes, scopeOf } from "./list.js";
import { follow, refresh } from "./overview.js";
import { closePanel, Panel } from "./panels.js";
import { joined } from "./words.js";

const panel = new Panel("#move");
const scope = panel.select("scope");
/** The number of copies that the button names. */
let count = 0;

follow(async () => {
  if (!panel.dialog.open) return;
  const { value } = scope;
  const [copies] = await api.ask("copies", { query: scopeOf(scope) });
  if (value !== scope.value) return;
  [count, panel.submitButton.disabled] = [copies, copies === 0];
  setText(panel.submitButton, t("move.submit", { count }));
});
scope.addEventListener("change", () => {
  panel.submitButton.disabled = true;
  void refresh();
});
panel.onClick("#open-move", () => {
  find("form", HTMLFormElement, panel.dialog).reset();
  offerScopes(scope, "today");
  panel.submitButton.disabled = true;
  panel.open();
});
panel.onSubmit(async () => {
  const [batch, location] = ["batch", "location"].map((key) => panel.input(key).value.trim());
  const json = { count, batch: batch || undefined, location: location || undefined };
  const request = { method: "PATCH", query: scopeOf(scope), json, patience: api.LONG_PATIENCE_MS };
  const changed = await api.ask("copies", request);
  answerChange(changed, t("move.done", { count: json.count }), joined(batch, location));
  closePanel();
});
