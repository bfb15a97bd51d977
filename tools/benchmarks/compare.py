#!/usr/bin/env python3
"""Compares ismn with zxing-cpp, ZBar and OpenCV on a labelled folder, each on one thread.

The folder has a truth.tsv: a header line, then a line for each file with its path, the numbers
that must be read, and the numbers that may be. Numbers are separated by commas; any other number
is wrong. Results are grouped by the first folder of each path.

The peers need `pip install pillow pypdfium2 zxing-cpp pyzbar opencv-python-headless`, and ZBar.
"""

import argparse
import csv
import json
import resource
import subprocess
import sys
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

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


def timed(command: list[str], files: list[Path]) -> tuple[list[bytes], float]:
    """What a program prints for a list of files, and its user and system time."""
    before, listing = resource.getrusage(resource.RUSAGE_CHILDREN), b"\0".join(map(bytes, files))
    output = subprocess.run(command, input=listing, capture_output=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if output.returncode and not output.stdout:
        raise SystemExit(output.stderr.decode())
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return output.stdout.splitlines(), seconds


def run_ismn(program: Path, files: list[Path]) -> tuple[list[Numbers], float]:
    """Each file's numbers, and the CPU seconds of the whole process."""
    command = [str(program), "scan", "--jobs=1", "--format=jsonl", "--files-from=-"]
    lines, seconds = timed(command, files)
    found: dict[str, Numbers] = {str(file): set() for file in files}
    for line in lines:
        page = json.loads(line)
        found[page["path"]] |= {barcode["ean"] for barcode in page["barcodes"]}
    return [found[str(file)] for file in files], seconds


def run_peer(name: str, files: list[Path]) -> tuple[list[Numbers], float]:
    """Each file's numbers, and the CPU seconds of a fresh process less those of an idle one.

    A process that has held a large page keeps its memory, and would be spared the page faults
    that ismn is charged for.
    """
    command = [sys.executable, str(Path(__file__).with_name("peer.py")), name]
    (_, start_up), (lines, seconds) = timed(command, []), timed(command, files)
    if len(lines) != len(files):
        raise SystemExit(f"{name} stopped at {files[len(lines)]}")
    return [set(json.loads(line)) for line in lines], seconds - start_up


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--ismn", type=Path, default=Path("target/quick/ismn"))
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
