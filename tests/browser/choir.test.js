// Two days in a choir's library, with slips. The steps build on each other.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import {
  A,
  answered,
  B,
  C,
  chooseExport,
  download,
  drop,
  edit,
  folder,
  inPanel,
  ISMN,
  killDesk,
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
  startDesk,
  testNoFaults,
  useDesk,
  word,
} from "./support.js";

useDesk();

const field = (label) => page.getByLabel(label, { exact: true }).first();
const count = (ismn) => logged().filter((entry) => entry.ismn === ismn).length;

async function noBarcode(fields) {
  await press("No barcode");
  for (const [label, text] of Object.entries(fields)) await word(label).fill(text);
}

test("a count is corrected after its row was opened, after a slip, and on the card", async () => {
  await field("Batch").fill("Mondy");
  await field("Location").fill("Cupboard 1");
  await page.keyboard.press("Enter");
  await scan(A);
  await scan("x40");
  await answered("Set counted", "40 copies");
  await rows(A).click();
  await scan("36");
  await answered("Not counted");
  await page.keyboard.press("+");
  await answered("Set counted", "36 copies, instead of 40");
  await drop("cover.jpg", readFileSync("testdata/covers/blurred.jpg"));
  await answered("New", B);
  await onCard(B);
  await page.locator("#count").fill("12");
  await page.keyboard.press("Enter");
  await answered("Set counted", "12 copies");
  assert.deepEqual([count(A), count(B)], [36, 12]);
});

test("a count is saved once, after a lost answer and after a stop", async () => {
  await page.route("**/api/entries?", (route) => route.fetch().then(() => route.abort()), {
    times: 1,
  });
  await scan("x20");
  await answered("NOT SAVED");
  await press("Save now");
  await answered("Set counted", "20 copies");
  await killDesk();
  await scan(C);
  await answered("NOT SAVED", C);
  await startDesk();
  await scan("x30");
  await answered("NOT SAVED", "waits with its score");
  await press("Save now");
  await answered("Set counted", C, "30 copies");
  assert.deepEqual([count(B), count(C)], [20, 30]);
});

test("several numbers at once save none", async () => {
  await scan(`${A}${B}`.replaceAll("-", ""));
  await answered("Several numbers");
  assert.equal(logged().length, 86);
});

test("sets without a barcode are told apart, and corrected as a whole", async () => {
  await noBarcode({ Composer: "Schubert", Title: "Ave Maria", Copies: "25" });
  await press("Add as a new title");
  await onCard("Schubert: Ave Maria");
  await noBarcode({ Title: "Ave Maria", Copies: "36" });
  await page.getByText("25 copies taken in").waitFor();
  await picture("look-alikes");
  await press("Add as a new title");
  await rows("36 copies").filter({ hasText: "Ave Maria" }).waitFor();
  await pick(/^Ave Maria/);
  await word("Composer").fill("Bruckner");
  await page.keyboard.press("Enter");
  await answered("Changed");
  await scan("BA 5678");
  await answered("Describe it", "BA 5678");
  await word("Title").fill("Requiem");
  await press("Add as a new title");
  await answered("New", "BA 5678");
  await field("Search the titles").fill("ba5678");
  await rows("Ave Maria").first().waitFor({ state: "hidden" });
  await rows("Requiem").waitFor();
  await field("Search the titles").fill("");
});

test("a wrong batch is put right at once, and a double click undoes one step", async () => {
  await press("Move copies");
  await inPanel("Copies").selectOption("the batch Mondy");
  await inPanel("To the batch").fill("Monday");
  await press("Move 148 copies");
  await answered("148 copies moved");
  await scan(A);
  await answered("Already taken in");
  await page.getByRole("button", { name: "Undo" }).dblclick({ delay: 100 });
  await answered("Undone", A);
  await edit(A);
  await press("Save");
  await answered("Nothing changed");
  assert.deepEqual(
    logged().map(({ batch }) => batch),
    Array(148).fill("Monday"),
  );
});

test("on the second day a set is labelled, through every slip", async () => {
  await nextDay();
  await press("Settings");
  await inPanel("Each copy gets a label").check();
  await inPanel("Labels look like").fill("MU001");
  await press("Save");
  await answered("Settings saved");
  await rows(A).click();
  await onCard("0 of 36 labelled");
  for (const [keys, verdict, end] of [
    ["MU001", "Label attached"],
    ["mu001", "Label read twice"],
    ["MU002", "Label attached", "Tab"],
  ]) {
    await scan(keys, { end });
    await answered(verdict, keys.toUpperCase());
  }
  await onCard("2 of 36 labelled");
  await picture("choir");
  for (const keys of ["M260000437", "0306406152", "40", "MU02", "080442957X", "0537"]) {
    await pick(A);
    await scan(keys);
    await page
      .locator("#skipped li")
      .filter({ hasText: `${keys}:` })
      .waitFor();
    await scan("MU003");
    await answered("No score on the card");
  }
  assert.deepEqual(
    logged().flatMap(({ item }) => item || []),
    ["MU001", "MU002"],
  );
});

test("part of a set moves, and an old spreadsheet is taken in once", async () => {
  await edit(B);
  await inPanel("How many").fill("5");
  await inPanel("Location").fill("Loft");
  await picture("copies");
  await press("Save");
  await answered("Changed");
  for (const verdict of ["30 copies saved", "0 copies saved"]) {
    await drop(
      "Old.csv",
      Buffer.from("Composer,Title,Copies,Shelf\nTallis,If ye love me,30,Box 4\n"),
    );
    await inPanel("It is").selectOption("copies");
    await press("Use this list");
    await answered(verdict);
  }
});

test("every export has the right counts", async () => {
  const expected = [
    "||Cupboard 1|36",
    "||Cupboard 1|15",
    "||Loft|5",
    "||Cupboard 1|30",
    "|Requiem|Cupboard 1|1",
    "Bruckner|Ave Maria|Cupboard 1|36",
    "Schubert|Ave Maria|Cupboard 1|25",
    "Tallis|If ye love me|Box 4|30",
  ];
  assert.deepEqual(shelf(), expected);
  const other = join(folder, "other.db");
  await chooseExport("Excel list of titles");
  const { path } = await download("Download");
  execFileSync(ISMN, ["import", path, "--db", other], { stdio: "ignore" });
  assert.deepEqual(shelf(other), expected);
  await press("Settings");
  await inPanel("Library code").fill("MUS");
  await press("Save");
  await answered("Settings saved");
  await press("Export");
  await page.getByText("178 copies of 7 titles will go").waitFor();
  const dump = String(execFileSync("yaz-marcdump", [(await download("Make the file")).path]));
  assert.deepEqual(
    [/^245 /gm, /^952 /gm, /\$o Loft/g].map((part) => dump.match(part).length),
    [7, 178, 5],
  );
});

testNoFaults();
