// Hand scanners as they are really set up, and work that must not be lost.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import {
  A,
  answered,
  B,
  chooseExport,
  download,
  edit,
  folder,
  inPanel,
  killDesk,
  logged,
  nextIsmn,
  page,
  picture,
  press,
  rows,
  scan,
  startDesk,
  testNoFaults,
  useDesk,
} from "./support.js";

const french = (digits) => digits.replace(/\d/g, (digit) => "à&é\"'(-è_ç"[digit]);
const SCANNERS = {
  enter: { keys: (ean) => ean },
  tab: { keys: (ean) => ean, end: "Tab" },
  "no end": { keys: (ean) => ean, end: "" },
  "prefix and add-on": { keys: (ean) => `]E3${ean}51299`, end: "Tab" },
  "spaced add-on": { keys: (ean) => `]E0${ean} 12`, end: "" },
  french: { keys: french },
  "line feed": { keys: (ean) => ean, end: "Control+j" },
  slow: { keys: (ean) => ean, gap: 60 },
};
/** How many scores each scanner takes in. */
const SCORES = Number(process.env.SCORES ?? 2);

function nextScore() {
  const ismn = nextIsmn();
  return [ismn, ismn.replaceAll("-", "")];
}

const field = (label) => page.getByLabel(label, { exact: true }).first();

useDesk();

for (const [kind, { keys, ...manner }] of Object.entries(SCANNERS)) {
  test(`a scanner (${kind}) is heard in the number field, a note and the batch name`, async () => {
    const before = logged().length;
    let last;
    for (let count = 0; count < SCORES; count++) {
      const [ismn, ean] = nextScore();
      await scan(keys(ean), manner);
      await answered("New", (last = ismn));
    }
    await edit(last);
    for (const other of [inPanel("Private note"), field("Batch")]) {
      const [ismn, ean] = nextScore();
      await other.fill("Spring 12");
      await scan(keys(ean), manner);
      await answered("New", ismn);
      assert.equal(await other.inputValue(), "Spring 12");
    }
    await press("Save");
    await answered("Changed", last);
    assert.equal(logged().length, before + SCORES + 2);
    assert.equal(logged().find((entry) => entry.ismn === last).note, "Spring 12");
  });
}

test("a scanner's late Enter does not save the form that it fired into", async () => {
  const [[first], [ismn, ean]] = [nextScore(), nextScore()];
  await scan(first);
  await edit(first);
  await inPanel("Private note").fill("torn");
  const held = new Promise((resolve) => page.route(/api\/keys/, resolve, { times: 1 }));
  await scan(ean, { end: "" });
  const question = await held;
  await page.keyboard.press("Enter");
  await question.continue();
  await answered("New", ismn);
  await press("Save");
  await answered("Changed", first);
  assert.equal(logged().find((entry) => entry.ismn === first).note, "torn");
});

test("the key's position gives the digit, where a layout has none there", async () => {
  const [ismn, ean] = nextScore();
  await scan(ean.replaceAll("0", "ö"), { codes: [...ean].map((digit) => `Digit${digit}`) });
  await answered("New", ismn);
});

test("stray keys before a scan do not spoil it", async () => {
  for (const stray of ["x", "5", "979-0-26"]) {
    const [ismn, ean] = nextScore();
    await scan(stray + ean);
    await answered("New", ismn);
  }
});

test("new input takes the last answer away, and a pause in typing adds nothing", async () => {
  await scan("979-0-2600-00", { end: "" });
  await page.waitForResponse(/api\/keys/);
  await answered("Reading…");
  await scan("43-8");
  await answered("New", A);
});

test("a scan into the search looks the number up and adds nothing", async () => {
  const before = logged().length;
  await field("Search the titles").click();
  await scan(french("9790260000438"));
  await answered("Looked up, not added", A, "1 copy");
  await page.waitForFunction(() => document.querySelectorAll("#titles li").length === 1);
  await picture("search");
  await scan("9790345246805", { end: "Tab" });
  await answered("Looked up, not added", B, "not in the log");
  assert.equal(logged().length, before);
});

test("the search ignores case, accents, composition and the order of words", async () => {
  await field("Search the titles").fill(A);
  await edit(A);
  await inPanel("Private note").fill("Mozart: Die Zauberflo\u0308te");
  await page.keyboard.press("Enter");
  await field("Search the titles").fill("nothing like it");
  await page.getByText("No title matches the search.").waitFor();
  await field("Search the titles").fill("ZAUBERFLÖTE mozart");
  await rows(A).waitFor();
  await field("Search the titles").fill("");
});

test("a note that is being typed, and refused numbers, outlive a reload", async () => {
  await page.keyboard.press("Escape");
  await scan("9790260000437", { end: "" });
  await answered("Invalid", "should be 8");
  await edit(A);
  await inPanel("Private note").fill("half a thou");
  await page.reload();
  await page.getByRole("listitem").filter({ hasText: "9790260000437: check digit" }).waitFor();
  await press("Save");
  await answered("Changed", A);
  assert.equal(logged().find((entry) => entry.ismn === A).note, "half a thou");
});

test("batches are offered for export", async () => {
  await chooseExport("CSV");
  await inPanel(/^Copies/).selectOption("the batch Spring 12");
  await picture("other formats");
  const { text } = await download("Download");
  const inBatch = logged().filter((entry) => entry.batch === "Spring 12");
  assert.equal(text.trim().split("\n").length, inBatch.length + 1);
});

test("on a phone and at 200% nothing is cut off, and Export is in reach", async () => {
  for (const [width, height] of [
    [360, 740],
    [640, 360],
  ]) {
    await page.setViewportSize({ width, height });
    const cutOff = await page.evaluate(() =>
      [...document.querySelectorAll("body *")]
        .filter(
          (part) =>
            part.checkVisibility() &&
            (part.getBoundingClientRect().right > innerWidth + 1 ||
              (part.matches("button") && part.scrollWidth > part.clientWidth)),
        )
        .map((part) => part.id || part.tagName),
    );
    assert.deepEqual(cutOff, []);
    const [exports, list] = [
      await page.getByRole("button", { name: "Export" }).boundingBox(),
      await page.locator("#titles").boundingBox(),
    ];
    assert.ok(exports.y < list.y);
  }
  await page.setViewportSize({ width: 1280, height: 720 });
});

test("unsaved scans of two tabs are both kept, for their own log only", async () => {
  const tab = await page.context().newPage();
  await tab.goto(page.url());
  await tab.getByText("Saving to").waitFor();
  await killDesk();
  const [[first], [second]] = [nextScore(), nextScore()];
  await scan(first, { tab });
  await page.keyboard.press("Escape");
  await scan(second);
  await page.getByText(`${first} Discard${second} Discard`).waitFor();
  await picture("unsaved");
  await tab.close();
  await startDesk({ db: join(folder, "other.db") });
  await page.locator("#unsaved").waitFor({ state: "hidden" });
  await killDesk();
  await startDesk();
  await page.getByRole("button", { name: "Save now" }).click();
  await answered("New", second);
  assert.deepEqual(
    logged()
      .slice(-2)
      .map((entry) => entry.ismn),
    [first, second],
  );
  assert.deepEqual(logged(join(folder, "other.db")), []);
});

testNoFaults();
