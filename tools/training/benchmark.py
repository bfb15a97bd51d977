"""Reads degraded lines, in fonts that the reader was not trained on. Fails if a number is wrong.

    benchmark.py [--lines N] [--seed N] [--ismn PROGRAM]

Each line is 7 to 10 point type at 150 to 300 dpi, grey or black-and-white, on a sheet with
others, turned in one of the four directions. The sheets go through `ismn scan --printed`.
"""

import argparse
import json
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from random import Random

import cv2
import fonts
import lines
import numpy as np

LINES_A_SHEET, SHEETS_A_RUN = 20, 100
KINDS = ["ISMN"] * 5 + ["M form", "under bars", "ISBN"] * 2 + ["misprint"] * 5
KINDS += ["decoy", "table", "look-alike"] * 2
# A capital's height, as a share of the type size.
CAPITAL_SHARE = 0.68

# Its kind, whether it is black-and-white, the number that may be reported for it, and its digits.
Line = tuple[str, bool, str, str]


def complete(body: str) -> str:
    return body + str(-sum(int(digit) * (3 if i % 2 else 1) for i, digit in enumerate(body)) % 10)


def hyphenate(ean: str, prefix: str, mark: str) -> str:
    item = 4 + int("3444555667"[int(ean[4])])
    return mark.join([*prefix.split(), ean[4:item], ean[item:-1], ean[-1]])


def misprint(random: Random, ean: str) -> str:
    """A digit changed, swapped, dropped or doubled, so that no number is left."""
    while True:
        at = random.randrange(4, 13)
        head, digit, tail = ean[:at], ean[at], ean[at + 1 :]
        changed = head + lines.digits(random, 1) + tail
        slips = [head + tail[:1] + digit + tail[1:], head + tail, head + digit * 2 + tail]
        wrong = random.choice([changed] * 5 + slips)
        if wrong != complete(wrong[:12]):
            return wrong


def table_row(random: Random, ean: str) -> str:
    """Cells that have a valid number's digits between them."""
    item = 4 + int("3444555667"[int(ean[4])])
    code, year, last = ean[4:item], ean[item:-1], ean[-1]
    first = random.choice([f"DM {code}", f"M {code}", f"M-{code}", f"979-0-{code}-", f"EM-{code}"])
    return (" " * random.randint(6, 10)).join([lines.words(random, 1), first, year, last])


def look_alike(random: Random, ean: str) -> str:
    """A valid number's digits inside something else."""
    body, more = hyphenate(ean, "", "-"), lines.digits(random, 2)
    return random.choice(
        [
            f"DM {body}",
            f"UM-{body}",
            f"M {ean[4:8]} {ean[8:12]} {ean[12]}",
            f"{more}{ean}",
            f"{ean}{more[0]}",
            f"DE{more} {ean[:4]} {ean[4:8]} {ean[8:12]} {ean[12]}{more}7 {more}",
            f"Tel. {more}-979-0-{body}",
        ]
    )


def compose(random: Random, kind: str) -> tuple[str, str]:
    """A line's text, and its number if it has one."""
    ean = complete(
        ("978" + lines.digits(random, 1) if kind == "ISBN" else "9790") + lines.digits(random, 8)
    )
    mark = random.choice(["-"] * 6 + ["–", " "])
    if kind == "under bars":
        return f"{ean[0]} |{ean[1:7]}|{ean[7:]}|>", ean
    if kind in ("table", "look-alike"):
        return (table_row if kind == "table" else look_alike)(random, ean), ""
    if kind == "decoy":
        a, b, c = (lines.digits(random, random.randint(3, 6)) for _ in range(3))
        plates = [f"M. {a}", f"BM {a}-{b}", f"M {a}{b}", f"Nr. {a}/{b}"]
        text, ean = random.choice([*plates, f"Tel. +49 {a} 9790-{b}", f"Fax (0{a}) {b} {c}"]), ""
    elif kind == "ISBN":
        text = f"ISBN {hyphenate(ean, '978 ' + ean[3], mark)}"
    else:
        is_old = kind == "M form" or (kind == "misprint" and random.random() < 0.3)
        printed, ean = (misprint(random, ean), "") if kind == "misprint" else (ean, ean)
        text = random.choice(["ISMN ", "ISMN ", "ISMN: ", ""])
        text += hyphenate(printed, "M" if is_old else "979 0", mark)
    before = random.choice(["", "", lines.words(random, 2) + "   ", "© 2019 · "])
    return before + text + random.choice(["", "", " (Score)", "   Nr. 12"]), ean


def make_sheet(random: Random, families: list[list[fonts.Face]], path: Path) -> list[Line]:
    strips, truth = [], []
    for _ in range(LINES_A_SHEET):
        kind, is_bilevel = random.choice(KINDS), random.random() < 0.4
        text, ean = compose(random, kind)
        spacing = random.uniform(2, 10) if kind == "under bars" else 0
        ink = lines.set_line(random, random.choice(random.choice(families)), text, None, spacing)[0]
        if kind == "under bars":
            lines.cover_bars(random, ink)
        capital = CAPITAL_SHARE * random.uniform(7, 10) * random.choice([150, 200, 300]) / 72
        strips.append(lines.scan(random, np.pad(ink, 12), capital, is_bilevel))
        truth.append((kind, is_bilevel, ean, "".join(filter(str.isdigit, text))))
    width = max(strip.shape[1] for strip in strips)
    wide = [np.pad(strip, [(0, 0), (0, width - strip.shape[1])], "edge") for strip in strips]
    cv2.imwrite(str(path), np.rot90(np.vstack(wide), random.randrange(4)))
    return truth


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=1_000_000)
    parser.add_argument("--ismn", default="target/quick/ismn")
    options, families = parser.parse_args(), fonts.load(fonts.UNSEEN)
    cv2.setNumThreads(1)
    seeds = range(options.seed, options.seed + options.lines // LINES_A_SHEET)
    seen, read = Counter[tuple[str, bool]](), Counter[tuple[str, bool]]()
    wrong = invented = reported = 0
    for first in range(0, len(seeds), SHEETS_A_RUN):
        with tempfile.TemporaryDirectory() as folder:
            paths = {seed: Path(folder, f"{seed}.pgm") for seed in seeds[first:][:SHEETS_A_RUN]}
            sheets = [make_sheet(Random(seed), families, path) for seed, path in paths.items()]
            command = [options.ismn, "scan", "--jobs", "1", "--format", "jsonl", "--printed"]
            run = subprocess.run([*command, *paths.values()], stdout=subprocess.PIPE, check=False)
        for seed, sheet, page in zip(paths, sheets, run.stdout.splitlines(), strict=True):
            found = {number["ean"] for number in json.loads(page)["printed"]}
            slips = {"".join(filter(str.isdigit, text))[-8:] for text in json.loads(page)["misprints"]}
            reported += len(slips)
            invented += sum(slip not in "".join(line[3] for line in sheet) for slip in slips)
            seen.update(line[:2] for line in sheet)
            read.update(line[:2] for line in sheet if line[2] in found)
            for ean in found - {line[2] for line in sheet}:
                print(f"sheet {seed}: {ean} is wrong", flush=True)
                wrong += 1
    misprints = seen["misprint", False] + seen["misprint", True]
    print(f"{reported} misprints reported of {misprints}, {invented} of them misread.")
    print(
        f"{seen.total()} lines, {wrong} wrong numbers.\n\n| line | % read, grey | black-and-white |"
    )
    for kind in dict.fromkeys(KINDS[:11]):
        shares = (100 * read[kind, bilevel] / seen[kind, bilevel] for bilevel in (False, True))
        print(f"| {kind} |", " | ".join(f"{share:.1f}" for share in shares), "|")
    raise SystemExit(wrong > 0)


if __name__ == "__main__":
    main()
