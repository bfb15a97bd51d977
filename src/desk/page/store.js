// What the browser keeps for one log until it is saved or dealt with. Each thing has a key of its
// own, so that two tabs cannot overwrite each other's.

import { memory } from "../../page/memory.js";

/** @type {Set<() => void>} */
const watchers = new Set();
let log = memory.getItem("log") ?? "";

/** @param {string} kind */
function prefix(kind) {
  return `${kind}:${JSON.stringify(log)}:`;
}

function notify() {
  for (const watcher of watchers) watcher();
}

/** @template T */
export class Shelf {
  /** @param {string} kind */
  constructor(kind) {
    this.kind = kind;
  }

  /**
   * Everything on it with its key, the oldest first.
   * @returns {[string, T][]}
   */
  all() {
    const start = prefix(this.kind);
    return Object.entries(memory)
      .filter(([key]) => key.startsWith(start))
      .map(([key, text]) => ({ key: key.slice(start.length), ...JSON.parse(text) }))
      .sort((a, b) => a.time - b.time)
      .map(({ key, value }) => [key, value]);
  }

  /**
   * @param {string} key
   * @returns {T | undefined}
   */
  get(key) {
    return JSON.parse(memory.getItem(prefix(this.kind) + key) ?? "{}").value;
  }

  /**
   * @param {string} key
   * @param {T} value
   */
  put(key, value) {
    const name = prefix(this.kind) + key;
    const { time = performance.timeOrigin + performance.now() } = JSON.parse(
      memory.getItem(name) ?? "{}",
    );
    memory.setItem(name, JSON.stringify({ time, value }));
    notify();
  }

  /** @param {string} key */
  remove(key) {
    memory.removeItem(prefix(this.kind) + key);
    notify();
  }

  clear() {
    for (const [key] of this.all()) this.remove(key);
  }
}

/**
 * Calls `watcher` now, and whenever this tab or another changes a shelf.
 * @param {() => void} watcher
 */
export function watch(watcher) {
  watchers.add(watcher);
  watcher();
}

/**
 * Turns to the shelves of the log that the desk has open.
 * @param {string} identity
 */
export function useLog(identity) {
  if (identity === log) return;
  memory.setItem("log", (log = identity));
  notify();
}

addEventListener("storage", notify);
