// A pile held up to the camera, before shelves.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { writeFilm } from "./film.js";
import {
  A,
  answered,
  B,
  folder,
  logged,
  page,
  picture,
  press,
  testNoFaults,
  useDesk,
} from "./support.js";

const copy = [{ seconds: 1.5, ismn: A, pixels: 1.8 }, { seconds: 2 }];
const scenes = [
  { seconds: 3 },
  ...copy,
  ...copy,
  ...copy,
  { seconds: 7, ismn: B, pixels: 0.62 },
  { seconds: 5 },
];
useDesk(undefined, () => writeFilm(join(folder, "pile.y4m"), scenes));

test("three copies and a far score are counted, and the shelves get no hint", async () => {
  await page.evaluate(() => {
    const hint = document.querySelector("#hint");
    window.hints = [];
    new MutationObserver(() => window.hints.push(hint.textContent)).observe(hint, {
      childList: true,
    });
  });
  await page.getByRole("button", { name: "Start camera" }).dblclick();
  await answered("New", B);
  await picture("far score");
  await page.getByText("hold a barcode up to the camera").waitFor();
  await press("Stop camera");
  assert.deepEqual(
    logged().map((entry) => entry.ismn),
    [A, A, A, B],
  );
  const hints = await page.evaluate(() => window.hints);
  assert.deepEqual(hints.slice(0, 2), ["hold a barcode up to the camera", "hold it still"]);
  assert.ok(hints.includes("bring it closer"), hints.join("; "));
});

test("a camera can be chosen when the first one fails, and the choice is kept", async () => {
  await page.addInitScript(() => {
    const cameras = ["broken", "good"].map((id) => ({
      kind: "videoinput",
      deviceId: id,
      label: id,
    }));
    const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.enumerateDevices = async () => cameras;
    navigator.mediaDevices.getUserMedia = async ({ video }) => {
      if (video.deviceId?.exact === "good") return open({ video: true });
      throw new DOMException("", "NotReadableError");
    };
  });
  await page.reload();
  await press("Start camera");
  await answered("No camera", "choose another");
  await page.getByLabel("Camera", { exact: true }).selectOption("good");
  await page.reload();
  await page.getByLabel("Camera", { exact: true }).waitFor();
  await press("Start camera");
  await press("Stop camera");
});

testNoFaults();
