// A choir's own list comes in, and its cupboard is counted. The steps build on each other.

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
  shelf,
  testNoFaults,
  useDesk,
} from "./support.js";

const HEADER = "Who,What,Voicing,Code,We have,Where,Season\n";
const LIST = `${HEADER}Gruber,Silent Night,SATB,,30,Shelf 1,Christmas
Gruber,Silent Night,SSA,,20,Shelf 1,Christmas
Fauré,Requiem,SATB,${A},40,Shelf 1,November
Byrd,Ave verum,SATB,${B},3,Shelf 2,Easter
`;

useDesk();

const line = (hasText) => page.locator("#stock-rows li").filter({ hasText });

test("a list waits to be told what it is, and its roles are chosen once", async () => {
  await dropList("Choir.csv", LIST, "");
  assert.ok(await page.getByRole("button", { name: "Use this list" }).isDisabled());
  await inPanel(/^It is/).selectOption("our own stock");
  const roles = { Who: "composer", What: "title", "We have": "quantity", Where: "location" };
  for (const [heading, role] of Object.entries(roles)) {
    const read = page.waitForResponse(/api\/lists/);
    await inPanel(`What ${heading} holds`).selectOption(role);
    await read;
    await page.locator("#understood").getByText("Reading…").waitFor({ state: "hidden" });
  }
  await page.getByText("Ticked: 4 rows, 93 copies").waitFor();
  await picture("roles");
  await press("Use this list");
  await answered("93 copies saved");
  await dropList("More.csv", `${HEADER}Gruber,Silent Night,SSA,,2,Shelf 1,Christmas\n`, "copies");
  await page.getByText("The roles are those that you chose").waitFor();
  await inPanel("Which title line 2 is").selectOption({ index: 1 });
  await press("Use this list");
  await answered("2 copies saved");
  assert.equal(shelf().length, 4);
});

test("a kept column is shown and searched, and a location is chosen exactly", async () => {
  await page.getByLabel("Search the titles").fill("novem");
  await rows("Gruber").first().waitFor({ state: "hidden" });
  await pick("Requiem");
  await onCard("Season: November");
  await page.getByLabel("Search the titles").fill("");
  await page.getByLabel("Which copies to list").selectOption("at Shelf 2");
  await rows("Requiem").waitFor({ state: "hidden" });
  await press("Move copies");
  await page.getByRole("button", { name: "Move 3 copies" }).waitFor();
  await press("Cancel");
  assert.equal(await page.locator("#unsent").textContent(), "");
});

test("a stock check adds nothing, and lasts over a restart", async () => {
  await press("Stock check");
  await inPanel("Which location").selectOption("Shelf 1");
  await press("Begin");
  await answered("Stock check", "Shelf 1");
  await scan(A);
  await answered("Found", "1 of 40");
  await scan("x38");
  await answered("Found", "38 of 40");
  await scan(B);
  await answered("Misplaced", "Shelf 2");
  await nextDay();
  await scan(C);
  await answered("Unknown");
  await line("of 30").getByRole("checkbox").check();
  await answered("All there", "30 of 30");
  await page
    .getByText("All there: 1 · Short: 1 · Missing: 1 · Misplaced: 1 · Unknown: 1")
    .waitFor();
  await line("of 22").getByRole("textbox").fill("21");
  await page.keyboard.press("Enter");
  await answered("Found", "21 of 22");
  await picture("stock");
  assert.equal(logged().length, 95);
});

test("it ends in an Excel list, and corrects the log in one step", async () => {
  const before = logged();
  await press("Finish");
  await page.getByText("what was not found: 3 copies").waitFor();
  await picture("stock end");
  const { path } = await download("End, and correct the log");
  await answered("Log corrected");
  assert.match(String(execFileSync("unzip", ["-p", path, "xl/sharedStrings.xml"])), /misplaced/);
  assert.deepEqual(shelf().sort(), [
    "Byrd|Ave verum|Shelf 1|1",
    "Byrd|Ave verum|Shelf 2|2",
    "Fauré|Requiem|Shelf 1|38",
    "Gruber|Silent Night|Shelf 1|21",
    "Gruber|Silent Night|Shelf 1|30",
    "||Shelf 1|1",
  ]);
  await press("Undo");
  await line("Requiem").waitFor();
  assert.deepEqual(logged(), before);
});

testNoFaults();
