// Requests to the review's server, and the shapes of its answers.

/** @typedef {"barcode" | "confirmed" | "none" | "open"} How */
/**
 * @typedef {object} Summary
 * @property {string} folder
 * @property {string} decisions
 * @property {boolean} is_reading
 * @property {[number, number]} progress
 * @property {boolean | null} per_folder
 * @property {boolean} is_answered
 * @property {[string, How][]} scores
 * @property {string[]} faults
 * @property {string[]} failed
 * @property {string[]} passed_over
 */
/** @typedef {{kind: string, file: string, page: number, index: number, text: string, ismn: string | null, corners: unknown}} Sight */
/**
 * @typedef {object} Score
 * @property {string} name
 * @property {How} how
 * @property {string[]} ismns
 * @property {string[] | null} decided
 * @property {string[]} suggested
 * @property {string} fingerprint
 * @property {number} pages
 * @property {Sight[]} sights
 * @property {[string, number][]} ends
 */

/**
 * Asks for something, or with a body sends it. A failure says why in its message.
 * @param {string} route
 * @param {{name?: string, body?: unknown}} [details]
 */
export async function request(route, { name = "", body } = {}) {
  const headers = { "content-type": "application/json" };
  const options = body === undefined ? {} : { method: "POST", headers, body: JSON.stringify(body) };
  const response = await fetch(`/api/${route}?${new URLSearchParams({ name })}`, options).catch(
    () => {
      throw new Error("the program is not answering; start it again");
    },
  );
  if (response.ok) return response;
  const { kind, message } = (await response.json()).error;
  // Told which check digit fits, a person might mend that one and keep the wrong digit.
  throw new Error(
    kind === "check_digit" ? "check digit does not fit; compare every digit" : message,
  );
}

/** @param {unknown} error */
export function cause(error) {
  return error instanceof Error ? error.message : String(error);
}
