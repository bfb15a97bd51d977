"""Debian's free fonts as small pictures of glyphs, fetched without installing them."""

# ruff: noqa: SIM905

import string
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

Grey: TypeAlias = NDArray[np.uint8]

FOLDER = Path(__file__).resolve().parents[2] / "target" / "fonts"
# Each package is drawn from equally often, so the usual book faces are named more than once.
TRAINING = """
    urw-base35 urw-base35 urw-base35 texgyre texgyre texgyre liberation2 liberation2 dejavu-core
    dejavu-extra lmodern cmu freefont-ttf ebgaramond linuxlibertine linuxlibertine ocr-b ocr-b
    lato open-sans roboto-unhinted crosextra-caladea crosextra-carlito paratype sil-charis
    oldstandard vollkorn cabin inconsolata adf-baskervald adf-gillius adf-accanthis
    adf-universalis adf-berenis lindenhill fanwood league-spartan inter hack
""".split()
# For the benchmark alone.
UNSEEN = """
    cardo clear-sans go karla quattrocento sil-gentiumplus roboto-slab courier-prime
    century-catalogue gfs-didot cantarell sil-andika
""".split()
# Faces that are not text, or that no one sets small print in.
ODD = """
    d050000l standardsymbols z003 chorus math initials keyboard _k _i. hairline thin black
    ocrbe ocrbf ocrbs ocrbx outline dunh unsl cmunui cmunci cmunv
""".split()

CHARACTERS = string.ascii_letters + string.digits + " -–.,:;/()+©·&>éüÉÜ"
# The glyphs' pictures: their height, the height of a capital, and the baseline.
ROWS, CAPITAL, BASELINE = 64, 36, 46
OVERHANG = 10


@dataclass
class Glyph:
    """Ink is 255. The pen stands OVERHANG columns into the picture."""

    ink: Grey
    advance: float


Face = dict[str, Glyph]


def fetch(package: str) -> list[Path]:
    folder = FOLDER / package
    if not (folder / "usr").exists():
        folder.mkdir(parents=True, exist_ok=True)
        download = ["apt-get", "download", "-qq", f"fonts-{package}"]
        subprocess.run(download, cwd=folder, check=True, capture_output=True)
        subprocess.run(["dpkg", "-x", next(folder.glob("*.deb")), folder], check=True)
    files = (path for path in folder.rglob("*.[ot]tf") if not path.is_symlink())
    return sorted(path for path in files if not any(odd in path.name.lower() for odd in ODD))


def has_letters(path: Path) -> bool:
    return bool(ImageFont.truetype(path, 100).getbbox("H", anchor="ls")[1] < -40)


def draw_face(path: Path, figures: str) -> Face:
    size = 100 * CAPITAL / -ImageFont.truetype(path, 100).getbbox("H", anchor="ls")[1]
    font, face = ImageFont.truetype(path, size), {}
    for character in CHARACTERS:
        advance = font.getlength(character, features=[figures])
        picture = Image.new("L", (int(advance) + 2 * OVERHANG, ROWS))
        pen = ImageDraw.Draw(picture)
        pen.text((OVERHANG, BASELINE), character, 255, font, "ls", features=[figures])
        face[character] = Glyph(np.asarray(picture), advance)
    return face


def load(packages: list[str]) -> list[list[Face]]:
    """Each package's faces, with lining figures and with any old-style ones."""
    drawn: dict[str, list[Face]] = {}
    for package in dict.fromkeys(packages):
        faces = drawn[package] = []
        for path in filter(has_letters, fetch(package)):
            lining, old_style = draw_face(path, "lnum"), draw_face(path, "onum")
            if np.array_equal(lining["3"].ink, lining["8"].ink):
                continue
            is_plain = not any(word in path.name.lower() for word in ("ital", "obli", "bold"))
            faces += [lining] * (3 if is_plain else 1)
            if not np.array_equal(lining["3"].ink, old_style["3"].ink):
                faces += [old_style] * (2 if is_plain else 1)
    return [drawn[package] for package in packages]
