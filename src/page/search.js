// Searching within a list on a page.

/** @param {string} text */
function plain(text) {
  return text
    .normalize("NFD")
    .replace(/[^\p{L}\p{N}]/gu, "")
    .toLowerCase();
}

/**
 * Makes a test of whether some text holds each of the words, whatever its case, accents and hyphens.
 * @param {string} sought
 * @returns {(text: string) => boolean}
 */
export function matcher(sought) {
  const words = sought.split(/\s+/).map(plain).filter(Boolean);
  return (text) => words.every((word) => plain(text).includes(word));
}
