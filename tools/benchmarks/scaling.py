#!/usr/bin/env python3
"""Shows how time and memory grow with jobs, files, pages, pixels and lines, as ratios.

Needs Pillow and GNU time. PAGE is a scan to make the inputs from.
"""

import argparse
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

REPEATS = 3


@dataclass
class Cost:
    seconds: float
    megabytes: float


def measure(program: Path, *arguments: str | Path) -> Cost:
    """The least time and memory of a few runs."""
    runs = []
    for _ in range(REPEATS):
        command = ["/usr/bin/time", "-f", "%e %M", program, *arguments]
        done = subprocess.run(
            [*map(str, command)], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True
        )
        runs.append([float(figure) for figure in done.stderr.splitlines()[-1].split()])
    return Cost(min(run[0] for run in runs), min(run[1] for run in runs) / 1024)


def compare(name: str, small: Cost, large: Cost) -> None:
    seconds = f"{large.seconds / small.seconds:.2f} ({small.seconds} s, {large.seconds} s)"
    sizes = f"({small.megabytes:.0f} MB, {large.megabytes:.0f} MB)"
    print(f"| {name} | {seconds} | {large.megabytes / small.megabytes:.2f} {sizes} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", type=Path, metavar="PAGE")
    parser.add_argument("--ismn", type=Path, default=Path("target/quick/ismn"))
    options = parser.parse_args()
    page = Image.open(options.page).convert("RGB")

    with tempfile.TemporaryDirectory() as name:
        work = Path(name)

        def scan(target: str, jobs: int) -> Cost:
            return measure(options.ismn, "scan", f"--jobs={jobs}", work / target)

        def folder(name: str, picture: Image.Image, count: int) -> None:
            (work / name).mkdir()
            picture.save(work / name / "0.jpg")
            for copy in range(1, count):
                (work / name / f"{copy}.jpg").hardlink_to(work / name / "0.jpg")

        folder("100", page, 100)
        folder("1000", page, 1000)
        folder("large", page.resize((int(page.width * 3.163), int(page.height * 3.163))), 20)
        folder("small", page, 20)
        for count in (20, 200):
            rest = [page] * (count - 1)
            page.save(work / f"{count}.pdf", save_all=True, append_images=rest, resolution=300)
        for count in (100_000, 1_000_000):
            (work / f"{count}.txt").write_text("979-0-2600-0043-8\nM345246805\n" * (count // 2))

        print("| from, to | time | peak memory |")
        folder_cost, pdf_cost = scan("100", 2), scan("200.pdf", 2)
        compare("2 jobs, 1 job: 100 files", folder_cost, scan("100", 1))
        compare("2 jobs, 1 job: a PDF of 200 pages", pdf_cost, scan("200.pdf", 1))
        compare("100 files, 1,000 files", folder_cost, scan("1000", 2))
        compare("20 pages, 200 pages", scan("20.pdf", 2), pdf_cost)
        compare("a page, ten times its pixels", scan("small", 1), scan("large", 1))
        lists = [measure(options.ismn, "check", "--file", work / f"{n}.txt") for n in (10**5, 10**6)]
        compare("`check`: 100,000 lines, a million", *lists)


if __name__ == "__main__":
    main()
