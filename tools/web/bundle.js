// Joins the scanner's page into one file, since a page opened as a file cannot fetch its neighbours.
// Usage: node bundle.js PACKAGE OUTPUT, where PACKAGE is the folder of the built npm package.

import { build } from "esbuild";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const MAX_BYTES = 4_000_000;
const SOURCE = fileURLToPath(new URL("../../src", import.meta.url));
const [built, output] = process.argv.slice(2).map((path) => resolve(path));

/** @param {string} path */
function read(path) {
  return readFileSync(resolve(SOURCE, path), "utf8");
}

/**
 * A script or a style sheet with all that it imports.
 * @param {string} entry
 * @param {Record<string, Record<string, unknown>>} made the exports of modules that have no file
 */
async function bundle(entry, made = {}) {
  /** @param {import("esbuild").PluginBuild} plugin */
  const setup = (plugin) => {
    plugin.onResolve({ filter: /\/reader\.js$/ }, () => ({ path: join(built, "reader.js") }));
    plugin.onResolve({ filter: /\.js$/ }, ({ path }) =>
      basename(path) in made ? { path: basename(path), namespace: "made" } : null,
    );
    plugin.onLoad({ filter: /./, namespace: "made" }, ({ path }) => ({
      contents: JSON.stringify(made[path]),
      loader: "json",
    }));
  };
  const { outputFiles } = await build({
    entryPoints: [join(SOURCE, "web/page", entry)],
    bundle: true,
    minify: true,
    charset: "utf8",
    target: ["chrome110", "firefox121", "safari16.4"],
    plugins: [{ name: "made", setup }],
    write: false,
  });
  return outputFiles[0].text;
}

function catalogues() {
  const names = readdirSync(join(SOURCE, "messages/languages"));
  const parse = (/** @type {string} */ name) => JSON.parse(read(`messages/languages/${name}`));
  return Object.fromEntries(names.map((name) => [basename(name, ".json"), parse(name)]));
}

/** @param {string} text */
function hash(text) {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

const style = await bundle("pile.css");
const script = await bundle("main.js", {
  "catalogues.js": { catalogues: catalogues() },
  "embedded.js": {
    moduleText: readFileSync(join(built, "reader_bg.wasm"), "base64"),
    workerSource: await bundle("worker.js"),
  },
});
// With this, the browser itself sees to it that the page makes no request.
const policy = `default-src 'none'; script-src ${hash(script)} 'wasm-unsafe-eval'; worker-src blob:;
  style-src ${hash(style)}; img-src data: blob:; base-uri 'none'; form-action 'none'`;
const icon = `data:image/svg+xml;base64,${Buffer.from(read("page/icon.svg")).toString("base64")}`;
const notices = ["LICENSE-MIT", "THIRD-PARTY-LICENSES.txt"].map((name) => read(join(built, name)));

let page = read("web/page/index.html");
for (const [old, replacement] of [
  ["<title", `<meta http-equiv="Content-Security-Policy" content="${policy}" />\n    <title`],
  ["../../page/icon.svg", icon],
  ['<link rel="stylesheet" href="pile.css" />', `<style>${style}</style>`],
  ["</body>", `<!--\n${notices.join("\n").replaceAll(/--(?=!?>)/g, "- -")}-->\n  </body>`],
  ['<script type="module" src="main.js"></script>', `<script>${script}</script>`],
]) {
  if (!page.includes(old)) throw new Error(`index.html has no ${old}`);
  page = page.replaceAll(old, () => replacement);
}
const bytes = Buffer.byteLength(page);
if (bytes > MAX_BYTES) throw new Error(`the page has ${bytes} bytes, more than ${MAX_BYTES}`);
writeFileSync(output, page);
