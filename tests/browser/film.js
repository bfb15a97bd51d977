// A film for Chromium's fake camera: scores that a hand holds up before shelves.

import { appendFileSync, writeFileSync } from "node:fs";

const [WIDTH, HEIGHT, RATE] = [640, 360, 15];
const WIDTHS = ["3211", "2221", "2122", "1411", "1132", "1231", "1114", "1312", "1213", "3112"];
/** The digits that are mirrored after a first 9. */
const MIRRORED = [2, 3, 5];
/** Points a module. */
const FINE = 16;

/** The grey at each point from 30 modules before the symbol, blurred by so many modules. */
function profile(ismn, blur) {
  const widths = [...ismn.replaceAll("-", "")].map((digit, place) =>
    MIRRORED.includes(place) ? [...WIDTHS[digit]].reverse().join("") : WIDTHS[digit],
  );
  const runs = ["111", ...widths.slice(1, 7), "11111", ...widths.slice(7), "111"].join("");
  const ink = [...runs].flatMap((width, run) => Array(width * FINE).fill(1 - (run % 2)));
  return Array.from({ length: 155 * FINE }, (_, point) => {
    let [sum, total] = [0, 0];
    for (let tap = -4 * FINE; tap <= 4 * FINE; tap++) {
      const weight = Math.exp(-0.5 * (tap / FINE / blur) ** 2);
      sum += weight * (ink[point - 30 * FINE + tap] ?? 0);
      total += weight;
    }
    return 220 - (190 * sum) / total;
  });
}

function shelves() {
  const room = Buffer.alloc(WIDTH * HEIGHT, 90);
  let seed = 1;
  const random = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  for (let top = 0; top < HEIGHT; top += 120)
    for (let left = 0, right; left < WIDTH; left = right) {
      right = Math.min(WIDTH, left + 2 + random(7));
      const grey = 40 + random(70) + 110 * random(2);
      for (let y = top + 10 + random(15); y < top + 110; y++)
        room.fill(grey, y * WIDTH + left, y * WIDTH + right);
    }
  return room;
}

/** Each scene has `seconds`, and an `ismn` at so many `pixels` a module unless it is empty. */
export function writeFilm(path, scenes) {
  writeFileSync(path, `YUV4MPEG2 W${WIDTH} H${HEIGHT} F${RATE}:1 Ip A1:1 C420jpeg\n`);
  const [room, colours] = [shelves(), Buffer.alloc((WIDTH * HEIGHT) / 2, 128)];
  for (const { seconds, ismn, pixels } of scenes) {
    const greys = ismn && profile(ismn, 0.55 / pixels);
    for (let time = 0; time < seconds; time += 1 / RATE) {
      const frame = Buffer.from(room);
      for (let at = 0; ismn && at < frame.length; at++) {
        const down = (Math.floor(at / WIDTH) - HEIGHT / 2) / pixels + 4 * Math.sin(3 * time);
        const across = ((at % WIDTH) - WIDTH / 2) / pixels + 6 * Math.sin(2 * time) + 0.01 * down;
        if (Math.abs(across) > 110 || Math.abs(down) > 80) continue;
        const grey = greys[Math.round((across + 77.5) * FINE)] ?? 220;
        const share = Math.min(1, Math.max(0, (22 - Math.abs(down)) * pixels));
        frame[at] = 220 + (grey - 220) * share;
      }
      appendFileSync(path, Buffer.concat([Buffer.from("FRAME\n"), frame, colours]));
    }
  }
  return path;
}
