// The list of what was refused or left unfinished, and needs another look.

import { button, element, find } from "../../page/dom.js";
import { t } from "../../page/messages.js";
import { followCard, onCard } from "./card.js";
import { drafts } from "./drafts.js";
import { Shelf, watch } from "./store.js";
import { joined } from "./words.js";

/** @import { Scan } from "./api.js" */

/** @type {Shelf<{text: string, keepable?: Scan}>} */
export const later = new Shelf("later");

/** The key of the draft that the card has, or would have. */
export function draftKey(on = onCard()) {
  return on?.draft ?? (on?.lot ? `words ${on.lot}` : "");
}

function unfinished() {
  const isEditing = find("#edit", HTMLDialogElement).open;
  return drafts
    .all()
    .filter(([key]) => key !== draftKey() && !(isEditing && key.startsWith("copies")));
}

/**
 * @param {(scan: Scan) => void} keep
 * @param {(key: string) => void} resume goes on with a draft
 */
export function showLater(keep, resume) {
  const show = () => {
    const refused = later.all().map(([, { text, keepable }]) => {
      const actions = keepable ? [button(t("later.keep"), () => keep(keepable))] : [];
      return element("li", text, " ", ...actions);
    });
    const typed = unfinished().map(([key, { amendment }]) => {
      const text = t("later.draft", { text: joined(...Object.values(amendment)) });
      return element(
        "li",
        text,
        " ",
        button(t("later.resume"), () => resume(key)),
      );
    });
    const list = find("#skipped-list", HTMLElement);
    const lines = [...typed, ...refused];
    if (list.textContent !== lines.map((line) => line.textContent).join(""))
      list.replaceChildren(...lines);
    find("#skipped", HTMLElement).hidden = lines.length === 0;
  };
  watch(show);
  followCard(show);
  find("#skipped-clear", HTMLElement).addEventListener("click", () => {
    later.clear();
    for (const [key] of unfinished()) drafts.remove(key);
  });
}
