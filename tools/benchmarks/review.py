#!/usr/bin/env python3
"""Times `ismn review` on 5,000 scores, of which one in ten is open. Linux only."""

import argparse
import json
import os
import re
import subprocess
import tempfile
import time
import urllib.request
from pathlib import Path

OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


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
                summary = json.load(OPENER.open(f"{api}/summary"))
                names = [name for name, how in summary["scores"] if how == "open"]
                if names and not first:
                    OPENER.open(f"{api}/score?name={names[0]}").read()
                    OPENER.open(f"{api}/picture?file={names[0]}/1.jpg&page=1&sight=0").read()
                    first = time.perf_counter() - start
                if not summary["is_reading"]:
                    break
                time.sleep(0.3)
            peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
            return first, time.perf_counter() - start, int(peak[0]) / 1024
        finally:
            process.kill()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ismn", type=Path, default=Path("target/quick/ismn"))
    program = parser.parse_args().ismn
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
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
