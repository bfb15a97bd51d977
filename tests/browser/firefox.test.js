// The main path in Debian's Firefox, which Playwright cannot drive.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { A, folder, killDesk, shelf, startDesk } from "./support.js";

test("sets are scanned, counted, entered without a barcode and listed", async (context) => {
  const executablePath =
    process.env.FIREFOX ?? String(execFileSync("sh", ["-c", "command -v firefox-esr"])).trim();
  const browser = await puppeteer.launch({ browser: "firefox", executablePath, timeout: 120_000 });
  context.after(() =>
    browser
      .close()
      .then(killDesk)
      .then(() => rmSync(folder, { recursive: true })),
  );
  const page = await browser.newPage();
  const shows = (text) =>
    page.waitForFunction((text) => document.body.innerText.includes(text), {}, text);
  const enter = (text) => page.keyboard.type(text).then(() => page.keyboard.press("Enter"));
  await page.setViewport({ width: 1366, height: 650 });
  await page.goto(await startDesk({ port: "0" }));
  await shows("Saving to");
  await page.click("#location");
  await enter("Cupboard");
  await enter(A);
  await enter("x40");
  await shows("40 copies of 1 title");
  await page.click("#count");
  await enter("36");
  await shows("36 copies of 1 title");
  await page.click("#no-number");
  await page.type("#words [name=composer]", "Tallis");
  await page.click("#words [name=title]");
  await enter("If ye love me");
  await shows("37 copies of 2 titles");
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/firefox.png` });
  assert.deepEqual(shelf(), ["||Cupboard|36", "Tallis|If ye love me|Cupboard|1"]);
});
