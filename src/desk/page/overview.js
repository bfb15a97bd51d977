// How the log stands, for all the parts of the page that show some of it.

import * as api from "./api.js";

/** @type {api.Overview | null} */
export let overview = null;
/** @type {((overview: api.Overview) => unknown)[]} */
const followers = [];
let latestRequest = 0;

/**
 * Calls `follower` whenever the log may have changed.
 * @param {(overview: api.Overview) => unknown} follower
 */
export function follow(follower) {
  followers.push(follower);
}

/** Fetches everything again. Gives whether that worked; the heartbeat tells the user if not. */
export async function refresh() {
  const request = ++latestRequest;
  try {
    /** @type {api.Overview} */
    const fresh = await api.ask("overview");
    if (request !== latestRequest && overview) return true;
    overview = fresh;
    await Promise.all(followers.map((follower) => follower(fresh)));
    return true;
  } catch (error) {
    api.Failure.of(error);
    return false;
  }
}

/** One of the library's labels, if copies get them. */
export function labelExample() {
  return overview?.settings.labels ? overview.settings.label_example : "";
}
