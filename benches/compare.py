#!/usr/bin/env python3
"""Compares ismn with zxing-cpp, ZBar and OpenCV on a labelled folder, each on one thread.

The folder has a truth.tsv: a header line, then a line for each file with its path, the numbers
that must be read, and the numbers that may be. Numbers are separated by commas; any other number
is wrong. Results are grouped by the first folder of each path.

The peers need `pip install pillow zxing-cpp pyzbar opencv-python-headless` and the ZBar library.
"""

import argparse
import csv
import json
import os
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

Numbers = set[str]


@dataclass
class Label:
    path: Path
    required: Numbers
    allowed: Numbers


def read_labels(folder: Path) -> list[Label]:
    with (folder / "truth.tsv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]

    def numbers(cells: list[str]) -> Numbers:
        return set(filter(None, ",".join(cells).split(",")))

    return [Label(Path(row[0]), numbers(row[1:2]), numbers(row[1:])) for row in rows]


def run_ismn(program: Path, files: list[Path]) -> tuple[list[Numbers], float]:
    """Each file's numbers, and the CPU seconds of the whole process."""
    command = [program, "scan", "--jobs=1", "--format=jsonl", "--files-from=-"]
    before = os.times()
    listing = b"\0".join(map(bytes, files))
    output = subprocess.run([*map(str, command)], input=listing, capture_output=True, check=False)
    after = os.times()
    if not output.stdout:
        raise SystemExit(output.stderr.decode())
    found: dict[str, Numbers] = {str(file): set() for file in files}
    for line in output.stdout.splitlines():
        page = json.loads(line)
        found[page["path"]] |= {barcode["ean"] for barcode in page["barcodes"]}
    return [found[str(file)] for file in files], sum(after[2:4]) - sum(before[2:4])


def load_peer(name: str) -> Callable[[Any], list[str]]:
    """A function from a grey Pillow image to its EAN-13s. Only the peer asked for is imported."""
    if name == "zxing-cpp":
        from zxingcpp import BarcodeFormat, read_barcodes

        wanted: Any = BarcodeFormat.EAN13
        return lambda image: [code.text for code in read_barcodes(image, wanted)]
    if name == "zbar":
        from pyzbar.pyzbar import ZBarSymbol, decode

        return lambda image: [str(code.data, "ascii") for code in decode(image, [ZBarSymbol.EAN13])]
    import cv2
    import numpy

    cv2.setNumThreads(1)
    detect = cv2.barcode.BarcodeDetector().detectAndDecodeWithType
    return lambda image: [text for text in detect(numpy.array(image))[1] if len(text) > 11]


def run_peer(name: str, files: list[Path]) -> tuple[list[Numbers], float]:
    """Each file's numbers, and the CPU seconds without the time that imports take."""
    from PIL import Image

    read = load_peer(name)
    found: list[Numbers] = [set() for _ in files]
    started = time.process_time()
    for file, numbers in zip(files, found):
        try:
            with Image.open(file) as image:
                # Lets libjpeg skip the colour, as ismn does.
                image.draft("L", None)
                for page in range(getattr(image, "n_frames", 1)):
                    image.seek(page)
                    numbers |= {text.rjust(13, "0") for text in read(image.convert("L"))}
        except (OSError, ValueError):
            continue  # What a peer cannot open, it has missed.
    return found, time.process_time() - started


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--ismn", type=Path, default=Path("target/release/ismn"))
    peers = ["zxing-cpp", "zbar", "opencv"]
    parser.add_argument("--peers", nargs="*", choices=peers, default=peers)
    options = parser.parse_args()

    print("Each cell is: read / wrong / CPU milliseconds a file.\n")
    print("| set | codes |", " | ".join(["ismn", *options.peers]), "|")
    labels = sorted(read_labels(options.folder), key=lambda label: label.path)
    for name, members in groupby(labels, lambda label: (*label.path.parent.parts, ".")[0]):
        group = list(members)
        files = [options.folder / label.path for label in group]
        runs = [run_ismn(options.ismn, files), *(run_peer(peer, files) for peer in options.peers)]
        cells = [name, str(sum(len(label.required) for label in group))]
        for found, seconds in runs:
            read = sum(len(numbers & label.required) for numbers, label in zip(found, group))
            wrong = sum(len(numbers - label.allowed) for numbers, label in zip(found, group))
            cells.append(f"{read} / {wrong} / {1000 * seconds / len(files):.1f}")
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
