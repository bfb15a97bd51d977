// The first start after release 0.2, whose settings were in the browser.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { inPanel, page, picture, press, runSql, testNoFaults, useDesk } from "./support.js";

useDesk(async () => {
  runSql(readFileSync("testdata/logs/version-2.sql", "utf8"));
  await page.addInitScript(() => {
    if (localStorage.getItem("log")) return;
    for (const [key, value] of Object.entries({ library: "MUS", labels: "true" }))
      localStorage.setItem(key, value);
  });
});

test("the old order is open, and the earlier copies are marked with one click", async () => {
  await page.getByRole("button", { name: "Winter 1 of 2 copies missing" }).waitFor();
  await page.getByText("2 copies from before").waitFor();
  await picture("upgrade");
  await press("They are in my catalogue");
  await page.locator("#earlier").waitFor({ state: "hidden" });
  assert.equal(await page.locator("#unsent").textContent(), "");
});

test("the browser's settings have moved into the log", async () => {
  await page.reload();
  await page.getByText("Saving to").waitFor();
  await press("Settings");
  assert.equal(await inPanel("Library code").inputValue(), "MUS");
  assert.ok(await inPanel("Each copy gets a label").isChecked());
  assert.equal(await page.evaluate(() => localStorage.getItem("library")), null);
});

testNoFaults();
