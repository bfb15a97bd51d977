// Holds the catalogues of messages to each other and to the source. It needs no browser.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";

const inSource = (path) => new URL(`../../src/${path}`, import.meta.url);
const read = (path) => readFileSync(inSource(path), "utf8");
const english = JSON.parse(read("messages/languages/en.json"));
const source = readdirSync(inSource(""), { recursive: true })
  .filter((path) => /\.(rs|js|html)$/.test(path))
  .map(read)
  .join("\n");

function places(entry) {
  const forms = typeof entry === "string" ? [entry] : Object.values(entry);
  return [...new Set(forms.join().match(/\{\w+\}/g))].sort();
}

for (const name of readdirSync(inSource("messages/languages"))) {
  test(`${name} has each message once, with the places that English has`, () => {
    const text = read(`messages/languages/${name}`);
    const catalogue = JSON.parse(text);
    assert.deepEqual(Object.keys(catalogue).sort(), Object.keys(english).sort());
    const codes = text.match(/^ {2}"[^"]+":/gm);
    assert.deepEqual(
      codes.filter((code, place) => codes.indexOf(code) !== place),
      [],
    );
    for (const [code, entry] of Object.entries(catalogue)) {
      assert.deepEqual(places(entry), places(english[code]), code);
      assert.ok(typeof entry === "string" || (entry.one && entry.other), code);
    }
  });
}

test("every code in the source has its words", () => {
  const uses =
    /(?:\bt\(|message!\(|\bcode: |data-(?:text|placeholder|label|title|alt)=)\s*"([^"]+\.[^"]+)"/g;
  const codes = [...source.matchAll(uses)].map(([, code]) => code);
  assert.ok(codes.length > 0);
  assert.deepEqual(
    codes.filter((code) => !(code in english)),
    [],
  );
});

test("every message is used", () => {
  // A template such as `stock.state_${state}` uses every code that starts as it does.
  const starts = [...source.matchAll(/[`"](\w+\.[\w.]*)\$?\{/g)].map(([, start]) => start);
  const isUsed = (code) =>
    source.includes(`"${code}"`) || starts.some((start) => code.startsWith(start));
  assert.deepEqual(
    Object.keys(english).filter((code) => !isUsed(code)),
    [],
  );
});
