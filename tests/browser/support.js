// A desk and a headless Chromium for one file of tests.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";

export const ISMN = process.env.ISMN ?? "target/quick/ismn";
export const [A, B, C] = ["979-0-2600-0043-8", "979-0-3452-4680-5", "979-0-060-11561-5"];
export const folder = mkdtempSync(join(tmpdir(), "ismn-"));
export const log = join(folder, "log.db");
export let page;

const faults = [];
let desk, browser;

export async function startDesk({ port = new URL(page.url()).port, db = log } = {}) {
  desk = spawn(ISMN, ["desk", "--db", db, "--port", port, "--no-open"]);
  return String((await once(desk.stdout, "data"))[0]).trim();
}

export async function killDesk() {
  desk.kill("SIGKILL");
  await once(desk, "exit");
}

export function logged(db = log) {
  const lines = execFileSync(ISMN, ["export", "--db", db, "--format", "jsonl"], {
    encoding: "utf8",
  });
  return lines.split("\n").filter(Boolean).map(JSON.parse);
}

export function runSql(input) {
  execFileSync("sqlite3", [log], { input });
}

export async function answered(verdict, ...words) {
  let panel = page.getByRole("status").filter({ has: page.getByText(verdict, { exact: true }) });
  for (const hasText of words) panel = panel.filter({ hasText });
  await panel.waitFor().catch(async () => {
    const shown = await page.locator("#answer, dialog[open] .problem").allInnerTexts();
    assert.fail(`expected ${[verdict, ...words].join(", ")}, but got ${JSON.stringify(shown)}`);
  });
}

/** Types as a hand scanner does: real key events, `gap` milliseconds apart, and then its last key. */
export async function scan(text, { gap = 0, end = "Enter", tab = page, codes = [] } = {}) {
  const keyboard = await tab.context().newCDPSession(tab);
  // Stamped, since a busy machine could leave gaps between keys that a scanner never does.
  const start = Date.now() / 1000;
  for (const [place, key] of [...text].entries()) {
    void keyboard.send("Input.dispatchKeyEvent", {
      type: "keyDown",
      key,
      code: codes[place],
      text: key,
      timestamp: start + (place * gap) / 1000,
    });
    const sent = keyboard.send("Input.dispatchKeyEvent", { type: "keyUp", key });
    if (gap) await new Promise((resolve) => setTimeout(resolve, gap));
    if (place === [...text].length - 1) await sent;
  }
  if (end === "Enter") {
    const timestamp = start + (text.length * gap) / 1000;
    await keyboard.send("Input.dispatchKeyEvent", {
      type: "keyDown",
      key: end,
      code: end,
      text: "\r",
      windowsVirtualKeyCode: 13,
      timestamp,
    });
    await keyboard.send("Input.dispatchKeyEvent", { type: "keyUp", key: end });
  } else if (end) await tab.keyboard.press(end);
  await keyboard.detach();
}

export async function drop(name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [name, [...bytes]],
  );
  await page.dispatchEvent("body", "drop", { dataTransfer });
}

export async function download(button) {
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: button, exact: true }).click(),
  ]);
  return {
    name: file.suggestedFilename(),
    path: await file.path(),
    text: readFileSync(await file.path(), "utf8"),
  };
}

export const press = (name) => page.getByRole("button", { name, exact: true }).click();

/** A field of the panel that is open. */
export const inPanel = (label) => page.getByRole("dialog").getByLabel(label);

export const rows = (hasText) => page.locator("#titles button").filter({ hasText });

export const onCard = (hasText) => page.locator("#card").filter({ hasText }).waitFor();

/** A field for one of the words on the card. */
export const word = (label) => page.locator("#words").getByLabel(label, { exact: true });

/** Puts a title's latest copies on the card. */
export async function pick(title) {
  const heading = await rows(title).locator("b").textContent();
  await rows(title).click();
  await page.locator("#card-title").getByText(heading, { exact: true }).waitFor();
}

/** Opens the form of a title's latest copies. */
export async function edit(title) {
  await pick(title);
  await press("Change");
  await page.getByRole("dialog").waitFor();
}

/** Opens the exports with one of them chosen. */
export async function chooseExport(what) {
  await press("Export");
  await inPanel("What to make").selectOption(what);
}

export async function dropList(name, content, purpose) {
  await drop(name, Buffer.from(content));
  await inPanel(/^It is/).selectOption(purpose);
}

export async function useLabels(example) {
  await press("Settings");
  await inPanel("Each copy gets a label").check();
  await inPanel("Labels look like").fill(example);
  await press("Save");
  await answered("Settings saved");
}

let item = 100;

/** An ISMN that has not been used yet. */
export function nextIsmn() {
  return execFileSync(ISMN, ["new", "2600", String(item++)], { encoding: "utf8" }).trim();
}

/** Each title's composer, title, location and count, in an export of the log. */
export function shelf(db = log) {
  const lines = execFileSync(ISMN, ["export", "--db", db, "--per-title", "--format", "jsonl"]);
  const titles = String(lines).split("\n").filter(Boolean).map(JSON.parse);
  return titles.map((it) => [it.composer, it.title, it.location, it.copies].join("|"));
}

/** Starts the program again, with all that is in the log a day older. */
export async function nextDay() {
  await killDesk();
  for (const table of ["entries", "order_lists", "sendings"])
    runSql(`UPDATE ${table} SET time = strftime('%Y-%m-%dT%H:%M:%SZ', time, '-1 day')`);
  await startDesk();
  await page.reload();
  await page.getByText("Saving to").waitFor();
}

/** Keeps a picture of the page, if SCREENSHOTS names a folder for them. */
export async function picture(name) {
  if (!process.env.SCREENSHOTS) return;
  const size = page.viewportSize();
  for (const [suffix, viewport] of [
    ["narrow", { width: 390, height: 800 }],
    ["wide", size],
  ]) {
    await page.setViewportSize(viewport);
    const path = join(process.env.SCREENSHOTS, `${name} ${suffix}.png`);
    await page.screenshot({ path, animations: "disabled" });
  }
}

export function useDesk(prepare = () => {}, film = undefined) {
  useBrowser(async () => {
    await prepare();
    await page.goto(await startDesk({ port: "0" }));
    await page.getByText("Saving to").waitFor();
  }, film);
}

/** Chromium plays a file of joined JPEGs as its camera. */
function stillScore() {
  const video = join(folder, "camera.mjpeg");
  execFileSync("sh", ["-c", 'cat "$1" "$1" >"$2"', "sh", "testdata/covers/blurred.jpg", video]);
  return video;
}

/** `film` makes the video that the camera plays, and gives its path. */
export function useBrowser(prepare, film = stillScore) {
  before(async () => {
    const video = film();
    browser = await chromium.launch({
      executablePath:
        process.env.CHROMIUM ??
        execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
      args: [
        "--use-fake-ui-for-media-stream",
        "--use-fake-device-for-media-stream",
        `--use-file-for-fake-video-capture=${video}`,
        "--disable-quic",
      ],
    });
    page = await (await browser.newContext({ viewport: { width: 1366, height: 650 } })).newPage();
    page.setDefaultTimeout(Number(process.env.PATIENCE_MS ?? 30_000));
    watchForFaults(page.context());
    await prepare();
  });
  after(async () => {
    await browser?.close();
    desk?.kill();
    rmSync(folder, { recursive: true });
  });
}

/** Notes what `testNoFaults` asks about, for every tab of a browser's context. */
export function watchForFaults(context) {
  context.on("weberror", (error) => faults.push(error.error().message));
  context.on("dialog", (dialog) =>
    dialog.type() === "beforeunload" ? dialog.accept() : faults.push(dialog.message()),
  );
  context.on("console", (it) => it.text().includes("Content Security") && faults.push(it.text()));
}

export function testNoFaults() {
  test("the page raised no error and ran nobody's markup", () => assert.deepEqual(faults, []));
}
