// An archivist takes a box of scans to a checked list, by keyboard. The steps build on each other.

import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import {
  A,
  B,
  C,
  folder,
  ISMN,
  log,
  logged,
  page,
  picture,
  testNoFaults,
  useBrowser,
} from "./support.js";

const BARE = "<img src=x onerror=alert(1)>";
const box = join(folder, "box");
const env = { ...process.env, XDG_CACHE_HOME: join(folder, "cache") };
let server;

function add(files) {
  for (const [name, from] of Object.entries(files)) cpSync(join("testdata", from), join(box, name));
}

async function start() {
  server = spawn(ISMN, ["review", box, "--db", log, "--port", "0", "--no-open"], { env });
  await page.goto(String((await once(server.stdout, "data"))[0]).trim());
}

function list() {
  const { status, stdout } = spawnSync(ISMN, ["review", box, "--output", "-"], { env });
  const rows = String(stdout).trim().split("\n").slice(1);
  return [status, ...rows.map((row) => row.split(",").slice(0, 3).join("|"))];
}

async function shows(name) {
  await page.getByRole("heading", { name, exact: true }).waitFor();
  await page.waitForFunction(
    () =>
      document.body.ariaBusy !== "true" &&
      [...document.images].every((it) => it.naturalWidth || it.loading === "lazy"),
  );
}

async function keys(...all) {
  for (const key of all) await page.keyboard.press(key);
}

useBrowser(async () => {
  add({
    "1 clear/1.jpg": "covers/music.jpg",
    "1 clear/2.jpg": "covers/back.jpg",
    "2 torn/1.jpg": "covers/torn.jpg",
    "3 printed/1.png": "printed/covered.png",
    "4 doubled.pdf": "covers/two-pages.pdf",
    [`${BARE}/1.jpg`]: "covers/music.jpg",
    [`${BARE}/2.jpg`]: "covers/music.jpg",
  });
  writeFileSync(join(box, "notes.txt"), "no picture");
  await start();
});
after(() => server?.kill());

test("it asks once whether folders are scores", async () => {
  await shows("Is each folder one score?");
  await page.getByText("7 scores, 6 open", { exact: true }).waitFor();
  await keys("n");
  await page.getByRole("button", { name: "Take each folder as a score instead" }).click();
  await page.getByText("5 scores, 4 open").waitFor();
  await page.getByText("1 file passed over").waitFor();
});

test("a typed number is tested as it is typed", async () => {
  await shows("2 torn");
  await page.getByText("1 of 4").waitFor();
  await page.keyboard.type("9790060115614");
  await page.getByText("✕ check digit").waitFor();
  await picture("box torn");
  await keys("Enter");
  await page.getByText("Not done").waitFor();
  await keys("Backspace", "5");
  await page.getByText(`✓ ${C}`).waitFor();
  await keys("Enter");
});

test("keys accept one or several, skip, go back and say none", async () => {
  await shows("3 printed");
  await picture("box printed");
  await keys("ArrowRight");
  await shows("4 doubled.pdf");
  await keys("ArrowLeft");
  await shows("3 printed");
  await keys("Enter");
  await shows("4 doubled.pdf");
  await keys("a", "b");
  await picture("box doubled");
  await keys("Enter");
  await shows(BARE);
  await page.getByText("Last page").waitFor();
  await picture("box bare");
  await keys("n");
  await shows("Every score is settled");
  server.kill("SIGKILL");
  assert.deepEqual(list(), [
    0,
    `1 clear|${A}|barcode`,
    `2 torn|${C}|confirmed`,
    `3 printed|${A}|confirmed`,
    `4 doubled.pdf|${A} ${B}|confirmed`,
    `${BARE}||none`,
  ]);
});

test("next week only the new and the contradicted scores are open", async () => {
  renameSync(join(box, "3 printed"), join(box, "3 renamed"));
  add({ "2 torn/1.jpg": "covers/blurred.jpg", "5 new/1.jpg": "covers/book.jpg" });
  await start();
  await page.getByText("6 scores, 2 open", { exact: true }).waitFor();
  await shows("2 torn");
  await page.getByText(`Your answer was “${C}”`).waitFor();
  await keys("b", "Enter");
  await shows("5 new");
  await keys("n");
  await shows("Every score is settled");
  await page.getByLabel("Search all scores").fill("doubled");
  await keys("Enter");
  await shows("4 doubled.pdf");
  await keys("o");
  await page.getByText("6 scores, 1 open").waitFor();
  await shows("4 doubled.pdf");
  await keys("b", "Enter");
  await shows("Every score is settled");
  assert.deepEqual(list(), [
    0,
    `1 clear|${A}|barcode`,
    `2 torn|${B}|confirmed`,
    `3 renamed|${A}|confirmed`,
    `4 doubled.pdf|${B}|confirmed`,
    "5 new||none",
    `${BARE}||none`,
  ]);
});

test("the list is a workbook with links, and whole scores are filed", async () => {
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Download the list" }).press("Enter"),
  ]);
  const links = execFileSync("unzip", [
    "-p",
    await file.path(),
    "xl/worksheets/_rels/sheet1.xml.rels",
  ]);
  assert.match(String(links), /box\/4%20doubled.pdf/);
  await page.getByText("among your downloads").waitFor();
  await page.getByRole("button", { name: "File copies by ISMN" }).press("Enter");
  await page.getByText("8 files copied").waitFor();
  assert.deepEqual(readdirSync(`${box} by ISMN/${A} 1 clear`), [`${A} 1.jpg`, `${A} 2.jpg`]);
});

test("only pictures from below the folder are served", async () => {
  cpSync("testdata/covers/back.jpg", join(folder, "outside.jpg"));
  symlinkSync(join(folder, "outside.jpg"), join(box, "link.jpg"));
  await page.getByRole("button", { name: "Look for new scans" }).press("Enter");
  await page.getByText("7 scores, 0 open", { exact: true }).waitFor();
  const status = (file) =>
    fetch(`${page.url()}api/picture?page=1&file=${file}`).then((it) => it.status);
  const files = ["1 clear/1.jpg", "../outside.jpg", "link.jpg", "notes.txt"];
  assert.deepEqual(await Promise.all(files.map(status)), [200, 422, 422, 422]);
});

test("fronts and backs are cut into scores, named, and taken into the desk", async () => {
  const pictures = ["music", "back", "music", "music", "music", "blurred"];
  add(Object.fromEntries(pictures.map((name, at) => [`6 pile/${at}.jpg`, `covers/${name}.jpg`])));
  await page.getByRole("button", { name: "Look for new scans" }).click();
  await shows("6 pile");
  await keys("s");
  await page.getByText("6 pages as 2 scores").waitFor();
  await keys(...Array(4).fill("ArrowRight"), "Space");
  await page.getByText("6 pages as 3 scores").waitFor();
  await picture("box cuts");
  await keys("Enter");
  await shows("6 pile/2.jpg");
  await page
    .locator("#pictures img")
    .first()
    .evaluate((image) => {
      image.parentElement.addEventListener("click", (event) => event.preventDefault());
    });
  await page.locator("#pictures img").first().click();
  await page.getByLabel("Composer").fill("Tallis");
  await page.getByLabel("Title", { exact: true }).fill("If ye love me");
  await picture("box words");
  await keys("Enter");
  await page.getByText("press N if it has none").waitFor();
  await keys("n");
  await shows("Every score is settled");
  await page.getByRole("button", { name: "Take into the desk" }).click();
  await page.getByText("10 scores were taken into the desk").waitFor();
  assert.equal(logged().find((copy) => copy.file === "6 pile/2.jpg").title, "If ye love me");
});

test("a typed number, with its prefix, replaces those that are listed", async () => {
  await page.getByLabel("Search all scores").fill("doubled");
  await keys("Enter");
  await shows("4 doubled.pdf");
  await page.keyboard.type(`ISMN ${C}\n`);
  await page.getByText(`Saved: 4 doubled.pdf has ${C}.`).waitFor();
});

testNoFaults();
