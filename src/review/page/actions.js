// Does what a button asks for, one thing at a time, and says what came of it.

import { find } from "../../page/dom.js";
import { t } from "../../page/messages.js";
import { Failure } from "./api.js";

/** @param {string} text */
export function say(text, isBad = false) {
  Object.assign(find("#news", HTMLElement), {
    textContent: text,
    className: isBad ? "warning" : "",
  });
}

/**
 * Told which check digit fits, a person might mend that one and keep the wrong digit.
 * @param {unknown} error
 */
export function cause(error) {
  const { kind, message } = Failure.of(error);
  return kind === "check_digit" ? t("review.check_digit") : message;
}

export function isBusy() {
  return document.body.ariaBusy === "true";
}

/**
 * A second wish before the first has been dealt with does nothing.
 * @param {() => unknown} action
 */
export async function attempt(action) {
  if (isBusy()) return;
  document.body.ariaBusy = "true";
  try {
    await action();
  } catch (error) {
    say(t("common.not_done", { reason: cause(error) }), true);
  }
  document.body.ariaBusy = "false";
}

/**
 * @param {string} selector
 * @param {() => unknown} action
 */
export function onClick(selector, action) {
  find(selector, HTMLButtonElement).addEventListener(
    "click",
    ({ detail }) => detail > 1 || attempt(action),
  );
}

// What was clicked does not keep the focus, so that Enter goes on meaning "accept".
document.addEventListener("click", ({ detail, target }) => {
  const control = target instanceof Element && target.closest('a, button, [type="checkbox"]');
  if (detail > 0 && control instanceof HTMLElement) control.blur();
});
