#!/usr/bin/env python3
"""Times the desk with an empty log, and with 100,000 copies and 50,000 order lines."""

import argparse
import json
import statistics
import subprocess
import tempfile
import threading
import time
import urllib.request
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any


def ismn(item: int) -> str:
    digits = f"9790{item:08}"
    total = sum(int(digit) * (3 if place % 2 else 1) for place, digit in enumerate(digits))
    return f"{digits}{-total % 10}"


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


class Desk:
    def __init__(self, address: str) -> None:
        self.address = address
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def ask(self, route: str, body: bytes | None = None) -> bytes:
        headers = {"Content-Type": "application/json"}
        request = urllib.request.Request(f"{self.address}api/{route}", body, headers)
        with self.opener.open(request) as reply:
            return bytes(reply.read())

    def add_list(self, purpose: str, items: range, copies: int) -> None:
        rows = "".join(f"{ismn(item)},Sonata {item},{copies}\n" for item in items)
        wishes = json.dumps({"purpose": purpose, "name": "list", "confirmed": True})
        self.ask("lists", f"{wishes}\nISMN,Title,Quantity\n{rows}".encode())

    def key(self, keys: str, lot: int = 0) -> Any:
        """Does what the page does for a scan, with its refresh."""
        body = json.dumps({"number": keys, "keyed": True, "lot": lot}).encode()
        lot = json.loads(self.ask("entries", body))["lot"]["lot"]
        for route in ["overview", "titles?limit=50", f"lots/{lot}"]:
            self.ask(route)
        return lot


def measure(desk: Desk, first: int) -> dict[str, float]:
    scans = [seconds(partial(desk.key, ismn(item))) for item in range(first, first + 30)]
    times = {"a scan and its refresh": statistics.median(scans)}
    times["a set of 999"] = seconds(partial(desk.key, "x999", desk.key(ismn(first))))
    export = threading.Thread(target=desk.ask, args=["export?format=xlsx"])
    export.start()
    scans = [seconds(partial(desk.key, ismn(first + 1)))]
    while export.is_alive():
        scans.append(seconds(partial(desk.key, ismn(first + 1))))
    times["the slowest scan during an export"] = max(scans)
    return times


def export_times(program: Path, folder: Path) -> None:
    for copies in [2500, 10_000]:
        log, rows = folder / f"{copies}.db", folder / "list.csv"
        rows.write_text("ISMN,Quantity\n" + f"{ismn(1)},500\n" * (copies // 500))
        subprocess.run([program, "import", rows, "--db", log], capture_output=True, check=True)
        command = [str(program), "export", "--db", str(log), "--format=marc", "--library=MUS"]
        taken = seconds(partial(subprocess.run, command, capture_output=True, check=True))
        print(f"| MARC for {copies} copies of one title | {taken * 1000:.0f} | | |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ismn", type=Path, default=Path("target/quick/ismn"))
    program = parser.parse_args().ismn
    with tempfile.TemporaryDirectory() as folder:
        command = [program, "desk", "--db", f"{folder}/log.db", "--port", "0", "--no-open"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                assert process.stdout
                desk = Desk(process.stdout.readline().strip())
                empty = measure(desk, 900_000)
                desk.add_list("copies", range(10_000), 10)
                for start in range(100_000, 150_000, 5000):
                    desk.add_list("order", range(start, start + 5000), 2)
                full = measure(desk, 120_000)
            finally:
                process.kill()
        print("| Milliseconds | Empty log | Full log | Ratio |\n|---|---|---|---|")
        for name, taken in full.items():
            small = empty[name]
            print(f"| {name} | {small * 1000:.0f} | {taken * 1000:.0f} | {taken / small:.1f} |")
        export_times(program, Path(folder))


if __name__ == "__main__":
    main()
