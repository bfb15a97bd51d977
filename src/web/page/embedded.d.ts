// tools/web/bundle.js makes embedded.js, since a page opened as a file cannot fetch its neighbours.

/** The WebAssembly module, in base 64. */
export const moduleText: string;

/** worker.js, with all that it imports. */
export const workerSource: string;
