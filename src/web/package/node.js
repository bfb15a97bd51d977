// The package's entry in Node, whose `fetch` cannot read files.

import { readFile } from "node:fs/promises";
import load from "./reader.js";

export { check, Follower, readPrinted, scan } from "./reader.js";

/** @param {unknown} [module] */
export async function init(module = new URL("./reader_bg.wasm", import.meta.url)) {
  const isPath = typeof module === "string" || module instanceof URL;
  await load({ module_or_path: isPath ? await readFile(module) : module });
}
