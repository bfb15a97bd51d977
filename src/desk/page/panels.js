// The panels that open in the place of the list, one at a time. Scanning goes on beside them.

import { find, setText } from "../../page/dom.js";
import { t } from "../../page/messages.js";
import * as api from "./api.js";
import { refresh } from "./overview.js";
import { askAboutScans } from "./scanned.js";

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

  get submitButton() {
    return find('[type="submit"]', HTMLButtonElement, this.dialog);
  }

  /** @param {string} problem */
  complain(problem) {
    setText(find(".problem", HTMLElement, this.dialog), problem);
  }

  /**
   * Does something, once at a time. If it fails, the panel stays and says why.
   * @param {() => unknown} action
   */
  async attempt(action) {
    if (this.dialog.ariaBusy === "true") return;
    this.dialog.ariaBusy = "true";
    this.complain("");
    try {
      await action();
    } catch (error) {
      this.complain(t("common.not_done", { reason: api.Failure.of(error).message }));
    }
    this.dialog.ariaBusy = "false";
    await refresh();
  }

  /** @param {() => unknown} action */
  onSubmit(action) {
    this.dialog.addEventListener("submit", (event) => {
      event.preventDefault();
      const fields = this.dialog.querySelectorAll('[type="text"]:not(.takes-label, .takes-number)');
      const typed = [...fields].flatMap((field) =>
        field instanceof HTMLInputElement && field.value !== field.defaultValue ? field.value : [],
      );
      void this.attempt(() => askAboutScans(typed).then(action));
    });
  }

  /**
   * @param {string} selector
   * @param {() => unknown} action
   */
  onClick(selector, action) {
    find(selector, HTMLElement).addEventListener("click", () => this.attempt(action));
  }
}
