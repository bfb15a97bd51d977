// The list of numbers and files that were refused, and need another look.

import { button, find } from "../../page/dom.js";
import { Shelf, watch } from "./store.js";

/** @typedef {{text: string, keepable?: import("./api.js").Scan}} Refusal */

/** @type {Shelf<Refusal>} */
export const later = new Shelf("later");

/** @param {(scan: import("./api.js").Scan) => void} keep */
export function showLater(keep) {
  watch(() => {
    const lines = later.all().map(([, { text, keepable }]) => {
      const line = document.createElement("li");
      line.append(text);
      if (keepable)
        line.append(
          " ",
          button("Keep it", () => keep(keepable)),
        );
      return line;
    });
    find("#skipped-list", HTMLElement).replaceChildren(...lines);
    find("#skipped", HTMLElement).hidden = lines.length === 0;
  });
  find("#skipped-clear", HTMLElement).addEventListener("click", () => later.clear());
}
