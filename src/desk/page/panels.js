// The panels that open in the place of the list, one at a time. Scanning goes on beside them.

import * as api from "./api.js";
import { countIn, find, setText } from "../../page/dom.js";
import { refresh } from "./overview.js";

export function closePanel() {
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  find("#number", HTMLInputElement).focus({ preventScroll: true });
}

export class Panel {
  /** @param {string} selector */
  constructor(selector) {
    this.dialog = find(selector, HTMLDialogElement);
    find(".cancel", HTMLElement, this.dialog).addEventListener("click", closePanel);
  }

  open() {
    for (const other of document.querySelectorAll("dialog")) other.close();
    this.complain("");
    this.dialog.show();
  }

  /** @param {string} name */
  input(name) {
    return find(`[name="${name}"]`, HTMLInputElement, this.dialog);
  }

  /** @param {string} name */
  select(name) {
    return find(`[name="${name}"]`, HTMLSelectElement, this.dialog);
  }

  /**
   * A field's number of copies. Anything else in it is refused.
   * @param {string} name
   */
  count(name) {
    const count = countIn(this.input(name));
    if (!count) throw new api.Failure("copies", { code: "common.verbatim", values: { text: "give a number of copies, from 1 to 9999" } });
    return count;
  }

  get submitButton() {
    return find('[type="submit"]', HTMLButtonElement, this.dialog);
  }

  /** @param {string} problem */
  complain(problem) {
    setText(find(".problem", HTMLElement, this.dialog), problem);
  }

  /**
   * Does something, once at a time. If it fails, the panel stays and says why.
   * @param {() => Promise<unknown> | void} action
   */
  async attempt(action) {
    if (this.dialog.ariaBusy === "true") return;
    this.dialog.ariaBusy = "true";
    this.complain("");
    try {
      await action();
    } catch (error) {
      this.complain(`Not done: ${api.Failure.of(error).message}.`);
    }
    this.dialog.ariaBusy = "false";
    await refresh();
  }

  /** @param {() => Promise<unknown> | void} action */
  onSubmit(action) {
    this.dialog.addEventListener("submit", (event) => {
      event.preventDefault();
      void this.attempt(action);
    });
  }

  /**
   * @param {string} selector
   * @param {() => Promise<unknown> | void} action
   */
  onClick(selector, action) {
    find(selector, HTMLElement).addEventListener("click", () => this.attempt(action));
  }
}
