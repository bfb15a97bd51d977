// What every screen of every page must satisfy, in any language.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";

const english = JSON.parse(readFileSync("src/messages/languages/en.json"));
/** A made-up language, in which every word of the catalogue is made of crosses. */
export const madeUp = JSON.stringify(english, (key, text) =>
  typeof text === "string" ? text.replace(/(\{\w+\})|\p{L}/gu, (_, place) => place ?? "×") : text,
);
/** What is the same in every language: names of formats and catalogues, keys, and the tests' own words. */
const NAMES =
  /^(CSV|JSON|Lines|MARC|MARCXML|UNIMARC|K|plus|Bibliothèque|nationale|de|France|https|ISMN|ISBN|[A-Z]|[AP]M|x|qq\w*|csv|jpg|png|pdf|db)$/;

export async function assertOnlyMadeUpWords(tab, name) {
  const texts = await tab.evaluate(() => {
    const shown = [
      ...document.querySelectorAll("body :is(header, main), body :is(header, main) *"),
    ].filter((it) => it.checkVisibility());
    const attributes = shown.flatMap((it) =>
      ["aria-label", "title", "placeholder", "alt"].map((name) => it.getAttribute(name)),
    );
    return [
      document.title,
      ...shown.filter((it) => it.matches("header, main")).map((it) => it.innerText),
      ...attributes,
    ];
  });
  const words = texts.join(" ").match(/\p{L}[\p{L}_]*/gu) ?? [];
  assert.deepEqual(
    words.filter((word) => !NAMES.test(word)),
    [],
    name,
  );
}

export async function assertNothingCutOff(tab, name) {
  for (const [width, height] of [
    [390, 800],
    [1280, 720],
  ]) {
    await tab.setViewportSize({ width, height });
    const cutOff = await tab.evaluate(() => {
      const parts = document.querySelectorAll("body *:not(option)");
      // A twin that is as wide as its text shows how much room that needs.
      const hidesText = (field) => {
        const twin = field.cloneNode();
        twin.append(...[...(field.selectedOptions ?? [])].map((it) => it.cloneNode(true)));
        Object.assign(twin.style, {
          position: "fixed",
          width: "auto",
          minWidth: 0,
          maxWidth: "none",
          fieldSizing: "content",
        });
        if (!field.options) twin.value = "";
        field.after(twin);
        const needed = twin.offsetWidth;
        twin.remove();
        return needed > field.offsetWidth + 1;
      };
      const isCut = (it) =>
        (it.matches("input[placeholder], select") && hidesText(it)) ||
        (it.matches("h2") && it.clientHeight > it.clientWidth) ||
        (it.getBoundingClientRect().right > innerWidth + 1 && !it.closest("#list-tables")) ||
        (it.matches("button") && it.scrollWidth > it.clientWidth);
      return [...parts]
        .filter((it) => it.checkVisibility() && isCut(it))
        .map((it) => it.id || it.name || it.outerHTML.slice(0, 60));
    });
    if (process.env.SCREENSHOTS)
      await tab.screenshot({
        fullPage: true,
        path: join(process.env.SCREENSHOTS, `${name} ${width}.png`),
      });
    assert.deepEqual(cutOff, [], `${name} at ${width}`);
  }
}
