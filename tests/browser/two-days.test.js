// Two days at the desk, from the settings to the catalogue, with Zebra for a catalogue. The steps build on each other.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { after, test } from "node:test";
import {
  A,
  answered,
  B,
  C,
  download,
  drop,
  dropList,
  edit,
  folder,
  inPanel,
  logged,
  nextDay,
  onCard,
  page,
  pick,
  picture,
  press,
  rows,
  scan,
  testNoFaults,
  useDesk,
  word,
} from "./support.js";

const [BOOK, UNKNOWN] = ["9780306406157", "979-0-9016791-7-7"];
const [L1, L2, L3, L4, L5, L6, L7, L8] = [12, 23, 34, 45, 56, 67, 78, 89].map(
  (end) => `M0000123${end}`,
);
const sent = [];
let zebra, catalogue;

useDesk(async () => {
  cpSync("tests/system/zebra", folder, { recursive: true });
  execFileSync("zebraidx", ["update", "records.xml"], { cwd: folder, stdio: "ignore" });
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  zebra = spawn("zebrasrv", ["-T", "-f", "server.xml", `tcp:127.0.0.1:${port}`], {
    cwd: folder,
    stdio: "ignore",
  });
  for (let isUp = false; !isUp;) {
    const socket = connect(port, "127.0.0.1");
    isUp = await once(socket, "connect").then(
      () => true,
      () => assert.equal(zebra.exitCode, null),
    );
    socket.destroy();
  }
  catalogue = `http://127.0.0.1:${port}/Default`;
});
after(() => zebra?.kill());

const labels = () => logged().map(({ ean, title, item }) => [ean || title, item]);
const bare = (ismn) => ismn.replaceAll("-", "");

async function refuseLabel(label) {
  const before = labels();
  await scan(label);
  await answered("No score on the card", label);
  assert.deepEqual(labels(), before);
}

async function sendNew(...words) {
  await press("Export");
  for (const text of words) await page.getByRole("dialog").getByText(text).waitFor();
  await picture(`send ${sent.length}`);
  const { path } = await download("Make the file");
  await answered("File made");
  sent.push(execFileSync("yaz-marcdump", [path], { encoding: "utf8" }));
  return sent.at(-1);
}

test("the settings are made on the page, and the catalogue is tried", async () => {
  await picture("empty");
  await press("Settings");
  await inPanel("Look titles up in").selectOption("another SRU server");
  await inPanel("Address").fill(catalogue);
  await inPanel("Index of ISMNs").fill("music.wrong");
  await press("Try it");
  await page.getByText("No: it refused the search").waitFor();
  await inPanel("Index of ISMNs").fill("music.number");
  await press("Try it");
  await page.getByText(`It works, and knows ${A} as “Písně”`).waitFor();
  await inPanel("Library code").fill("MUS");
  await inPanel("Item type").fill("SCORE");
  await inPanel("Each copy gets a label").check();
  await inPanel("Labels look like").fill(L1);
  await picture("settings");
  await press("Save");
  await answered("Settings saved");
});

test("two orders and the holdings count once they have been checked", async () => {
  await dropList("Spring.xlsx", readFileSync("testdata/lists/order.xlsx"), "order");
  await page.getByText("1 line cannot be used").waitFor();
  await picture("list");
  await press("Use this list");
  await answered("Order added", "1 line could not be used");
  await press("Clear");
  await drop(
    "Choir.csv",
    Buffer.from(
      `ISMN;Titel;Verlagsnummer;Chor;Schule\n${C};Trio;;2;1\n;Die Jahreszeiten;BA 5177;1;2\n`,
    ),
  );
  await inPanel(/^It is/).selectOption("order");
  await page.getByText("the quantities may be in").waitFor();
  await picture("list undecided");
  await inPanel("What Chor holds").selectOption("Copies");
  await press("Use this list");
  await page.getByRole("button", { name: "Choir 3 of 3 copies missing" }).waitFor();
  await drop("Shelves.txt", Buffer.from(`${UNKNOWN}\n`));
  await inPanel("It is").selectOption("holdings");
  await press("Use this list");
  await answered("Holdings loaded");
});

test("a part delivery is scanned with its labels, though they look like old ISMNs", async () => {
  await page.getByLabel("Batch", { exact: true }).first().fill("Monday");
  await page.keyboard.press("Enter");
  await scan(A);
  await answered("New", A, "Ordered: 1 of 2, in Spring", "Not in the holdings");
  await onCard(/Písně.*0 of 1 labelled/s);
  await picture("awaiting");
  await scan(L1);
  await answered("Label attached", A);
  await scan(BOOK);
  await answered("New", `ISBN ${BOOK}`, "Ordered: 1 of 1");
  await onCard("The Young Pianist");
  await scan(L1);
  await answered("Label refused", /in use, on .*Písně/);
  await picture("label refused");
  await scan(UNKNOWN);
  await answered("Already owned", "Not ordered");
  await onCard("No record was found");
});

test("a label scanned into an earlier row goes on that copy, in the place of its old one", async () => {
  for (const label of [L8, L2]) {
    await edit(BOOK);
    await inPanel("Label").click();
    await scan(label);
    await answered("Changed", BOOK, label);
  }
  assert.deepEqual(labels(), [
    [bare(A), L1],
    [BOOK, L2],
    [bare(UNKNOWN), ""],
  ]);
});

test("a refused scan clears the card, and a second tab has its own", async () => {
  await scan(B);
  await onCard(B);
  const tab = await page.context().newPage();
  await tab.goto(page.url());
  await tab.getByText("Saving to").waitFor();
  await scan(L3, { tab });
  await tab.getByText("No score on the card", { exact: true }).waitFor();
  await tab.close();
  await scan("9790260000437");
  await answered("Invalid");
  await refuseLabel(L3);
  await press("Undo");
  await answered("Undone", `taking in ${B}`);
  await press("Clear");
  assert.equal(logged().length, 3);
});

test("a title and its copy are corrected, and Undo takes that back", async () => {
  await pick(UNKNOWN);
  await word("Title").fill("Missa brevis");
  await word("Composer").fill("Haydn, Joseph");
  await page.keyboard.press("Enter");
  await rows("Missa brevis").waitFor();
  await edit(UNKNOWN);
  const typed = {
    "Private note": "gift",
    "Score, parts": "vocal score",
    Label: L3,
    Batch: "Gifts",
  };
  for (const [label, text] of Object.entries(typed)) await inPanel(label).fill(text);
  await press("Save");
  await answered("Changed", L3);
  const { note, qualifier, item, batch } = logged()[2];
  assert.deepEqual([note, qualifier, item, batch], Object.values(typed));
  const before = logged();
  await word("Title").fill("wrong");
  await page.keyboard.press("Enter");
  await answered("Changed", "wrong");
  await page.keyboard.press("Control+z");
  await answered("Undone", `the change to ${UNKNOWN}`);
  assert.deepEqual(logged(), before);
});

test("the first day's copies are sent", async () => {
  const dump = await sendNew("3 copies of 3 titles");
  for (const line of [`020    $a ${BOOK}`, "$c MUS", "942    $c SCORE", "$x gift"])
    assert.ok(dump.includes(line), `${line} is not in ${dump}`);
});

test("on the next day, under another batch, the orders stand as they were left", async () => {
  await page.evaluate(() => localStorage.clear());
  await nextDay();
  await page.getByLabel("Batch", { exact: true }).first().fill("Tuesday");
  await page.getByRole("button", { name: "Spring 3 of 5 copies missing" }).click();
  await page.locator("#order-lines li").filter({ hasText: B }).getByText("1 missing").waitFor();
  await picture("order");
  await press("Back");
  await scan(A);
  await answered("Already taken in", "Ordered: 2 of 2, in Spring");
  await scan(L4, { end: "Tab" });
  await answered("Label attached", A);
});

test("a set is counted after one scan, and each of its copies is labelled", async () => {
  await scan(C);
  await onCard("Choose its record");
  await scan("x40");
  await answered("Set counted", "40 copies");
  await scan("x3");
  await answered("Set counted", "3 copies");
  for (const [place, label] of [L5, L6, L7].entries()) {
    await onCard(`${place} of 3 labelled`);
    await scan(label);
    await answered("Label attached", label);
  }
  await press("Export");
  await page.getByText("1 title awaits your choice of record").waitFor();
  await press("Back");
});

test("a record is refused, and then another is chosen", async () => {
  await picture("records");
  await page.getByLabel("None of these").check();
  await rows("No record was found").filter({ hasText: C }).first().waitFor();
  await page.getByLabel(/Trio · Parts/).check();
  await rows(C).filter({ hasText: "Parts" }).waitFor();
});

test("an order is whole only when its line without an ISMN has come too", async () => {
  await page.getByRole("button", { name: "Choir 1 of 3 copies missing" }).waitFor();
  await press("No barcode");
  await word("Publisher’s number").pressSequentially("ba5177", { delay: 160 });
  await picture("no barcode");
  await page
    .locator("#card")
    .getByRole("button", { name: /Die Jahreszeiten/ })
    .click();
  await answered("New", "BA 5177", "Ordered: 1 of 1, in Choir");
  await scan(L8);
  await answered("Label attached", "BA 5177");
  await page.getByRole("button", { name: "Choir nothing is missing" }).waitFor();
  await picture("second day");
});

test("an order that is closed is kept", async () => {
  await page.getByRole("button", { name: /^Spring/ }).click();
  assert.match((await download("Report")).name, /^order-.*xlsx$/);
  await press("Close this order");
  await page.getByText("Past orders", { exact: true }).click();
  await page.getByRole("button", { name: /^Spring closed/ }).waitFor();
});

test("the answer stays in view, however long the left side grows", async () => {
  for (let count = 0; count < 12; count++) await scan(`97902600004${count + 10}0`);
  await page.locator("#skipped li").nth(11).scrollIntoViewIfNeeded();
  const { y, height } = await page.getByRole("status").boundingBox();
  assert.ok(y >= 0 && y + height <= page.viewportSize().height);
  await press("Clear");
});

test("two sendings hold every copy exactly once", async () => {
  const dump = await sendNew("5 copies of 3 titles");
  for (const line of ["250    $a Parts", "245 04 $a Die Jahreszeiten."])
    assert.ok(dump.includes(`${line}\n`), `${line} is not in ${dump}`);
  const items = sent
    .join("")
    .match(/^952 .*/gm)
    .map((item) => item.match(/\$p (\w+)/)[1]);
  assert.deepEqual(items.sort(), [L1, L2, L3, L4, L5, L6, L7, L8]);
  assert.equal(logged().length, items.length);
  await press("Export");
  await page.getByText("There is nothing new").waitFor();
  await page.getByRole("button", { name: "Take back" }).first().click();
  await page.getByText("5 copies of 3 titles").waitFor();
});

test("a back-up holds the whole log", async () => {
  await press("Settings");
  assert.deepEqual(logged((await download("Download a back-up")).path), logged());
});

testNoFaults();
