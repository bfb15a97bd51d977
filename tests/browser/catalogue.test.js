// Trying a catalogue that is slow, and that has asked to be left alone.

import { once } from "node:events";
import { createServer } from "node:http";
import { after, test } from "node:test";
import { A, answered, inPanel, page, press, rows, scan, testNoFaults, useDesk } from "./support.js";

const field = (tag, text) =>
  `<datafield tag="${tag}"><subfield code="a">${text}</subfield></datafield>`;
const FOUND = `<r><numberOfRecords>1</numberOfRecords>
  <recordData><record>${field("024", A)}${field("245", "Trio")}</record></recordData></r>`;

let answer = (response) => response.writeHead(429, { "retry-after": "3600" }).end();
const server = createServer((_, response) => answer(response));

useDesk(() => once(server.listen(0, "127.0.0.1"), "listening"));
after(() => server.close().closeAllConnections());

test("settings can be saved during a trial, and its success ends the waiting of look-ups", async () => {
  await press("Settings");
  await page.locator("[name=system]").selectOption("");
  await inPanel("Address").fill(`http://127.0.0.1:${server.address().port}/`);
  await press("Save");
  await answered("Settings saved");
  await scan("9790260000438");
  await rows("asks for fewer requests").waitFor();

  await press("Settings");
  const trial = new Promise((resolve) => (answer = resolve));
  await press("Try it");
  const waiting = await trial;
  await inPanel("Library code").fill("MUS");
  await press("Save");
  await answered("Settings saved");

  answer = (response) => response.end(FOUND);
  answer(waiting);
  await rows("Trio").waitFor();
});

testNoFaults();
