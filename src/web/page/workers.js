// The reader, on this thread for numbers and in workers for pixels.

import load from "../package/reader.js";
import { moduleText, workerSource } from "./embedded.js";

/** A worker that the system has stopped for its memory says nothing. */
const PATIENCE_MS = 120_000;

const module = Uint8Array.from(atob(moduleText), (letter) => letter.charCodeAt(0));
const address = URL.createObjectURL(new Blob([workerSource], { type: "text/javascript" }));

/** Makes the reader's functions usable on this thread. */
export function loadReader() {
  return load({ module_or_path: module });
}

/** A worker that does one job at a time. A crash leaves its memory in doubt, so it starts anew. */
export class Reader {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {Promise<unknown>} */
  #latest = Promise.resolve();

  /**
   * @param {import("./worker.js").Job} job
   * @param {Transferable[]} [transfer]
   * @returns {Promise<any>}
   */
  run(job, transfer = []) {
    const done = this.#latest.then(() => this.#send(job, transfer));
    this.#latest = done.catch(() => {
      this.#worker?.terminate();
      this.#worker = undefined;
    });
    return done;
  }

  /**
   * @param {import("./worker.js").Job} job
   * @param {Transferable[]} transfer
   */
  #send(job, transfer) {
    if (!this.#worker) {
      this.#worker = new Worker(address);
      this.#worker.postMessage(module);
    }
    const worker = this.#worker;
    let timer = 0;
    return new Promise((resolve, reject) => {
      timer = setTimeout(reject, PATIENCE_MS, new Error("no answer"));
      worker.onerror = (event) => (event.preventDefault(), reject(new Error(event.message)));
      worker.onmessage = ({ data }) =>
        "crash" in data ? reject(new Error(data.crash)) : resolve(data.result);
      worker.postMessage(job, transfer);
    }).finally(() => clearTimeout(timer));
  }
}
