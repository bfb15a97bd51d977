"""Sets a line of type, and spoils it as printing and scanning do."""

# ruff: noqa: SIM905

import io
from random import Random

import cv2
import numpy as np
from fonts import BASELINE, CAPITAL, OVERHANG, ROWS, Face, Grey
from PIL import Image

# Stands for the ends of two guard bars, which reach down between the digits under a symbol.
GUARD = "|"
# Room above and below the line, for its neighbours.
ABOVE = 12
MARGIN = 48

WORDS = """
    all rights reserved printed in Germany Edition Verlag Musik Music Score Partitur Stimmen parts
    Copyright by London Paris Mainz Leipzig Milano Wien Boston Tel. Fax No. Nr. op. Ltd GmbH Inc.
    any unauthorised reproduction is prohibited law tous droits réservés Printed on Bestell-Nr.
    Sonata Allegro BWV KV ISSN EAN Illinois Solo Oboe Zoo million Bibliothek für www. und the of
""".split()


def digits(random: Random, count: int) -> str:
    return "".join(random.choices("0123456789", k=count))


def words(random: Random, count: int) -> str:
    return " ".join(random.choices(WORDS, k=count))


def set_line(
    random: Random, face: Face, text: str, width: int | None = None, spacing: float = 0
) -> tuple[Grey, list[tuple[str, float, float]]]:
    """The ink of as much text as fits, and each character with its left and right."""
    places: list[tuple[str, float, float]] = []
    pen = MARGIN + random.random() * (40 if width else 1)
    for character in text:
        advance = 0.5 * CAPITAL if character == GUARD else face[character].advance
        if width and pen + advance > width - MARGIN:
            break
        places.append((character, pen, pen + advance))
        pen += advance + (0.3 * spacing if character == GUARD else spacing)
    ink = np.zeros((ROWS + 2 * ABOVE, width or int(pen) + MARGIN), np.uint8)
    bar, end = random.randint(3, 6), ABOVE + BASELINE - random.randint(-6, 22)
    for character, left, _ in places:
        x = round(left)
        if character == GUARD:
            ink[:end, x : x + bar] = ink[:end, x + 8 : x + 8 + bar] = 255
        elif character != " ":
            glyph = face[character].ink
            room = ink[ABOVE : ABOVE + ROWS, x - OVERHANG : x - OVERHANG + glyph.shape[1]]
            np.maximum(room, glyph, out=room)
    return ink, places


def cover_bars(random: Random, ink: Grey) -> None:
    """A label over a symbol leaves the ends of its bars, or hides the tops of its digits."""
    top = ABOVE + BASELINE - CAPITAL
    bars = np.repeat(random.choices([0, 255], k=ink.shape[1] // 5 + 1), 5)[: ink.shape[1]]
    ink[: top - random.randint(2, 9)] = bars
    left, right = (top + random.randint(-20, 7) for _ in range(2))
    label = np.array([[0, 0], [ink.shape[1], 0], [ink.shape[1], right], [0, left]])
    cv2.fillConvexPoly(ink, label, (0,))


def add_rule(random: Random, ink: Grey) -> None:
    """A frame, or the edge of a label or of the cover, close above or below the line."""
    side, edge = random.choice([(1, ABOVE + BASELINE), (-1, ABOVE + BASELINE - CAPITAL)])
    thickness = random.choice([1, 2, 4, 8, 24])
    left, right = (edge + side * (random.randint(-1, 14) + thickness // 2) for _ in range(2))
    rule = np.zeros_like(ink)
    cv2.line(rule, (0, left), (ink.shape[1], right), (random.randint(90, 255),), thickness)
    np.maximum(ink, rule, out=ink)


def add_strokes(random: Random, ink: Grey) -> None:
    """A pen that strikes out a symbol runs on into its text, and a dead nozzle leaves a gap."""
    rows, columns = ink.shape
    is_pen = random.random() < 0.85
    for _ in range(random.randint(1, 3)):
        x, lean = random.randrange(columns), random.gauss(0, random.choice([4, 8, 40]))
        stop = ABOVE + BASELINE - random.randint(-4, CAPITAL + 4)
        top, bottom = random.choice([(0, rows), (0, rows), (0, stop), (stop, rows)])
        ends = [(round(x + lean * y / rows), y) for y in (top, bottom)]
        thickness = round(random.triangular(2, 20, 6)) if is_pen else random.randint(1, 5)
        stroke = np.zeros_like(ink)
        cv2.line(stroke, ends[0], ends[1], (random.randint(200, 255),), thickness, cv2.LINE_AA)
        if is_pen:
            np.maximum(ink, stroke, out=ink)
        else:
            ink[stroke > 100] = 0


def add_grain(random: Random, grey: Grey) -> Grey:
    """Embossed or cloth covers, under a slanting light."""
    noise = np.empty(grey.shape, np.float32)
    cv2.randn(noise, np.zeros(1), np.ones(1))
    sizes = [random.uniform(0.5, 1.8) for _ in range(2)]
    grain = cv2.GaussianBlur(noise, (0, 0), sizes[0], sigmaY=sizes[1])
    depth = random.uniform(0.02, 0.13) / float(grain.std())
    return np.asarray(np.clip(0.8 * grey * (1 + depth * grain), 0, 255), np.uint8)


def scan(random: Random, ink: Grey, capital: float, is_bilevel: bool) -> Grey:
    """The ink on paper, as a scanner sees it when a capital is so many pixels high."""
    cv2.setRNGSeed(random.getrandbits(31))
    spread = random.choice([0, 0, 0, 0, 2, 2, 3])
    if spread:
        ink = np.asarray(cv2.dilate(ink, np.ones((spread, spread), np.uint8)))
    scale = capital / CAPITAL
    size = (round(ink.shape[1] * scale), round(ink.shape[0] * scale))
    dark = cv2.resize(ink, size, interpolation=cv2.INTER_AREA).astype(np.float32)
    blur = random.uniform(0.2, 0.4 + 0.055 * min(capital, 22))
    dark = np.asarray(cv2.GaussianBlur(dark, (0, 0), blur * (0.8 if is_bilevel else 1)))
    noise = np.empty_like(dark)
    cv2.randn(noise, np.zeros(1), np.array([random.uniform(0, 14)]))
    if is_bilevel:
        cut = random.uniform(0.3, 0.68) * float(dark.max())
        return np.where(dark + noise > cut, 0, 255).astype(np.uint8)
    paper, depth = random.uniform(130, 255), random.uniform(0.55, 1)
    grey = paper * (1 - (dark + 0.7 * noise) * (depth / 255))
    picture = Image.fromarray(np.clip(grey, 0, 255).astype(np.uint8))
    if random.random() < 0.5:
        packed = io.BytesIO()
        picture.save(packed, "JPEG", quality=random.randint(35, 90))
        return np.asarray(Image.open(packed))
    return np.asarray(picture)
