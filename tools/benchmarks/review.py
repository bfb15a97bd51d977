#!/usr/bin/env python3
"""Times `ismn review` on 5,000 scores, of which one in ten is open. Linux only."""

import argparse
import json
import os
import re
import shutil
import subprocess
import tempfile
import time
import urllib.request
from pathlib import Path

OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def peak_megabytes(process: int) -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())[0]) / 1024


def run(program: Path, folder: Path) -> tuple[float, float, float]:
    """The seconds until the first card's picture and until all is read, and the peak megabytes."""
    command = [str(program), "review", f"{folder}/box", "--per-folder", "--port=0", "--no-open"]
    env = os.environ | {"XDG_CACHE_HOME": f"{folder}/cache"}
    start, first = time.perf_counter(), 0.0
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=env) as process:
        try:
            assert process.stdout
            api = process.stdout.readline().strip() + "api"
            while True:
                asked = time.perf_counter()
                summary = json.load(OPENER.open(f"{api}/summary"))
                # The page pauses for as long.
                pause = min(2, max(0.3, 40 * (time.perf_counter() - asked)))
                names = [name for name, how, *_ in summary["scores"] if how == "open"]
                if names and not first:
                    OPENER.open(f"{api}/score?name={names[0]}").read()
                    OPENER.open(f"{api}/picture?file={names[0]}/1.jpg&page=1&finding=0").read()
                    first = time.perf_counter() - start
                if not summary["is_reading"]:
                    break
                time.sleep(pause)
            return first, time.perf_counter() - start, peak_megabytes(process.pid)
        finally:
            process.kill()


def first_thumbnails(program: Path, pdf: Path, folder: Path) -> tuple[float, float]:
    """The seconds until six pages of a long PDF are shown, and the peak megabytes once it is read."""
    (folder / "long").mkdir()
    shutil.copy(pdf, folder / "long/all.pdf")
    command = [str(program), "review", f"{folder}/long", "--port=0", "--no-open"]
    env = os.environ | {"XDG_CACHE_HOME": f"{folder}/cache"}
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=env) as process:
        try:
            assert process.stdout
            api = process.stdout.readline().strip() + "api"
            while not json.load(OPENER.open(f"{api}/summary"))["piles"]:
                time.sleep(0.05)
            for page in range(1, 7):
                OPENER.open(f"{api}/picture?file=all.pdf&page={page}&small=true").read()
            shown = time.perf_counter() - start
            while json.load(OPENER.open(f"{api}/summary"))["is_reading"]:
                time.sleep(0.3)
            return shown, peak_megabytes(process.pid)
        finally:
            process.kill()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ismn", type=Path, default=Path("target/quick/ismn"))
    parser.add_argument("--pdf", type=Path, help="time this long PDF's thumbnails instead")
    arguments = parser.parse_args()
    program = arguments.ismn
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if arguments.pdf:
            shown, memory = first_thumbnails(program, arguments.pdf, folder)
            print(f"Six thumbnails after {shown:.1f} s; {memory:.0f} MB")
            return
        for score in range(5000):
            cover = Path("testdata/covers", "torn.jpg" if score % 10 == 9 else "back.jpg")
            (folder / f"box/{score}").mkdir(parents=True)
            # Equal files would be read only once.
            (folder / f"box/{score}/1.jpg").write_bytes(cover.read_bytes() + b"%d" % score)
        print("| Run | First card, s | All read, s | Memory, MB |\n|---|---|---|---|")
        for turn in ["First", "Second"]:
            first, whole, memory = run(program, folder)
            print(f"| {turn} | {first:.1f} | {whole:.1f} | {memory:.0f} |")


if __name__ == "__main__":
    main()
