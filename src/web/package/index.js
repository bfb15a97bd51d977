// The package's entry in a browser or a worker.

import load from "./reader.js";

export { check, Follower, readPrinted, scan } from "./reader.js";

/** @param {unknown} [module] */
export async function init(module = new URL("./reader_bg.wasm", import.meta.url)) {
  await load({ module_or_path: module });
}
