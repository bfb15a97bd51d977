"""Prints the licences of all that a build contains: licences.py TARGET FEATURES [FILE...]"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

LICENCE_NAME = re.compile(r"(?i)licen[cs]e|copying|copyright|notice")
NOT_LICENCES = (".rs", ".py", ".sh", ".toml", ".yml")
PREFACE = """ismn contains Rust's standard library (MIT or Apache-2.0) and the crates below. SQLite,
where one of them brings it, is in the public domain. A crate that comes without a text of its own
is under the usual text of the licence that it names.
"""


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments], check=True, stdout=subprocess.PIPE).stdout.decode()


def main() -> None:
    target, features, *files = sys.argv[1:]
    options = ["--locked", "--no-default-features", "--features", features]
    tree = cargo("tree", *options, "--target", target, "--edges=normal", "--prefix=none")
    used = {tuple(line.split()[:2]) for line in tree.splitlines()[1:]}
    metadata = cargo("metadata", *options, "--filter-platform", target, "--format-version=1")
    owners: dict[str, list[str]] = defaultdict(list)
    print(PREFACE)
    for crate in json.loads(metadata)["packages"]:
        name = f"{crate['name']} {crate['version']}"
        if (crate["name"], f"v{crate['version']}") not in used:
            continue
        print(f"{name}: {crate['license']}; {', '.join(crate['authors']) or crate['repository']}")
        for path in sorted(Path(crate["manifest_path"]).parent.rglob("*")):
            if (
                LICENCE_NAME.search(path.name)
                and path.is_file()
                and path.suffix not in NOT_LICENCES
            ):
                owners[path.read_text("utf-8", "replace").strip()].append(name)
    for file in map(Path, files):
        owners[file.read_text("utf-8").strip()].append(f"the C runtime, from {file.parent.name}")
    for text, names in owners.items():
        print(f"\n{'=' * 78}\n{', '.join(dict.fromkeys(names))}\n\n{text}")


if __name__ == "__main__":
    main()
