// A librarian's morning, in headless Chromium against the real binary. The steps build on each other.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";

const ISMN = process.env.ISMN ?? "target/debug/ismn";
const [A, B, C] = ["979-0-2600-0043-8", "979-0-3452-4680-5", "979-0-060-11561-5"];
const MARKUP = "<img src=x onerror=alert(1)>";

const folder = mkdtempSync(join(tmpdir(), "ismn-"));
const log = join(folder, "log.db");
const faults = [];
let desk, browser, page;

async function startDesk(port) {
  desk = spawn(ISMN, ["desk", "--db", log, "--port", port, "--no-open"]);
  return String((await once(desk.stdout, "data"))[0]).trim();
}

function logged() {
  const lines = execFileSync(ISMN, ["export", "--db", log, "--format", "jsonl"], {
    encoding: "utf8",
  });
  return lines.split("\n").filter(Boolean).map(JSON.parse);
}

async function answered(verdict, ...words) {
  let panel = page.getByRole("status").filter({ has: page.getByText(verdict, { exact: true }) });
  for (const hasText of words) panel = panel.filter({ hasText });
  await panel.waitFor();
}

async function scan(number) {
  await page.keyboard.type(`${number}\n`);
}

async function drop(name, bytes) {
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

before(async () => {
  // Chromium plays a file of joined JPEGs as its camera.
  const video = join(folder, "camera.mjpeg");
  execFileSync("sh", ["-c", 'cat "$1" "$1" >"$2"', "sh", "testdata/covers/blurred.jpg", video]);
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
  page = await browser.newPage();
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on(
    "console",
    (message) => message.text().includes("Content Security") && faults.push(message.text()),
  );
  await page.goto(await startDesk("0"));
  await page.getByText("Nothing has been taken in yet.").waitFor();
});

after(async () => {
  await browser?.close();
  desk?.kill();
  rmSync(folder, { recursive: true });
});

test("a typed number is new, and then a duplicate", async () => {
  await page.getByLabel("Batch", { exact: true }).fill("Spring");
  await page.keyboard.press("Enter");
  await scan("M-2600-0043-8");
  await answered("New", A);
  await scan("9790260000438");
  await answered("Already taken in", A, "2 copies", "today");
  assert.deepEqual(
    logged().map((entry) => entry.batch),
    ["Spring", "Spring"],
  );
});

test("an ISBN and a mistyped number are named and not saved", async () => {
  await scan("9780306406157");
  await answered("Not an ISMN", "this is an ISBN");
  await scan("9790260000437");
  await answered("Invalid", "should be 8");
  assert.equal(logged().length, 2);
});

test("the webcam reads a blurred score once, and outlines it", async () => {
  await page.getByRole("button", { name: "Start camera" }).click();
  await answered("New", B);
  for (let frame = 0; frame < 8; frame++) await page.waitForResponse(/api\/frames/);
  const isOutlined = await page
    .locator("#outlines")
    .evaluate((canvas) =>
      canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean),
    );
  // A small laptop's window.
  await page.setViewportSize({ width: 1366, height: 640 });
  const station = await page.getByRole("region", { name: "Scan", exact: true }).boundingBox();
  const picture = await page.getByRole("figure").boundingBox();
  await page.getByRole("button", { name: "Stop camera" }).click();
  assert.ok(isOutlined);
  assert.ok(picture.height >= 150, `the picture is ${picture.height} high`);
  assert.ok(picture.y + picture.height <= station.y + station.height, "the picture is cut off");
  assert.deepEqual(
    logged()
      .slice(2)
      .map((entry) => [entry.ismn, entry.source]),
    [[B, "camera"]],
  );
});

test("dropped files are read, and their names stay text", async () => {
  await drop(MARKUP, readFileSync("testdata/covers/two-pages.pdf"));
  await answered("2 copies saved", MARKUP);
  await drop("torn.jpg", readFileSync("testdata/covers/torn.jpg"));
  await answered("Unreadable", "scan it again");
  await page.getByRole("row").filter({ hasText: MARKUP }).nth(1).waitFor();
  assert.equal(logged().length, 5);
});

test("undo takes back a scan, and a removal", async () => {
  await scan(C);
  await answered("New", C);
  await page.keyboard.press("Control+z");
  await answered("Undone", C);
  assert.equal(logged().length, 5);
  await page
    .getByRole("button", { name: `Remove ${B}` })
    .first()
    .press("Enter");
  await answered("Removed", B);
  assert.equal(logged().length, 4);
  await page.getByRole("button", { name: "Undo" }).press("Enter");
  await answered("Undone", B);
  assert.equal(logged().length, 5);
});

test("a hand scanner that fires into a note does not spoil it", async () => {
  const note = page.getByLabel(`Note for ${B}`).first();
  await note.fill("parts");
  // In one go, since a busy machine could leave gaps between real keys.
  await note.evaluate((field) => {
    for (const key of [..."9790060115615", "Enter"]) {
      field.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
      if (key !== "Enter") document.execCommand("insertText", false, key);
    }
  });
  await answered("New", C);
  await page.getByLabel("Search the entries").fill("parts");
  await page.waitForFunction(() => document.querySelectorAll("#entries tr").length === 1);
  assert.deepEqual(
    logged()
      .map((entry) => entry.note)
      .filter(Boolean),
    ["parts"],
  );
  await page.keyboard.press("Escape");
});

test("an export is downloaded", async () => {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "MARCXML" }).click(),
  ]);
  assert.match(download.suggestedFilename(), /^intake-[\d-]+\.xml$/);
  assert.equal(readFileSync(await download.path(), "utf8").match(/<record>/g).length, 3);
});

test("without the server a scan is loudly not saved, and can be saved later", async () => {
  desk.kill("SIGKILL");
  await once(desk, "exit");
  await scan(C);
  await answered("NOT SAVED", C);
  await page.getByRole("alert").filter({ hasText: "Nothing can be saved" }).waitFor();
  await startDesk(new URL(page.url()).port);
  await page.reload();
  await page.getByRole("button", { name: "Save now" }).click();
  await answered("Already taken in", C);
  await page.getByText("Not saved:").waitFor({ state: "hidden" });
  assert.equal(logged().length, 7);
});

test("the page raised no error and ran nobody's markup", () => {
  assert.deepEqual(faults, []);
});
