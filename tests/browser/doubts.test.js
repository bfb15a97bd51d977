// The page of doubts, as a browser shows it.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { A, B, folder, ISMN, page, picture, testNoFaults, useBrowser } from "./support.js";

const AWKWARD = "javascript:<img src=x onerror=alert(1)> F# 100%.jpg";
const FILES = {
  [AWKWARD]: "covers/torn.jpg",
  "verso.png": "printed/verso.png",
  "slip.png": "printed/misprint.png",
  "two.pdf": "covers/two-pages.pdf",
  "music.jpg": "covers/music.jpg",
};
const fetched = [];

useBrowser(async () => {
  const box = join(folder, "box");
  mkdirSync(box);
  for (const [name, from] of Object.entries(FILES))
    copyFileSync(join("testdata", from), join(box, name));
  writeFileSync(join(box, "wrecked.png"), "no picture");
  const output = join(box, "review.html");
  assert.equal(spawnSync(ISMN, ["scan", box, "--printed", "--output", output]).status, 2);
  page.on("request", (request) => request.url().startsWith("data:") || fetched.push(request.url()));
  await page.goto(pathToFileURL(output).href);
});

test("each doubtful case has its file, its page and a crop", async () => {
  await page.getByText("6 files, 7 pages. 5 files need a look.").waitFor();
  await picture("review");
  for (const [section, name, number] of [
    ["unreadable", AWKWARD, ""],
    ["printed", "verso.png", A],
    ["misprints", "slip.png", "979-0-2600-0048-8"],
  ]) {
    const row = page
      .locator(`#${section} article`)
      .filter({ hasText: `${name}, page 1` })
      .filter({ hasText: number });
    const link = await row.getByRole("link").evaluate((link) => link.href);
    assert.ok(existsSync(fileURLToPath(link)), link);
    assert.ok((await row.getByRole("img").evaluate((image) => image.naturalWidth)) > 400);
  }
  await page.locator("#several article").filter({ hasText: B }).getByText("page 2").waitFor();
  await page.locator("#failed").getByText("wrecked.png").waitFor();
});

test("a crop is level and large enough for its number to be read", async () => {
  const source = await page
    .locator("#printed article")
    .filter({ hasText: "verso.png" })
    .filter({ hasText: A })
    .getByRole("img")
    .getAttribute("src");
  const input = Buffer.from(source.split(",")[1], "base64");
  assert.ok(String(spawnSync(ISMN, ["scan", "-", "--printed"], { input }).stdout).includes(A));
});

test("the sure results and the files with nothing come last", async () => {
  assert.match(await page.locator("#sure tr").textContent(), new RegExp(`two.pdf.*${A}.*${B}`));
  assert.match(
    await page.locator("section").last().textContent(),
    /Files with nothing.*music.jpg/s,
  );
});

test("it has no script, fetches nothing, and fits a phone", async () => {
  assert.deepEqual([await page.locator("script").count(), fetched], [0, [page.url()]]);
  await page.setViewportSize({ width: 360, height: 740 });
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});

testNoFaults();
