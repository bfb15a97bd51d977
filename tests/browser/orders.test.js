// Two days of an acquisitions clerk with two suppliers. The steps build on each other.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import {
  A,
  answered,
  B,
  C,
  download,
  dropList,
  edit,
  inPanel,
  ISMN,
  log,
  nextDay,
  onCard,
  page,
  picture,
  press,
  scan,
  shelf,
  testNoFaults,
  useDesk,
} from "./support.js";

const HEADER = "Komponist;Titel;Verlag;ISMN;Verlagsnummer;Menge\n";
const north = (first) =>
  `${HEADER}Mozart;Sonaten;Henle;${A};HN 1;${first}\nHaydn;Sonaten;Henle;${B};HN 238;2\nClementi;Sonaten;Peters;;EP 146;3\nKuhlau;Sonatinen;Peters;;EP 715;1\n`;

useDesk();

const order = (name) => page.getByRole("button", { name });
const onLine = (hasText, name) =>
  page.locator("#order-lines li").filter({ hasText }).getByRole("button", { name }).click();

async function useList(name, text, purpose, of) {
  await dropList(`${name}.csv`, text, purpose);
  if (of) await inPanel("Its copies count against").selectOption(of);
  await press("Use this list");
}

test("a copy counts for the order being unpacked, and can be moved", async () => {
  await useList("North", north(1), "order");
  await order("North 7 of 7").waitFor();
  await useList(
    "South",
    `${HEADER}Mozart;Sonaten;Henle;${A};HN 1;1\nBach;Suiten;;${C};;4\n`,
    "order",
  );
  await order("South 5 of 5").waitFor();
  await page.getByLabel("Unpacking").selectOption("South");
  await scan(A);
  await answered("New", "1 of 1, in South");
  await onCard("Mozart: Sonaten");
  await edit(A);
  await inPanel("Belongs to the order").selectOption("North");
  await press("Save");
  await order("North 6 of 7").waitFor();
  await order("South 5 of 5").waitFor();
  await picture("orders");
});

test("a raised quantity changes nothing else, and a delivery note is no order", async () => {
  await order("North 6 of 7").click();
  await onLine("Mozart", "Correct");
  await inPanel("Copies ordered").fill("2");
  await press("Save");
  await order("North 7 of 8").waitFor();
  await useList("Note", `ISMN;Geliefert\n${A};1\n${C};4\n`, "delivery", "South");
  await answered("5 copies saved");
  await order("South nothing is missing").waitFor();
  assert.equal(await page.locator("#orders li").count(), 2);
});

test("on the next day lines are ticked, corrected and cancelled", async () => {
  await nextDay();
  await order("North 7 of 8").click();
  await onLine("Clementi", "Arrived");
  await answered("Arrived", "3 copies");
  await onLine("Kuhlau", "Cancel");
  await answered("Line cancelled");
  await onLine("Haydn", "Correct");
  await inPanel("Copies ordered").fill("4");
  await press("Save");
  await page.getByRole("heading", { name: "North: 5 of 9 copies missing" }).waitFor();
  await picture("lines");
});

test("the claim has only what is missing", async () => {
  await press("Claim");
  await page.getByText("Still missing").waitFor();
  assert.deepEqual((await page.locator("#claim-text").textContent()).split("\n").slice(2, -1), [
    `1 x Mozart; Sonaten; Henle; HN 1; ${A} (1 of 2 received)`,
    `4 x Haydn; Sonaten; Henle; HN 238; ${B} (0 of 4 received)`,
  ]);
  await picture("claim");
  const strings = String(
    execFileSync("unzip", ["-p", (await download("As a workbook")).path, "xl/sharedStrings.xml"]),
  );
  assert.deepEqual(
    ["Haydn", "Clementi", "Kuhlau"].map((name) => strings.includes(name)),
    [true, false, false],
  );
});

test("the exports have the orders' composers, and the right counts", () => {
  assert.deepEqual(shelf(), ["Bach|Suiten||4", "Clementi|Sonaten||3", "Mozart|Sonaten||2"]);
  const xml = String(execFileSync(ISMN, ["export", "--db", log, "--format", "marcxml"]));
  assert.equal(xml.match(/tag="100"/g).length, 3);
});

test("every row of a list is shown, and can be ticked, struck out or given another quantity", async () => {
  const filler = Array.from({ length: 250 }, (_, place) => `Anon;Song ${place};;;;1\n`).join("");
  const rows = `Brahms;Walzer;;${A};;5-\nBach;Suiten;;${C};;4\n;Versand;;;;1\n${filler}Liszt;Etüden;;${B};;\n`;
  await dropList("West.csv", HEADER + rows, "order");
  await page.getByText("Ticked: 251 rows, 254 copies").waitFor();
  await picture("list");
  await inPanel(/^Copies in line 2$/).fill("fünf");
  await press("Use this list");
  await page.getByText("give line 2 a plain number").waitFor();
  await inPanel(/^Copies in line 2$/).fill("5");
  await inPanel("Use line 255").check();
  await inPanel(/^Use line 3$/).uncheck();
  await press("Show all 254 rows");
  await inPanel("Copies in line 254").fill("10");
  await page.getByText("Ticked: 252 rows, 265 copies").waitFor();
  await press("Use this list");
  await answered("Order added", "West");
  await order("West 265 of 265").waitFor();
  assert.equal(await page.locator("#skipped-list li").count(), 0);
});

test("a title that another order lacks is a warning, and one key books it there", async () => {
  await page.getByLabel("Unpacking").selectOption("no order");
  await scan(B);
  await onCard(B);
  await order("North 5 of 9").waitFor();
  await useList("East", `${HEADER}Bach;Suiten;;${C};;1\n`, "order");
  await order("East 1 of 1").waitFor();
  await page.getByLabel("Unpacking").selectOption("East");
  await order("North 5 of 9").click();
  await press("Claim");
  await scan(B);
  await answered("Already taken in", "North lacks it");
  await page.keyboard.press("+");
  await answered("Booked", "North");
  await page.locator("#claim-text").getByText("(1 of 4 received)").waitFor();
});

test("a line without a number that arrives can be a title in the log", async () => {
  await useList("Own", "Composer,Title,Copies\nTallis,If ye love me,10\n", "copies");
  await answered("10 copies saved");
  await useList("More", "Composer,Title,Copies\nTallis,If ye love me,5\n", "order");
  await order("More 5 of 5").click();
  await onLine("Tallis", "Arrived");
  await page.getByRole("dialog").getByText("10 copies taken in").click();
  await answered("Arrived");
  assert.equal(shelf().at(-1), "Tallis|If ye love me||15");
});

testNoFaults();
