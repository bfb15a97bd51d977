// Things that go wrong around the desk: a lost log, a second tab, a strict browser, a failed download.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import {
  A,
  answered,
  B,
  C,
  download,
  drop,
  folder,
  inPanel,
  logged,
  onCard,
  page,
  picture,
  press,
  rows,
  scan,
  testNoFaults,
  useDesk,
} from "./support.js";

useDesk();

const numbers = (db) => logged(db).map((entry) => entry.ismn);

async function secondTab(prepare = () => {}) {
  const tab = await page.context().newPage();
  await tab.addInitScript(prepare);
  await tab.goto(page.url());
  await tab.getByText("Saving to").waitFor();
  return tab;
}

test("a back-up is opened from the page, and the log that it replaces is kept", async () => {
  await scan(A);
  await answered("New", A);
  await press("Settings");
  const backup = await download("Download a back-up");
  await page.keyboard.press("Escape");
  await scan(B);
  await answered("New", B);
  await press("Settings");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press("Open a back-up")]);
  await chooser.setFiles({ name: backup.name, mimeType: "", buffer: readFileSync(backup.path) });
  await page.getByText(/has 1 copy, the last from today/).waitFor();
  await picture("back-up");
  await press("Use the back-up");
  await answered("Back-up in use", "log before");
  await rows(B).waitFor({ state: "detached" });
  assert.ok(await page.getByRole("button", { name: "Undo" }).isDisabled());
  await scan(C);
  await answered("New", C);
  await press("Undo");
  await rows(C).waitFor({ state: "detached" });
  const kept = readdirSync(folder).find((name) => name.startsWith("log before"));
  assert.deepEqual([numbers(), numbers(join(folder, kept))], [[A], [A, B]]);
});

test("a file that is no whole back-up changes nothing, and an earlier release's opens", async () => {
  const old = join(folder, "old.db");
  execFileSync("sqlite3", [old], { input: readFileSync("testdata/logs/version-2.sql") });
  const bytes = readFileSync(old);
  for (const [bad, words] of [
    [Buffer.from(""), "it is empty"],
    [Buffer.from("my notes"), "not an intake log"],
    [bytes.subarray(0, bytes.length / 2), "cut short"],
    [bytes.subarray(0, -1), "cut short"],
  ]) {
    await drop("bad.db", bad);
    await page.getByText(words).waitFor();
    assert.ok(await page.getByRole("button", { name: "Use the back-up" }).isDisabled());
  }
  assert.deepEqual(numbers(), [A]);
  await drop("old.db", bytes);
  await press("Use the back-up");
  await answered("Back-up in use", "old.db");
  const content = (db) => logged(db).map((entry) => ({ ...entry, log: "" }));
  assert.deepEqual(content(), content(old));
});

test("with site data blocked, a scan is still saved", async () => {
  const before = logged().length;
  const tab = await secondTab(() => {
    const get = () => {
      throw new DOMException("blocked", "SecurityError");
    };
    Object.defineProperty(window, "localStorage", { get });
  });
  await scan(C, { tab });
  await tab.getByRole("status").getByText(C).waitFor();
  await tab.close();
  assert.equal(logged().length, before + 1);
});

test("a second tab's settings leave the first's, and a name that ends in a label is asked about", async () => {
  const tab = await secondTab();
  await tab.getByRole("button", { name: "Settings" }).click();
  await press("Settings");
  await inPanel("Labels look like").fill("MUS00001");
  await inPanel("Each copy gets a label").check();
  await press("Save");
  await answered("Settings saved");
  await tab.getByLabel("Library code").fill("MUS");
  await tab.getByRole("button", { name: "Save", exact: true }).click();
  await tab.getByText("Settings saved").waitFor();
  await tab.close();
  const { settings } = await (await page.request.get(`${page.url()}api/overview`)).json();
  assert.deepEqual([settings.library, settings.label_example], ["MUS", "MUS00001"]);

  const batch = page.getByLabel("Batch", { exact: true }).first();
  await batch.click();
  await scan("MUS20261", { gap: 200 });
  await answered("Was this a scan?", "MUS20261");
  assert.equal(await batch.inputValue(), "");
  await press("Use it as it is +");
  assert.equal(await batch.inputValue(), "MUS20261");
});

test("a folder that is dropped, and a drop that a reload cuts short, are told of", async () => {
  // A browser gives a folder as a file without content.
  await drop("scans", []);
  await answered("Unreadable", "it is a folder");
  const held = new Promise((resolve) => page.route(/api\/files/, resolve, { times: 1 }));
  await drop("back.jpg", readFileSync("testdata/covers/back.jpg"));
  await held;
  await page.reload();
  await page.getByText("The page was left before 1 file was read, from back.jpg on").waitFor();
});

test("a file for the catalogue whose download fails can be had again", async () => {
  await page.route(/api\/sendings\/\d/, (route) => route.abort(), { times: 1 });
  await press("Export");
  await press("Make the file");
  await page.getByText("The file was made, but not downloaded").waitFor();
  assert.match((await download("Download again")).text, /9790060115615/);
});

test("a back-up from before a sending is warned of", async () => {
  await page.keyboard.press("Escape");
  await scan(B);
  await onCard(B);
  await press("Settings");
  const backup = await download("Download a back-up");
  await page.keyboard.press("Escape");
  await press("Export");
  await download("Make the file");
  await drop("early.db", readFileSync(backup.path));
  await page.getByText("1 copy has gone to your catalogue since").waitFor();
});

testNoFaults();
