// Gives many copies another batch or location at once.

import { answerChange } from "./answer.js";
import * as api from "./api.js";
import { find } from "../../page/dom.js";
import { offerScopes, scopeOf } from "./exports.js";
import { sought } from "./list.js";
import { closePanel, Panel } from "./panels.js";
import { copies, joined } from "./words.js";

const panel = new Panel("#move");
const scope = panel.select("scope");

panel.onClick("#open-move", () => {
  find("form", HTMLFormElement, panel.dialog).reset();
  offerScopes(scope);
  const { search } = sought();
  if (search) scope.prepend(new Option(`those found by “${search}”`, "found"));
  scope.value = search ? "found" : "today";
  panel.open();
});
panel.onSubmit(async () => {
  const [batch, location] = ["batch", "location"].map((key) => panel.input(key).value.trim());
  const change = { batch: batch || undefined, location: location || undefined };
  const count = await api.move(scope.value === "found" ? sought() : scopeOf(scope), change);
  answerChange(count > 0, `${copies(count)} moved`, joined(batch, location));
  closePanel();
});
