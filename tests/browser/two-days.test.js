// A delivery from its order list to the export, with Zebra for a catalogue. The steps build on each other.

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
  folder,
  logged,
  page,
  picture,
  scan,
  testNoFaults,
  useDesk,
} from "./support.js";

const [BOOK, UNKNOWN] = ["9780306406157", "979-0-9016791-7-7"];
let zebra;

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
  return ["--catalogue", `http://127.0.0.1:${port}/Default`, "--catalogue-index", "music.number"];
});
after(() => zebra?.kill());

test("an order list is dropped, and its bad line is listed", async () => {
  await page.getByLabel("Batch", { exact: true }).fill("Spring delivery");
  await drop("order.xlsx", readFileSync("testdata/lists/order.xlsx"));
  await answered("Order loaded", "5 copies expected", "1 line could not be used");
  await page.getByText("5 copies still missing").waitFor();
  await picture("order");
  await page.getByRole("button", { name: "Clear" }).click();
});

test("a scan is said to be ordered, and its title arrives in the answer", async () => {
  await scan(A);
  await answered("New", A, "Ordered: 1 of 2", "Písně");
  await scan(UNKNOWN);
  await answered("New", "Not ordered", "Not in the catalogue");
  await Promise.all([
    page.waitForResponse(/api\/lookups/),
    page.getByRole("button", { name: "Ask again" }).click(),
  ]);
  await page.getByRole("button", { name: "Ask again" }).waitFor();
});

test("the user chooses between a score and its parts", async () => {
  await scan(C);
  await answered("New", C, "Choose its record");
  await picture("choice");
  await page.getByRole("button", { name: /Trio · Parts/ }).click();
  await answered("New", C, "Trio · Parts");
});

test("labels are attached, and refused when used, misshapen or without a score", async () => {
  await page.getByLabel("Item labels").check();
  await scan("30001000017");
  await answered("Label attached", C);
  await scan("30001000025");
  await answered("Label refused", "scan the next score first");
  await scan(A);
  await answered("Already taken in", "Ordered: 2 of 2", "Now its label");
  await scan("30001000017");
  await answered("Label refused", `in use, on ${C}`);
  await scan("3000100", { end: "" });
  await answered("Label refused", "no label like 30001000017");
  await picture("label refused");
  await scan("30001000025", { end: "Tab" });
  await answered("Label attached", A);
  await page.getByRole("button", { name: "Clear" }).click();
});

test("a score with only an ISBN is kept with one key, and looked up", async () => {
  await scan(BOOK);
  await answered("Not an ISMN", "this is an ISBN");
  await picture("keep");
  await page.keyboard.press("+");
  await answered("New", `ISBN ${BOOK}`, "Ordered: 1 of 1", "The Young Pianist");
  await scan("30001000033");
  await answered("Label attached", BOOK);
  await page.getByText("To look at again").waitFor({ state: "hidden" });
});

test("a score with no number is entered by its publisher's", async () => {
  await page.getByRole("button", { name: "No barcode" }).click();
  await page.keyboard.type("BA 5177");
  await page.keyboard.press("Tab");
  await page.keyboard.type("Die Jahreszeiten");
  await picture("no barcode");
  await page.keyboard.press("Enter");
  await answered("New", "BA 5177", "Die Jahreszeiten");
  await scan("30001000041");
  await answered("Label attached", "BA 5177");
  await page
    .getByRole("listitem")
    .filter({ hasText: `1 missing ${B}` })
    .waitFor();
});

test("the export has the whole records, and an item for each copy", async () => {
  await page.getByText("For the catalogue").click();
  await page.getByLabel("Library").fill("MUS");
  await page.getByLabel("Item type").fill("SCORE");
  await picture("export");
  const dump = execFileSync("yaz-marcdump", [(await download("MARC 21")).path], {
    encoding: "utf8",
  });
  assert.equal(dump.match(/^952 +\$a MUS \$b MUS .*\$y SCORE$/gm).length, logged().length);
  assert.deepEqual(dump.match(/(?<=\$p )\d{11}/g), [
    "30001000025",
    "30001000017",
    "30001000033",
    "30001000041",
  ]);
  for (const line of [
    "250    $a Parts",
    "300    $a 3 parts",
    `020    $a ${BOOK}`,
    "028 32 $a BA 5177",
    "245 04 $a Die Jahreszeiten.",
  ]) {
    assert.ok(dump.includes(`${line}\n`), `${line} is not in ${dump}`);
  }
  assert.ok(!dump.includes("$a Score\n"));
  assert.match((await download("Report")).name, /^order-.*xlsx$/);
});

testNoFaults();
