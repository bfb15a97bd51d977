// ismn.html in Debian's Firefox, opened as a file.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { PAGE } from "./built.js";

test("pictures and a typed number are counted, and last over a reload", async (context) => {
  const executablePath =
    process.env.FIREFOX ?? String(execFileSync("sh", ["-c", "command -v firefox-esr"])).trim();
  const browser = await puppeteer.launch({ browser: "firefox", executablePath, timeout: 120_000 });
  context.after(() => browser.close());
  const page = await browser.newPage();
  const shows = (text) =>
    page.waitForFunction((text) => document.body.innerText.includes(text), {}, text);
  await page.goto(PAGE);
  const names = ["back.jpg", "blurred.jpg", "two-pages.pdf"];
  await (
    await page.$("#files")
  ).uploadFile(...names.map((name) => resolve("testdata/covers", name)));
  await shows("2 counted");
  await page.type("#number", "M-2600-0043-8");
  await page.keyboard.press("Enter");
  await shows("Copy 2");
  await page.reload();
  await shows("3 copies of 2 titles");
  assert.match(await page.$eval("#notes", (notes) => notes.innerText), /reads no PDF/);
});
