// ismn.html, opened as a file with the network off.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { writeFilm } from "../film.js";
import { assertNothingCutOff, assertOnlyMadeUpWords, madeUp } from "../screens.js";
import {
  A,
  answered,
  B,
  C,
  download,
  drop,
  folder,
  ISMN,
  log,
  page,
  picture,
  press,
  scan,
  shelf,
  testNoFaults,
  useBrowser,
  watchForFaults,
} from "../support.js";
import { PAGE } from "./built.js";

const BOOK = "ISBN 9780306406157";
const copy = [{ seconds: 1.5, ismn: A, pixels: 1.8 }, { seconds: 2 }];
const scenes = [
  { seconds: 4 },
  ...copy,
  ...copy,
  { seconds: 7, ismn: B, pixels: 0.62 },
  { seconds: 9 },
];
const requests = [];

async function goOffline(context) {
  await context.setOffline(true);
  context.on("request", (request) => requests.push(request.url()));
}

useBrowser(
  async () => {
    await goOffline(page.context());
    await page.goto(PAGE);
  },
  () => writeFilm(join(folder, "pile.y4m"), scenes),
);

const choose = (...names) =>
  page.locator("#files").setInputFiles(names.map((name) => `testdata/${name}`));
const note = (hasText) => page.locator("#notes li").filter({ hasText });
const counts = (tab = page) =>
  tab
    .locator("#rows li")
    .evaluateAll((rows) =>
      Object.fromEntries(
        rows.map((row) => [
          row.querySelector("b").textContent,
          Number(row.querySelector("input").value),
        ]),
      ),
    );

/** A tab with a list of its own, in which `prepare` runs before the page's script. */
async function freshTab(prepare, options = {}) {
  const tab = await (await page.context().browser().newContext(options)).newPage();
  watchForFaults(tab.context());
  await goOffline(tab.context());
  await tab.addInitScript(prepare);
  await tab.goto(PAGE);
  return tab;
}

test("the camera counts two copies and a far score", async () => {
  await press("Start camera");
  await answered("Counted", B);
  await picture("pile camera");
  await page.getByText("hold a barcode up to the camera").waitFor();
  await press("Stop camera");
  assert.deepEqual(await counts(), { [B]: 1, [A]: 2 });
});

test("a scan after a click on a button is counted, and presses nothing", async () => {
  await press(`One more of ${B}`);
  await scan("9790345246805");
  await answered("Copy 3", B);
  await scan("çèçàé-àààà'\"_");
  await answered("Copy 3", A);
  await scan("9790260000437");
  await answered("Not counted", "should be 8");
  await scan("M-060-11561-5");
  await answered("Counted", C);
  assert.deepEqual(await counts(), { [C]: 1, [A]: 3, [B]: 3 });
});

test("a scan into a count or the location changes neither, and says so", async () => {
  await page.getByLabel(`Copies of ${C}`).click();
  await scan("9790260000438");
  await answered("Nothing changed", "whole number");
  await page.getByLabel("Location").fill("-1 Küche; links");
  await scan("çèçàé-àààà'\"_");
  await answered("Not counted", "çèçàé");
  await scan("9790260000438");
  await answered("Not counted", "went into the location");
  await page.getByLabel(`Copies of ${C}`).fill("40");
  await page.keyboard.press("Enter");
  await page.reload();
  assert.equal(await page.getByLabel("Location").inputValue(), "-1 Küche; links");
  assert.deepEqual(await counts(), { [C]: 40, [A]: 3, [B]: 3 });
});

test("each picture is counted once, or leaves a note that says why not", async () => {
  const covers = [
    "back.jpg",
    "book.jpg",
    "music.jpg",
    "torn.jpg",
    "two-pages.pdf",
    "two-pages.tif",
  ];
  await choose(
    ...covers.map((name) => `covers/${name}`),
    "formats/photo.heic",
    "printed/verso.png",
  );
  await answered("1 counted", "of 8 pictures", "7 are under");
  for (const [name, words] of [
    ["book.jpg", "no ISMN"],
    ["music.jpg", "no barcode"],
    ["torn.jpg", "damaged"],
    ["two-pages.pdf", "reads no PDF"],
    ["two-pages.tif", "reads no PDF or TIFF"],
    ["photo.heic", "save it as JPEG"],
    ["verso.png", "only printed"],
  ])
    assert.match(await note(name).innerText(), new RegExp(words));
  await picture("pile notes");
  await drop("<b>again</b>.jpg", readFileSync("testdata/covers/back.jpg"));
  await answered("Counted before", "<b>again</b>.jpg");
  await press(`Count ${BOOK}`);
  await answered("Counted", BOOK);
  await page.reload();
  assert.equal(await note("").count(), 6);
  assert.deepEqual(await counts(), { [BOOK]: 1, [A]: 4, [C]: 40, [B]: 3 });
});

test("the desk takes the list in, and checks its stock against it, with no question", async () => {
  await page.getByLabel(`Copies of ${B}`).fill("0");
  await page.keyboard.press("Enter");
  const { name, text } = await download("Download the list");
  await answered("In your downloads", "45 copies of 3 titles", "lacks the 6 items");
  assert.match(name, /^ismn 1 Küche links \d{4}-\d\d-\d\d\.csv$/);
  assert.match(text, /^\uFEFFismn,copies,/);
  assert.doesNotMatch(text, /\d{13}/);
  const list = join(folder, name);
  writeFileSync(list, text);
  execFileSync(ISMN, ["import", list, "--db", log]);
  assert.deepEqual(
    shelf().sort(),
    [1, 4, 40].map((count) => `||-1 Küche; links|${count}`),
  );
  const check = ["stock", list, "--location=-1 Küche; links", "--db", log, "--format=jsonl"];
  assert.equal(String(execFileSync(ISMN, check)).match(/"complete"/g).length, 3);
});

test("a new list can be taken back, also after a scan", async () => {
  const before = await counts();
  await press("Start a new list");
  await scan("9790260000438");
  await answered("Counted", A);
  await page.getByRole("button", { name: "Switch to the other list" }).dblclick();
  await answered("Ready", "45 copies of 3 titles");
  assert.deepEqual(await counts(), before);
});

test("a double click removes one note", async () => {
  await note("").first().getByRole("button", { name: "Remove" }).dblclick();
  assert.equal(await note("").count(), 5);
  await choose("covers/two-pages.pdf", "covers/two-pages.tif");
  await answered("0 counted");
  assert.equal(await note("two-pages").count(), 2);
});

test("a second tab takes the list over, and gives it back", async () => {
  const second = await page.context().newPage();
  await second.goto(PAGE);
  await page.getByText("open in another tab").waitFor();
  await drop("ignored.jpg", readFileSync("testdata/covers/blurred.jpg"));
  await second.locator("#number").fill(B);
  await second.keyboard.press("Enter");
  await second.getByText("46 copies of 4 titles").waitFor();
  await press("Use it here");
  await second.getByText("open in another tab").waitFor();
  await page.getByText("46 copies of 4 titles").waitFor();
  await second.close();
});

test("a cover with an ISMN and an ISBN counts once, and every copy with only an ISBN counts", async () => {
  const tab = await freshTab(() => {});
  for (const verdict of ["Counted", "Counted before"]) {
    await tab.locator("#files").setInputFiles("testdata/covers/both.jpg");
    await tab.locator("#answer").getByText(verdict, { exact: true }).waitFor();
  }
  for (let copy = 0; copy < 3; copy++) await scan("9780306406157", { tab });
  await tab.locator("#notes").getByText("shown 3 times").waitFor();
  await tab.getByRole("button", { name: "Count it" }).click();
  assert.deepEqual(await counts(tab), { [BOOK]: 3, [B]: 1 });
  assert.equal(await tab.locator("#notes li").count(), 0);
});

test("an ISMN takes the place of its cover's ISBN, and the hint follows the list", async () => {
  // The follower's answers are played to the page, one for each frame.
  const tab = await freshTab(() => {
    window.sighting = { confirmed: [], outlines: [], hint: "invitation" };
    Worker.prototype.postMessage = function ({ frame }) {
      if (frame) this.onmessage({ data: { result: { ...window.sighting } } });
      if (frame) window.sighting.confirmed = [];
    };
  });
  const confirm = async (ean, instead_of, hint, words) => {
    const sighting = {
      confirmed: [{ ean, instead_of }],
      outlines: [{ ean, corners: [[0, 0]] }],
      hint,
    };
    await tab.evaluate((next) => (window.sighting = next), sighting);
    await tab.locator("#hint").getByText(words).waitFor();
  };
  await tab.getByRole("button", { name: "Start camera" }).click();
  await confirm("9780306406157", null, "isbn", "that is an ISBN");
  assert.equal(await tab.locator("#notes li").count(), 1);
  await confirm("9790260000438", "9780306406157", "counted", "got it");
  assert.deepEqual([await counts(tab), await tab.locator("#notes li").count()], [{ [A]: 1 }, 0]);
  await tab.getByRole("button", { name: "Start a new list" }).click();
  await tab.locator("#hint").getByText("not on the list").waitFor();
  await tab.close();
});

test("a list that version 0.5 has stored opens whole", async () => {
  const tab = await freshTab(() => {
    const book = { ean: "9780306406157", is_ismn: false, name: "ISBN 9780306406157" };
    const reasons = [{ code: "pile.shown", values: { count: 2 } }];
    localStorage["ismn-pile"] = JSON.stringify({
      location: "Loft",
      rows: [{ ean: "9790260000438", is_ismn: true, name: "979-0-2600-0043-8", count: 40 }],
      notes: [{ id: book.ean, name: book.name, reasons, offers: [book], copies: 2 }],
      pictures: {},
    });
  });
  assert.match(await tab.locator("#notes").innerText(), /shown 2 times/);
  await tab.getByRole("button", { name: `Count ${BOOK}` }).click();
  assert.deepEqual(await counts(tab), { [BOOK]: 2, [A]: 40 });
  assert.equal(await tab.getByLabel("Location").inputValue(), "Loft");
});

test("a crash of the reader names the picture, and the next one is read", async () => {
  const tab = await freshTab(() => {
    const trap = `{ const decode = createImageBitmap; createImageBitmap = (file) => {
      if (file.name === "book.jpg") TextDecoder.prototype.decode = () => { throw new WebAssembly.RuntimeError("unreachable"); };
      return decode(file); }; }`;
    window.Blob = class extends Blob {
      constructor(parts, options) {
        super(options?.type === "text/javascript" ? [trap, ...parts] : parts, options);
      }
    };
  });
  await tab
    .locator("#files")
    .setInputFiles(
      ["back.jpg", "book.jpg", "blurred.jpg"].map((name) => `testdata/covers/${name}`),
    );
  await tab.getByText("2 counted").waitFor();
  assert.match(await tab.locator("#notes").innerText(), /book\.jpg\s+the reader failed on it/);
  assert.deepEqual(await counts(tab), { [A]: 1, [B]: 1 });
});

test("pictures that were waiting when the page was closed are named", async () => {
  const tab = await freshTab(() => (Worker.prototype.postMessage = () => {}));
  await tab.locator("#files").setInputFiles("testdata/covers/back.jpg");
  await tab.getByText("1 picture still to read").waitFor();
  await tab.reload();
  assert.match(await tab.locator("#notes").innerText(), /back\.jpg\s+it has not been read/);
  const another = { name: "back.jpg", mimeType: "image/jpeg", buffer: Buffer.from("another") };
  await tab.locator("#files").setInputFiles(another);
  assert.equal(await tab.locator("#notes li").count(), 1);
});

test("a refused camera and a full storage each say what to do", async () => {
  const tab = await freshTab(() => {
    navigator.mediaDevices.getUserMedia = async ({ video }) => {
      window.facing = video.facingMode;
      throw new DOMException("", "NotAllowedError");
    };
    Storage.prototype.setItem = () => {
      throw new DOMException("", "QuotaExceededError");
    };
  });
  await tab.locator("#number").fill(A);
  await tab.keyboard.press("Enter");
  await tab.getByText("This browser does not keep the list").waitFor();
  assert.deepEqual(await counts(tab), { [A]: 1 });
  await tab.getByRole("button", { name: "Start camera" }).click();
  await tab.getByText("Allow this page to use the camera").waitFor();
  assert.equal(await tab.evaluate(() => window.facing), "environment");
});

/** Fills a page with one of everything, under names that are no words. */
async function fillWithEverything(tab) {
  const files = [
    "covers/back.jpg",
    "covers/book.jpg",
    "covers/torn.jpg",
    "covers/music.jpg",
    "covers/two-pages.pdf",
    "printed/verso.png",
    "formats/photo.heic",
  ];
  const upload = (path) => ({
    name: "qq.jpg",
    mimeType: "image/jpeg",
    buffer: readFileSync(`testdata/${path}`),
  });
  await tab.locator("#files").setInputFiles(files.map(upload));
  await tab.locator("#notes li").nth(5).waitFor();
  await tab.locator("#progress").waitFor({ state: "hidden" });
}

test("every word comes from the catalogue", async () => {
  // The page's catalogues are within its script, and this is where it looks for a language.
  const tab = await freshTab(`{ const has = Object.hasOwn; Object.hasOwn = (all, tag) => {
    if (all.en?.["language.name"]) for (const tag in all) all[tag] = ${madeUp};
    return has(all, tag); }; }`);
  await assertOnlyMadeUpWords(tab, "empty");
  await fillWithEverything(tab);
  await assertOnlyMadeUpWords(tab, "filled");
});

for (const locale of ["de-AT", "fr"]) {
  test(`in ${locale}, nothing is cut off or too small for a thumb, and Excel gets semicolons`, async () => {
    const tab = await freshTab(() => {}, { locale, hasTouch: true });
    await fillWithEverything(tab);
    await assertNothingCutOff(tab, `${locale} pile`);
    const heights = await tab
      .locator(":is(button, input):visible")
      .evaluateAll((all) => all.map((it) => it.offsetHeight));
    assert.ok(Math.min(...heights) >= 44, String(heights));
    const [file] = await Promise.all([
      tab.waitForEvent("download"),
      tab.locator("#download").click(),
    ]);
    const [list, db] = ["csv", "db"].map((ending) => join(folder, `${locale}.${ending}`));
    await file.saveAs(list);
    assert.match(readFileSync(list, "utf8"), /^\uFEFFismn;copies;/);
    execFileSync(ISMN, ["import", list, "--db", db]);
    assert.deepEqual(shelf(db), ["|||1"]);
  });
}

test("it has made no request", () => {
  assert.deepEqual([...new Set(requests.filter((url) => !/^(blob|data):/.test(url)))], [PAGE]);
});

testNoFaults();
