// The keys, each of which presses the control that has it as its `data-key`.

import { find } from "../../page/dom.js";
import { isCutting } from "./cutter.js";
import { typed } from "./form.js";

document.addEventListener("keydown", (event) => {
  const { target, ctrlKey, metaKey, altKey, isComposing } = event;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  if (!(target instanceof HTMLElement) || ctrlKey || metaKey || altKey || isComposing) return;
  const isField = target.matches('[type="text"], [type="search"], select');
  if (key === "Escape" && isField) return target.blur();
  const isTyping = isField && (target !== typed || typed.value !== "");
  if (isTyping && (key !== "Enter" || !target.closest("#decide"))) return;
  if (["Enter", " "].includes(key) && target.matches("a, button, summary")) return;
  const isShown = (/** @type {Element} */ it) => it.getClientRects().length > 0;
  const controls = [...document.querySelectorAll("[data-key]")];
  const control = controls.find((it) => it.getAttribute("data-key") === key && isShown(it));
  if (control instanceof HTMLElement) {
    event.preventDefault();
    // A key that is held down must not decide on scores that nobody has seen.
    if (!event.repeat || (isCutting() && key.startsWith("Arrow"))) control.click();
  } else if (key === "Tab" && target === document.body && isShown(typed)) {
    event.preventDefault();
    find("#composer", HTMLElement).focus();
  } else if (key.length === 1 && key !== " " && isShown(typed)) {
    // On some keyboards a hand scanner's digits arrive as other signs.
    typed.focus();
  }
});
