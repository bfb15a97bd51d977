// How the whole folder stands, and what is done with all of it.

import { counted, element, find, setText, warning } from "../../page/dom.js";
import { cause, request } from "./api.js";

const SHOWN_NAMES = 500;

const alarm = find("#alarm", HTMLElement);
let remarks = "";

/** @param {string} text */
export function say(text, isBad = false) {
  Object.assign(find("#news", HTMLElement), {
    textContent: text,
    className: isBad ? "warning" : "",
  });
}

/**
 * @param {string[]} names
 * @param {string} what
 */
function folded(names, what) {
  const list = element("ul", ...names.slice(0, SHOWN_NAMES).map((name) => element("li", name)));
  const heading = element("summary", `${counted(names.length, "file", "files")} ${what}`);
  return names.length > 0 ? [element("details", heading, list)] : [];
}

/** @returns {Promise<import("./api.js").Summary | null>} */
export async function fetchSummary() {
  try {
    /** @type {import("./api.js").Summary} */
    const summary = await (await request("summary")).json();
    const { scores, progress, is_reading, faults, failed, passed_over } = summary;
    const open = scores.filter(([, how]) => how === "open").length;
    const reading = is_reading ? ` · reading: ${progress.join(" of ")} files` : "";
    setText(
      find("#tally", HTMLElement),
      `${counted(scores.length, "score", "scores")}, ${open} open${reading}`,
    );
    setText(find("#where", HTMLElement), `Decisions are saved in ${summary.decisions}`);
    for (const button of document.querySelectorAll("header button"))
      button.toggleAttribute("disabled", is_reading);
    if (remarks !== (remarks = JSON.stringify([faults, failed, passed_over]))) {
      const lists = [...folded(failed, "failed"), ...folded(passed_over, "passed over")];
      find("#remarks", HTMLElement).replaceChildren(
        element("ul", ...faults.map(warning)),
        ...lists,
      );
    }
    alarm.hidden = true;
    return summary;
  } catch (error) {
    setText(alarm, `Nothing can be saved: ${cause(error)}.`);
    alarm.hidden = false;
    return null;
  }
}

/**
 * A second click before the first has been dealt with does nothing.
 * @param {string} selector
 * @param {() => Promise<unknown> | void} action
 */
export function onClick(selector, action) {
  const button = find(selector, HTMLButtonElement);
  button.addEventListener("click", async ({ detail }) => {
    if (detail > 1 || document.body.ariaBusy === "true") return;
    document.body.ariaBusy = "true";
    if (detail > 0) button.blur();
    try {
      await action();
    } catch (error) {
      say(`Not done: ${cause(error)}.`, true);
    }
    document.body.ariaBusy = "false";
  });
}

onClick("#download", async () => {
  const response = await request("list");
  const download = response.headers.get("content-disposition")?.split('"')[1];
  Object.assign(element("a"), {
    download,
    href: URL.createObjectURL(await response.blob()),
  }).click();
  say(`The list is ${download}, among your downloads.`);
});
onClick("#file", async () => {
  say("Copying…");
  const [folder, [made, found]] = await (await request("filing", { body: null })).json();
  say(
    `${counted(made, "file", "files")} copied into ${folder}${found ? `; ${found} there already` : ""}. Open scores are left out.`,
  );
});
