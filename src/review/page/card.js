// The pictures of one score: its front cover, all that was seen in it, and its other pages.

import { element } from "../../page/dom.js";
import { inWords, t } from "../../page/messages.js";
import * as api from "./api.js";

/** @typedef {{score: api.Score, pictures: HTMLElement[]}} Card */

/** A score with more is a catalogue, whose further pictures wait until they are scrolled to. */
const EAGER_PICTURES = 6;

/** @param {api.Page} page */
export function pageName([file, page]) {
  const name = file.split("/").at(-1) ?? file;
  return page > 1 ? t("review.page_of", { name, page }) : name;
}

/**
 * @param {string} name
 * @returns {Promise<Card>} its pictures are loading already, so it can be made before its turn
 */
export async function fetchCard(name) {
  /** @type {api.Score} */
  const score = await api.ask("score", { query: { name } });
  const { fingerprint, pages, findings } = score;
  /** @type {(caption: string, page: api.Page, size: string, more?: Record<string, string>) => HTMLElement} */
  const picture = (caption, page, size, more = {}) => {
    const isLate = size === "small" || Number(more.place) >= EAGER_PICTURES;
    const src = api.pictureOf(page, { fingerprint, ...more });
    const image = Object.assign(element("img"), {
      loading: isLate ? "lazy" : "eager",
      src,
      alt: t("review.no_picture"),
    });
    image.addEventListener("load", () => (image.alt = caption));
    const href = api.pictureOf(page, { fingerprint });
    const link = Object.assign(element("a", image), {
      href,
      target: "_blank",
      title: t("review.open_page"),
    });
    const words = element("p", element("b", caption), caption && " · ", pageName(page));
    return Object.assign(element("article", words, link), { className: `card ${size}` });
  };
  const seen = findings.map(([file, index, { kind, page, text, corners }], place) => {
    const caption = [t(`finding.${kind}`), inWords(text)].filter(Boolean).join(": ");
    return picture(caption, [file, page], corners ? "crop" : "whole", {
      finding: String(index),
      place: String(place),
    });
  });
  const front = picture(t("review.first_page"), pages[0], "whole");
  const hasLast = pages.length > 1 && score.suggested.length === 0;
  const last = hasLast ? [picture(t("review.last_page"), pages[pages.length - 1], "whole")] : [];
  const others = pages
    .slice(1, hasLast ? -1 : undefined)
    .map((page) => picture("", page, "small", { small: "true" }));
  return { score, pictures: [front, ...seen, ...last, ...others] };
}
