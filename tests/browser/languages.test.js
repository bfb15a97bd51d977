// The desk and the review in other languages, at a desk's width and a phone's.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { assertNothingCutOff, assertOnlyMadeUpWords, madeUp } from "./screens.js";
import { folder, ISMN, log, page, startDesk, useBrowser } from "./support.js";

let desk, review, server;

useBrowser(async () => {
  desk = await startDesk({ port: "0" });
  for (const name of ["torn.jpg", "two-pages.pdf"])
    cpSync(`testdata/covers/${name}`, join(folder, "qq", `qq.${name.slice(-3)}`));
  const env = { ...process.env, XDG_CACHE_HOME: join(folder, "cache") };
  server = spawn(ISMN, ["review", join(folder, "qq"), "--port", "0", "--no-open"], { env });
  review = String((await once(server.stdout, "data"))[0]).trim();
});
after(() => server?.kill());

async function open(locale, address) {
  const tab = await (await page.context().browser().newContext({ locale })).newPage();
  if (locale === "xx") {
    const body = `export const catalogues = { en: ${madeUp} };`;
    await tab.route("**/catalogues.js", (route) =>
      route.fulfill({ contentType: "text/javascript", body }),
    );
  }
  await tab.goto(address);
  await tab.locator("#where:not(:empty)").waitFor();
  return tab;
}

/** Goes through the screens of both pages, and has `look` examine each. */
async function visit(locale, look) {
  let tab = await open(locale, desk);
  const see = async (name, selector) => {
    await tab.locator(selector).first().waitFor();
    await look(tab, name);
  };
  const enter = async (text) => {
    await tab.locator("#number").fill(text);
    await tab.keyboard.press("Enter");
  };
  const drop = async (purpose) => {
    const buffer = Buffer.from("qq_a,qq_b\n9790345246805,qq\n9790260000437,qq\n");
    await tab.locator("#files").setInputFiles({ name: "qq.csv", mimeType: "text/csv", buffer });
    await tab.locator("[name=purpose]").selectOption(purpose);
    await see(purpose, "#list-tables td");
  };
  await enter("9790260000437");
  await see("refusal", "#skipped li");
  await enter("9790260000438");
  await see("card", "#lot");
  for (const name of ["edit", "identity", "exports", "move", "settings"]) {
    await tab.locator(`#open-${name}`).click();
    await see(name, `dialog#${name}[open]`);
    await tab.keyboard.press("Escape");
  }
  await tab.locator("#no-number").click();
  await see("draft", "#card.draft");
  await tab.keyboard.press("Escape");
  await drop("copies");
  await drop("order");
  await tab.locator("#list [type=submit]").click();
  await tab.locator("#list").waitFor({ state: "hidden" });
  await tab.locator("#current-orders button").first().click();
  await see("lines", "#order-lines li");
  await tab.locator("#order-lines button").nth(1).click();
  await see("line", "#line[open]");
  await tab.locator("#line [type=submit]").click();
  await tab.locator("#open-claim").click();
  await tab.locator("#claim-text").evaluate((text) => (text.hidden = true));
  await see("claim", "#claim[open]");
  await tab.keyboard.press("Escape");
  await tab.locator("#open-stock").click();
  await see("stock begin", "#stock-begin[open]");
  await tab.locator("#stock-begin [type=submit]").click();
  await see("stock", "#stock-rows li");
  await tab.locator("#finish-stock").click();
  await see("stock end", "#correction li");
  await tab.request.delete(`${desk}api/stock`);
  await tab.close();
  tab = await open(locale, review);
  await see("review", "#decide:not([hidden])");
  await tab.locator("#open-cutter").click();
  await see("cuts", "#thumbnails li");
  await tab.close();
}

test("the language follows the browser's, and can be changed", async () => {
  for (const [locale, title] of Object.entries({
    "de-AT": "ISMN-Notenzugang",
    "fr-CH": "Réception ISMN",
    fi: "ISMN intake desk",
  })) {
    const tab = await open(locale, desk);
    assert.equal(await tab.title(), title);
    await tab.locator("#language").selectOption(locale === "fi" ? "de" : "en");
    await tab.getByText(locale === "fi" ? "Gespeichert wird in" : "Saving to").waitFor();
    await tab.close();
  }
});

test("every word on every screen comes from the catalogue", () =>
  visit("xx", assertOnlyMadeUpWords));

for (const locale of ["de", "fr"]) {
  test(`nothing is cut off in ${locale}`, () =>
    visit(locale, (tab, name) => assertNothingCutOff(tab, `${locale} ${name}`)));
}

test("a claim is written in the supplier's language, and a stock check sorts as the reader's does", async () => {
  const tab = await open("de", desk);
  await tab.locator("#current-orders button").first().click();
  await tab.locator("#open-claim").click();
  const letter = tab.locator("#claim-text");
  await letter.getByText("Bestellung").waitFor();
  await tab.locator("#claim select").selectOption("fr");
  await letter.getByText("commande").waitFor();
  assert.doesNotMatch(await letter.innerText(), /Bestellung/);
  await tab.keyboard.press("Escape");

  const titles = ["Ärger", "Etüde 9", "Etüde 10", "Zauber"];
  const list = join(folder, "titles.csv");
  writeFileSync(list, ["Title,Location", ...titles.map((title) => `${title},Boden`)].join("\n"));
  execFileSync(ISMN, ["import", list, "--db", log]);
  await tab.request.post(`${desk}api/stock`, {
    data: '"Boden"',
    headers: { "content-type": "application/json" },
  });
  await tab.locator("#stock-rows li").nth(3).waitFor();
  assert.deepEqual(await tab.locator("#stock-rows b").allInnerTexts(), titles);
});
