// The card, through the slips that would put a label or a count on the wrong score.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import {
  A,
  answered,
  B,
  drop,
  edit,
  inPanel,
  killDesk,
  logged,
  nextIsmn,
  onCard,
  page,
  pick,
  picture,
  press,
  rows,
  scan,
  startDesk,
  testNoFaults,
  useDesk,
  useLabels,
  word,
} from "./support.js";

useDesk();

const copiesOf = (ismn) => logged().filter((entry) => entry.ismn === ismn);
const labelled = (label) => logged().find((entry) => entry.item === label);
const location = () => page.locator("#location");

async function takeIn(count = 1) {
  const ismn = nextIsmn();
  await scan(ismn);
  await onCard(ismn);
  if (count === 1) return ismn;
  await scan(`x${count}`);
  await answered("Set counted", ismn);
  return ismn;
}

async function moveTo(place) {
  await location().fill(place);
  await page.keyboard.press("Enter");
  await page.locator("#number:focus").waitFor();
}

/** Fills in the card from the number field, with the keyboard alone. */
async function describe(...words) {
  await page.keyboard.press("Tab");
  await page.locator("[name=composer]:focus").waitFor();
  for (const [place, text] of words.entries()) {
    if (place > 0) await page.keyboard.press("Tab");
    await page.keyboard.type(text, { delay: 40 });
  }
  await page.keyboard.press("Enter");
  await answered("Changed", words[1]);
}

test("a score is named on the card, and names and the publisher are offered to the next", async () => {
  await scan(A);
  await describe("Fauré", "Requiem", "SATB", "Hamelle", "1900");
  await picture("card");
  const ismn = await takeIn();
  await describe("Fa", "Pavane", "", "");
  const words = (it) => [it.composer, it.title, it.details, it.publisher, it.year].join("|");
  assert.deepEqual([...copiesOf(A), ...copiesOf(ismn)].map(words), [
    "Fauré|Requiem|SATB|Hamelle|1900",
    "Fauré|Pavane||Hamelle|",
  ]);
});

test("words are saved when the next scan fires into them, and Esc takes them back", async () => {
  const [first, second] = [await takeIn(), nextIsmn()];
  await word("Title").fill("Sicilienne");
  await scan(second.replaceAll("-", ""));
  await answered("New", second);
  await onCard(second);
  await word("Title").fill("wrong");
  await page.keyboard.press("Escape");
  await takeIn();
  assert.deepEqual([copiesOf(first)[0].title, copiesOf(second)[0].title], ["Sicilienne", ""]);
});

test("the Enter of an input method saves nothing", async () => {
  await word("Title").fill("さくら");
  await word("Title").dispatchEvent("keydown", { key: "Enter", isComposing: true });
  assert.equal(await page.locator("[name=title]:focus").count(), 1);
  await page.keyboard.press("Escape");
});

test("Esc takes back a typed count, and a count without Enter is told of", async () => {
  const ismn = await takeIn(20);
  await page.locator("#count").fill("3");
  await page.keyboard.press("Escape");
  assert.equal(await page.locator("#count").inputValue(), "20");
  await scan(`x40${B.replaceAll("-", "")}`);
  await answered("New", "“x40” came before it");
  assert.deepEqual([copiesOf(ismn).length, copiesOf(B).length], [20, 1]);
});

test("a count is of the copies at the card's location", async () => {
  await moveTo("Loft");
  const ismn = await takeIn(10);
  for (const place of ["Hall", "loft"]) {
    await moveTo(place);
    await scan(ismn);
    await answered("Already taken in", ismn);
  }
  await scan("x12");
  await answered("Set counted");
  const at = (place) => copiesOf(ismn).filter((copy) => copy.location === place).length;
  assert.deepEqual([at("Loft"), at("Hall")], [12, 1]);
});

test("some copies become scores, and the others parts", async () => {
  const ismn = await takeIn(10);
  for (const [count, qualifier] of [
    ["2", "score"],
    ["8", "parts"],
  ]) {
    await onCard(ismn);
    await page.waitForFunction(
      (count) => document.querySelector("#count").value === count,
      count === "2" ? "10" : "8",
    );
    await press("Change");
    await inPanel("How many").fill(count);
    await inPanel("Score, parts").fill(qualifier);
    await press("Save");
    await answered("Changed", `${count} copies`);
  }
  await picture("parts");
  const qualifiers = copiesOf(ismn).map((copy) => copy.qualifier);
  assert.deepEqual(qualifiers.sort(), [...Array(8).fill("parts"), "score", "score"]);
});

test("an ISBN and a UPC with its add-on are kept, or added to the title before", async () => {
  await scan("080442957X");
  await answered("Not an ISMN");
  await page.keyboard.press("+");
  await answered("New", "9780804429573");
  const ismn = await takeIn();
  await scan("88468812345551299");
  await press("Add it to the title before");
  await answered("Number added");
  await scan("884688123455");
  await answered("Already taken in", ismn, "2 copies");
  await drop("book.jpg", readFileSync("testdata/covers/book.jpg"));
  await answered("Not an ISMN", "book.jpg");
  await page.keyboard.press("+");
  await answered("New", "ISBN");
});

test("two titles are joined", async () => {
  await pick(B);
  await press("Add a number, or join");
  await inPanel("Or find the same title").fill("9780804429573");
  await page.locator("#joinable button").click();
  await answered("Titles joined");
  await rows(B).filter({ hasText: "2 copies" }).waitFor();
});

test("a number with a zero too many is no label", async () => {
  await useLabels("31234000123456");
  await takeIn();
  await scan("97902600000438");
  await answered("Invalid");
  assert.equal(labelled("97902600000438"), undefined);
  await useLabels("MUS00001");
});

test("a bad number in the location is refused, and clears the card", async () => {
  await takeIn();
  await location().click();
  await scan("9790260000437");
  await answered("Invalid", "should be 8");
  await scan("MUS00200");
  await answered("No score on the card");
  assert.equal(await location().inputValue(), "loft");
});

test("a label does not land while a new title is half typed, and the title is not lost", async () => {
  await takeIn();
  await press("No barcode");
  await word("Title").fill("Cantique");
  await scan("MUS00201");
  await answered("No score on the card");
  assert.equal(await word("Title").inputValue(), "Cantique");
  await takeIn();
  await press("Go on");
  await word("Title").press("Enter");
  await answered("New", "Cantique");
  await scan("Psalm 23");
  await word("Composer").pressSequentially("Stanford");
  await page.keyboard.press("Enter");
  await onCard("Stanford: Psalm 23");
  assert.equal(await page.getByText("Typed, but not saved").count(), 0);
  assert.equal(labelled("MUS00201"), undefined);
});

test("a slow scanner's label is a label, even in the composer's field", async () => {
  await pick(A);
  await word("Composer").click();
  await scan("MUS00202", { gap: 40 });
  await answered("Label attached");
  assert.deepEqual([labelled("MUS00202").ismn, copiesOf(A)[0].composer], [A, "Fauré"]);
});

test("a half-labelled set that is scanned after a reload is back on the card", async () => {
  const ismn = await takeIn(36);
  await scan("MUS00203");
  await answered("Label attached");
  await page.reload();
  await page.getByText("Saving to").waitFor();
  await scan(ismn);
  await answered("Back on the card", "1 of 36");
  await scan("MUS00204");
  await answered("Label attached", ismn);
  assert.equal(copiesOf(ismn).length, 36);
});

test("a waiting label keeps to its score, and each waiting scan is discarded alone", async () => {
  const [first, second, third] = [nextIsmn(), nextIsmn(), nextIsmn()];
  const tab = await page.context().newPage();
  await tab.goto(page.url());
  await tab.getByText("Saving to").waitFor();
  await killDesk();
  await scan(first);
  await answered("NOT SAVED", first);
  for (const ismn of [second, third]) await scan(ismn, { tab });
  await page.locator("#unsaved li").filter({ hasText: third }).waitFor();
  await scan("MUS00205");
  await answered("NOT SAVED", "MUS00205");
  await page.locator("#unsaved li").filter({ hasText: third }).getByRole("button").click();
  await tab.close();
  await startDesk();
  await press("Save now");
  await answered("Label attached", first);
  assert.deepEqual(
    [first, second, third].map((ismn) => copiesOf(ismn).map((copy) => copy.item)),
    [["MUS00205"], [""], []],
  );
});

test("a fault of the page is not blamed on the program", async () => {
  await edit(A);
  await page.route("**/api/entries/*", (route) => route.fulfill({ json: null }), { times: 1 });
  await page.evaluate(() => (window.reportError = () => {}));
  await press("Save");
  await page.getByText("the page has a fault").waitFor();
});

testNoFaults();
