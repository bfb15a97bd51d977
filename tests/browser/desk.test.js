// A librarian's morning, in headless Chromium against the real binary. The steps build on each other.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import {
  A,
  answered,
  B,
  C,
  chooseExport,
  download,
  drop,
  edit,
  inPanel,
  killDesk,
  logged,
  onCard,
  page,
  picture,
  press,
  rows,
  scan,
  startDesk,
  testNoFaults,
  useDesk,
} from "./support.js";

const MARKUP = "<img src=x onerror=alert(1)>";

useDesk();

test("a typed number is new, and then a duplicate", async () => {
  await page.locator("#batch").fill("Spring");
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
  await page.getByText("got it: show the next one").waitFor();
  await picture("camera");
  // A small laptop's window.
  await page.setViewportSize({ width: 1366, height: 640 });
  const station = await page.getByRole("region", { name: "Scan", exact: true }).boundingBox();
  const view = await page.getByRole("figure").boundingBox();
  await page.getByRole("button", { name: "Stop camera" }).click();
  assert.ok(isOutlined);
  assert.ok(view.height >= 150, `the picture is ${view.height} high`);
  assert.ok(view.y + view.height <= station.y + station.height, "the picture is cut off");
  assert.deepEqual(
    logged()
      .slice(2)
      .map((entry) => [entry.ismn, entry.source]),
    [[B, "camera"]],
  );
});

test("dropped files are read, and their names stay text", async () => {
  await drop(MARKUP, readFileSync("testdata/covers/two-pages.pdf"));
  await answered("Which score is it?", MARKUP);
  for (const ismn of [A, B]) {
    await page
      .getByRole("listitem")
      .filter({ hasText: `it has ISMN ${ismn}` })
      .getByRole("button")
      .click();
    await answered("Already taken in", ismn);
  }
  await drop("torn.jpg", readFileSync("testdata/covers/torn.jpg"));
  await answered("Unreadable", "scan it again");
  await rows(B).click();
  await onCard(MARKUP);
  assert.equal(logged().length, 5);
});

test("undo takes back a scan, and a removal", async () => {
  await scan(C);
  await answered("New", C);
  await page.keyboard.press("Control+z");
  await answered("Undone", C);
  assert.equal(logged().length, 5);
  await edit(B);
  await inPanel("How many").fill("1");
  await press("Remove");
  await answered("Removed", B);
  assert.equal(logged().length, 4);
  await page.getByRole("button", { name: "Undo" }).press("Enter");
  await answered("Undone", B);
  assert.equal(logged().length, 5);
});

test("a hand scanner that fires into a note does not spoil it", async () => {
  await edit(B);
  await inPanel("How many").fill("1");
  await inPanel("Private note").fill("parts");
  await scan("9790060115615");
  await answered("New", C);
  await press("Save");
  await page.getByLabel("Search the titles").fill("parts");
  await page.waitForFunction(() => document.querySelectorAll("#titles li").length === 1);
  assert.deepEqual(
    logged()
      .map((entry) => entry.note)
      .filter(Boolean),
    ["parts"],
  );
  await page.keyboard.press("Escape");
});

test("an export is downloaded", async () => {
  await chooseExport("MARCXML");
  const { name, text } = await download("Download");
  assert.match(name, /^intake-[\d-]+\.xml$/);
  assert.equal(text.match(/<record>/g).length, 3);
});

test("a printed number is offered, and saved only once it is kept", async () => {
  const before = logged().length;
  await drop("verso.png", readFileSync("testdata/printed/verso.png"));
  await answered("Printed number", "nothing was saved");
  await picture("printed");
  assert.equal(logged().length, before);
  const offer = page.getByRole("listitem").filter({ hasText: `${A} in print` });
  await offer.getByRole("button", { name: "Keep it" }).click();
  await answered("Already taken in", A);
  await drop("again.png", readFileSync("testdata/printed/verso.png"));
  await offer.getByRole("button", { name: "Keep it" }).click();
  await answered("Already taken in", "not counted again");
  assert.equal(logged().length, before + 1);
});

test("without the server a scan is loudly not saved, and can be saved later", async () => {
  await killDesk();
  await scan(C);
  await answered("NOT SAVED", C);
  await page.getByRole("alert").filter({ hasText: "Nothing can be saved" }).waitFor();
  await startDesk();
  await page.reload();
  await page.getByRole("button", { name: "Save now" }).click();
  await answered("Already taken in", C);
  await page.getByText("Not saved:").waitFor({ state: "hidden" });
  assert.equal(logged().length, 8);
});

test("the camera never says that it has a score which is not saved", async () => {
  await page.reload();
  await page.route("**/api/entries?", (route) => route.abort());
  await page.evaluate(() => {
    const hint = document.querySelector("#hint");
    window.hints = new Set();
    hint.textContent = "";
    new MutationObserver(() => window.hints.add(hint.textContent)).observe(hint, {
      childList: true,
    });
  });
  await page.getByRole("button", { name: "Start camera" }).click();
  await page.getByText("NOT saved: see the red bar").waitFor();
  await page.getByRole("button", { name: "Stop camera" }).click();
  const hints = await page.evaluate(() => [...window.hints]);
  assert.deepEqual(
    hints.filter((hint) => hint !== "hold it still"),
    ["saving…", "NOT saved: see the red bar"],
  );
});

testNoFaults();
