// Sets the npm package beside zxing-wasm and the program, on the same pixels and in one run.
// Usage: node tools/web/benchmark.js FOLDER SET..., after `scripts/package web`.
// FOLDER has a truth.tsv, as for tools/benchmarks/compare.py. Needs ImageMagick.

import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { prepareZXingModule, readBarcodes } from "zxing-wasm/reader";

const PROGRAM = process.env.ISMN ?? "target/quick/ismn";
const PACKAGE = resolve("target/web-package");
/** The fastest counts, since the first runs before the engine has optimised the module. */
const TURNS = 3;

/** @typedef {ImageData & {file: Buffer}} Picture */

const modules = {
  ismn: readFileSync(join(PACKAGE, "reader_bg.wasm")),
  "zxing-wasm": readFileSync(
    fileURLToPath(import.meta.resolve("zxing-wasm/reader/zxing_reader.wasm")),
  ),
};
const ismn = await import(pathToFileURL(join(PACKAGE, "node.js")).href);
await ismn.init();
await prepareZXingModule({
  overrides: { wasmBinary: new Uint8Array(modules["zxing-wasm"]).buffer },
  fireImmediately: true,
});

/** @param {{barcodes: {ean: string}[]}} findings */
function numbersIn({ barcodes }) {
  return barcodes.map(({ ean }) => ean);
}

/** @type {Record<string, (picture: Picture) => Promise<string[]>>} */
const readers = {
  ismn: async (picture) => numbersIn(ismn.scan(picture)),
  async "zxing-wasm"(picture) {
    const found = await readBarcodes(picture, { formats: ["EAN13", "UPCA"] });
    return found.map(({ text }) => text.padStart(13, "0"));
  },
};

/**
 * @param {string} path
 * @returns {Picture}
 */
function decode(path) {
  const options = { maxBuffer: 1 << 30 };
  const file = execFileSync(
    "convert",
    [`${path}[0]`, "-auto-orient", "-strip", "-depth", "8", "ppm:-"],
    options,
  );
  const [width, height] = file.toString("latin1", 0, 40).split(/\s/).slice(1, 3).map(Number);
  const rgb = file.subarray(file.length - 3 * width * height);
  const data = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let at = 0; at < rgb.length; at++) data[at + Math.floor(at / 3)] = rgb[at];
  return { data, width, height, colorSpace: "srgb", file };
}

/** @param {Picture} picture */
function readByProgram({ file }) {
  const { stdout } = spawnSync(PROGRAM, ["scan", "-", "--format=jsonl"], { input: file });
  return numbersIn(JSON.parse(String(stdout)));
}

/**
 * @param {(picture: Picture) => Promise<string[]>} read
 * @param {Picture} picture
 */
async function timed(read, picture) {
  let [numbers, milliseconds] = [/** @type {string[]} */ ([]), Infinity];
  for (let turn = 0; turn < TURNS; turn++) {
    const start = performance.now();
    numbers = await read(picture);
    milliseconds = Math.min(milliseconds, performance.now() - start);
  }
  return { numbers, milliseconds };
}

const [folder, ...sets] = process.argv.slice(2);
const labels = readFileSync(join(folder, "truth.tsv"), "utf8")
  .split("\n")
  .map((line) => line.split("\t"));
console.log("Each cell is: read / wrong / milliseconds a picture.\n");
console.log(
  "| set | codes | program | ismn | zxing-wasm | time against zxing-wasm | unlike the program |",
);
for (const set of sets) {
  const totals = [0, 1, 2].map(() => ({ read: 0, wrong: 0, time: 0 }));
  const members = labels.filter(([path]) => path.startsWith(`${set}/`));
  let [codes, unlike] = [0, 0];
  for (const [path, must, may = ""] of members) {
    const [picture, required] = [decode(join(folder, path)), must.split(",").filter(Boolean)];
    const runs = [{ numbers: readByProgram(picture), milliseconds: 0 }];
    for (const read of Object.values(readers)) runs.push(await timed(read, picture));
    runs.forEach(({ numbers, milliseconds }, at) => {
      totals[at].read += required.filter((ean) => numbers.includes(ean)).length;
      totals[at].wrong += numbers.filter((ean) => !`${must},${may}`.includes(ean)).length;
      totals[at].time += milliseconds / members.length;
    });
    codes += required.length;
    unlike += Number(String(runs[0].numbers) !== String(runs[1].numbers));
  }
  const cells = totals.map(({ read, wrong, time }) =>
    [read, wrong, ...(time ? [time.toFixed(1)] : [])].join(" / "),
  );
  const ratio = (totals[1].time / totals[2].time).toFixed(2);
  console.log(`| ${[set, codes, ...cells, ratio, unlike].join(" | ")} |`);
}
for (const [name, bytes] of Object.entries(modules))
  console.log(`\n${name}: ${bytes.length} bytes, or ${gzipSync(bytes).length} with gzip`);
