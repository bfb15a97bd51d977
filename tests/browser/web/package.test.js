// The npm package, installed in a new folder outside the checkout.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { A, folder, ISMN, page, testNoFaults, useBrowser } from "../support.js";
import { TARBALL } from "./built.js";

const run = (program, ...words) => String(execFileSync(program, words, { cwd: folder }));
const installed = join(folder, "node_modules/ismn");
const examples = [...readFileSync("docs/javascript.md", "utf8").matchAll(/```js\n(.*?)```/gs)].map(
  ([, code]) => code,
);
let ismn;

useBrowser(async () => {
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  run("npm", "install", "--silent", "--no-audit", "--no-fund", TARBALL, "pngjs@7");
  ismn = await import(pathToFileURL(join(installed, "node.js")));
  await ismn.init();
});

async function pixels(path) {
  const { PNG } = await import(pathToFileURL(join(folder, "node_modules/pngjs/lib/png.js")));
  return PNG.sync.read(readFileSync(`testdata/${path}`));
}

function printed(...words) {
  try {
    return JSON.parse(execFileSync(ISMN, [...words, "--format=jsonl"], { stdio: "pipe" }));
  } catch ({ stdout }) {
    return JSON.parse(stdout);
  }
}

test("the manual's example for Node prints what its comments say", () => {
  cpSync("testdata/formats/green-on-red-turned.png", join(folder, "cover.png"));
  writeFileSync(join(folder, "example.js"), examples[0]);
  const expected = [...examples[0].matchAll(/; \/\/ (.*)/g)].map(([, line]) => line);
  assert.deepEqual(run("node", "example.js").trim().split("\n"), expected);
});

test("results are the program's, and have the declared types", async () => {
  const typed = ['import type * as ismn from "ismn";'];
  const declare = (type, value) => typed.push(`(${JSON.stringify(value)}) satisfies ismn.${type};`);
  for (const text of [
    "M-2600-0043-8",
    "9790260000437",
    "ISBN 979-0-2600-0043-8",
    "9780306406157",
  ]) {
    assert.deepEqual(ismn.check(text), printed("check", text));
    declare("Checked", ismn.check(text));
  }
  for (const path of [
    "formats/green-on-red-of-equal-brightness.png",
    "formats/black-on-transparent.png",
    "misread/9791584107100-torn-from-colour.png",
    "printed/verso.png",
  ]) {
    const image = await pixels(path);
    const record = printed("scan", `testdata/${path}`);
    for (const key of ["path", "page", "error"]) delete record[key];
    assert.deepEqual(ismn.scan(image), record, path);
    assert.deepEqual(
      ismn.readPrinted(image),
      printed("scan", "--printed", `testdata/${path}`).printed,
    );
    declare("Findings", ismn.scan(image));
    declare("Printed[]", ismn.readPrinted(image));
  }
  const [follower, frame] = [new ismn.Follower(), await pixels("formats/black-on-transparent.png")];
  const sightings = [0, 70, 140, 210].map((time) => follower.update(frame, time));
  assert.deepEqual(
    sightings.flatMap(({ confirmed }) => confirmed.map((it) => it.ismn)),
    [A],
  );
  declare("Sighting[]", sightings);
  typed.push(
    `(${JSON.stringify(Object.fromEntries(Object.keys(ismn).map((name) => [name, 0])))}) satisfies Record<keyof typeof ismn, 0>;`,
  );
  writeFileSync(join(folder, "results.ts"), typed.join("\n"));
  const tsc = resolve("tests/browser/node_modules/.bin/tsc");
  assert.equal(run(tsc, "--strict", "--noEmit", "--module", "nodenext", "results.ts"), "");
});

test("what is no picture throws an error that says so, and the reader goes on", () => {
  const data = new Uint8Array(16);
  assert.throws(() => ismn.scan({ data, width: 3, height: 3 }), /36 bytes, not 16/);
  assert.throws(() => ismn.scan({ data, width: 1e5, height: 1e5 }), /more than/);
  for (const wrong of [
    undefined,
    "cover.png",
    { data: [], width: 1, height: 1 },
    { data, width: 0, height: 4 },
  ])
    assert.throws(() => ismn.scan(wrong), /expected an ImageData/);
  assert.throws(() => ismn.check(9790260000438), /expected a string/);
  assert.throws(() => new ismn.Follower().update({ data, width: 2, height: 2 }), /milliseconds/);
  for (const [width, height] of [
    [1, 1],
    [4, 1],
    [1, 4],
    [2, 2],
  ]) {
    const tiny = { data: data.subarray(0, 4 * width * height), width, height };
    assert.equal(ismn.scan(tiny).status, "none");
    assert.deepEqual(ismn.readPrinted(tiny), []);
    assert.deepEqual(new ismn.Follower().update(tiny, 0).confirmed, []);
  }
});

test("the manual's example for a page reads the camera, and the package works in a worker", async (context) => {
  const files = {
    "/": `<script type="importmap">{ "imports": { "ismn": "/index.js" } }</script>
      <video></video><p></p><ul></ul><script type="module">${examples[1]}</script>`,
    "/worker.js": `import { init, check } from "/index.js"; await init(); postMessage(check("${A}").legacy);`,
  };
  const types = { js: "text/javascript", wasm: "application/wasm" };
  const server = createServer(({ url }, response) => {
    response.setHeader("content-type", types[url.split(".").pop()] ?? "text/html");
    response.end(files[url] ?? (url.endsWith(".ico") ? "" : readFileSync(join(installed, url))));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  context.after(() => server.close().closeAllConnections());
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  await page.getByRole("listitem").getByText("979-0-3452-4680-5").waitFor();
  const legacy = await page.evaluate(
    () =>
      new Promise(
        (resolve) =>
          (new Worker("/worker.js", { type: "module" }).onmessage = ({ data }) => resolve(data)),
      ),
  );
  assert.equal(legacy, "M-2600-0043-8");
});

testNoFaults();
