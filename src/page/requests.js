// Requests to the program that serves the page, and downloads from it.

import { saveFile } from "./dom.js";
import { inWords, language, t } from "./messages.js";

/** @import { Message } from "./messages.js" */
/**
 * @typedef {object} Request
 * @property {string} [method] POST if there is something to send, or else GET
 * @property {Record<string, string | number | boolean | null | undefined>} [query]
 * @property {unknown} [json]
 * @property {Blob} [body]
 * @property {number} [patience] in milliseconds
 * @property {string} [language] of the words in a file or a letter, if not the page's
 */

/** Longer than the program waits for a log that another holds. */
const PATIENCE_MS = 25_000;
/** For work on a whole file. */
export const LONG_PATIENCE_MS = 3_600_000;

/** Something that did not succeed. Its message is in the reader's language. */
export class Failure extends Error {
  /**
   * @param {string} kind `offline`, `log`, `script`, or the kind of mistake in the request
   * @param {Message} reason
   */
  constructor(kind, reason) {
    super(inWords(reason));
    this.kind = kind;
    this.reason = reason;
  }

  /**
   * Anything else that was thrown is a fault of the page's own, and goes to the console too.
   * @param {unknown} error
   */
  static of(error) {
    if (error instanceof Failure) return error;
    reportError(error);
    return new Failure("script", { code: "request.script", values: { detail: String(error) } });
  }

  /** Whether the request was good, and the program is at fault. */
  get isBreakdown() {
    return ["offline", "log", "script"].includes(this.kind);
  }
}

/** @returns {never} */
function offline() {
  throw new Failure("offline", { code: "request.offline" });
}

/**
 * Gives the response of a route under /api/, or throws a Failure.
 * @param {string} route
 * @param {Request} [details]
 */
export async function request(route, details = {}) {
  const { method, query = {}, json, body, patience } = details;
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== null);
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
  const headers = new Headers({ "accept-language": details.language ?? language });
  if (json !== undefined) headers.set("content-type", "application/json");
  const content = json === undefined ? body : JSON.stringify(json);
  const response = await fetch(`/api/${route}?${search}`, {
    method: method ?? (content === undefined ? "GET" : "POST"),
    headers,
    body: content,
    signal: AbortSignal.timeout(patience ?? PATIENCE_MS),
  }).catch(offline);
  if (response.ok) return response;
  const error = (await response.json().catch(() => null))?.error;
  const unexplained = { code: "request.refused", values: { status: String(response.status) } };
  throw new Failure(error?.kind ?? "refused", error?.reason ?? unexplained);
}

/**
 * The same, for a route that answers in JSON.
 * @param {string} route
 * @param {Request} [details]
 * @returns {Promise<any>}
 */
export async function ask(route, details) {
  return (await request(route, details)).json().catch(offline);
}

/**
 * Saves what a route gives as a file. Gives the file's name, and the response's headers.
 * @param {string} route
 * @param {Request["query"]} [query]
 * @param {string} [language]
 */
export async function download(route, query, language) {
  const response = await request(route, { query, language, patience: LONG_PATIENCE_MS });
  const name = response.headers.get("content-disposition")?.split('"')[1] ?? "ismn";
  saveFile(name, await response.blob().catch(offline));
  return { name, headers: response.headers };
}

/**
 * Calls `beat` again and again, and raises an alarm for as long as that fails.
 * @param {HTMLElement} alarm
 * @param {() => Promise<number | void>} beat it may give the milliseconds until the next
 */
export async function heartbeat(alarm, beat) {
  let pause;
  try {
    pause = await beat();
    alarm.hidden = true;
  } catch (error) {
    const { kind, message: reason } = Failure.of(error);
    const text =
      kind === "script" ? t("request.fault", { reason }) : t("request.alarm", { reason });
    if (alarm.textContent !== text) alarm.textContent = text;
    alarm.hidden = false;
  }
  setTimeout(heartbeat, pause ?? 1000, alarm, beat);
}
