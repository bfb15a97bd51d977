// The pictures of all that was seen of one score.

import { element } from "../../page/dom.js";
import { request } from "./api.js";

/** @import { Score, Sight } from "./api.js" */
/** @typedef {{score: Score, pictures: HTMLElement[]}} Card */

/** A score with more is a catalogue, whose further pictures wait until they are scrolled to. */
const EAGER_PICTURES = 6;
/** @type {Record<string, string>} */
const KINDS = {
  barcode: "Barcode",
  unreadable: "Unreadable barcode",
  printed: "Printed",
  doubtful: "Printed, but not read for sure",
  misprint: "Printed, but not valid",
  failed: "Could not be read",
};

/**
 * @param {string} caption
 * @param {{file: string, page: number, index?: number, corners?: unknown}} place
 */
function picture(caption, { file, page, index, corners }, loading = "eager") {
  const href = `/api/picture?${new URLSearchParams({ file, page: String(page) })}`;
  const src = corners ? `${href}&sight=${index}` : href;
  const image = Object.assign(element("img"), { loading, src, alt: "No picture" });
  image.addEventListener("load", () => (image.alt = caption));
  const link = Object.assign(element("a", image), {
    href,
    target: "_blank",
    title: "Open the page",
  });
  const where = `${file.split("/").at(-1)}${page > 1 ? `, page ${page}` : ""}`;
  const article = element("article", element("p", element("b", caption), ` · ${where}`), link);
  return Object.assign(article, { className: corners ? "card" : "card whole" });
}

/**
 * Its pictures start loading at once, so that a card can be made ready before its turn.
 * @param {string} name
 * @returns {Promise<Card>}
 */
export async function fetchCard(name) {
  /** @type {Score} */
  const score = await (await request("score", { name })).json();
  const caption = (/** @type {Sight} */ { kind, text }) =>
    [KINDS[kind], text].filter(Boolean).join(": ");
  const pictures = score.sights.map((sight, place) =>
    picture(caption(sight), sight, place < EAGER_PICTURES ? "eager" : "lazy"),
  );
  if (score.suggested.length === 0) {
    const titles = score.ends.length > 1 ? ["First page", "Last page"] : ["The page"];
    pictures.push(
      ...score.ends.map(([file, page], place) => picture(titles[place], { file, page })),
    );
  }
  return { score, pictures };
}
