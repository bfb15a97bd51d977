"""Trains the reader of printed lines, and writes src/printed/reader.weights.

The digits of its lines are random, and it sees three characters at a time, so it can learn
neither prefixes nor check digits. src/printed/{strip,network}.rs mirror the sizes here.
"""

import re
import string
import sys
from pathlib import Path
from random import Random

import cv2
import fonts
import lines
import numpy as np
import torch
from fonts import BASELINE, CAPITAL, Face
from numpy.typing import NDArray
from torch import nn
from torch.nn import functional

SEED, STEPS, BATCH = 979, 24_000, 32
WEIGHTS = Path(__file__).resolve().parents[2] / "src" / "printed" / "reader.weights"

# After these come eleven more outputs: which digit lies here, either way up, or none.
ALPHABET = "_0123456789ISMBN- |?"
OUTPUTS = 32
STRIP_ROWS, STRIP_COLUMNS, STRIP_CAPITAL, STRIP_BASELINE = 26, 222, 14, 19
STRETCH, PAPER_WINDOW = 1.1, 9
# Channels out, kernel rows and columns, and stride.
LAYERS = [(16, 4, 4, 2), (32, 4, 4, 2), (96, 5, 3, 1), (96, 1, 3, 1), (64, 1, 3, 1)]
FRAME_CENTRES = np.arange(17, STRIP_COLUMNS - 16, 4)

Sample = tuple[NDArray[np.float32], list[int], NDArray[np.int64]]


def number(random: Random) -> str:
    mark = random.choice(["-", "-", "-", "-", "-", "–", " ", ".", "", " - "])
    groups = [lines.digits(random, random.randint(1, 6)) for _ in range(random.randint(2, 5))]
    # Runs of one digit are where a reader loses count.
    groups = [group[0] * len(group) if random.random() < 0.1 else group for group in groups]
    label = random.choice(["", "", "", "", "M" + mark, "ISMN M" + mark, "ISMN ", "ISBN ", "ISMN: "])
    if random.random() < 0.12:
        # A publisher's mark may end in an M.
        label = random.choice(string.ascii_uppercase) + "M" + mark
    return label + mark.join(groups)


def prose(random: Random) -> str:
    choice = random.random()
    if choice < 0.3:
        return "".join(random.choices(fonts.CHARACTERS + string.ascii_uppercase, k=4))
    text = lines.words(random, 1) + random.choice(["", "", ",", " ·", " ©", " (", " +", " /"])
    return text.upper() if choice < 0.45 else text


def spell(text: str) -> list[int]:
    """What the reader should say: marks between digits are dashes, and other runs one `?`."""
    text = re.sub(r"(?<=[\dM])\.(?=\d)|–", "-", text)
    text = re.sub(r" +", " ", re.sub(f"[^{re.escape(ALPHABET)}]+", "?", text)).strip()
    return [ALPHABET.index(character) for character in text]


def set_sample(
    random: Random, families: list[list[Face]], width: int
) -> tuple[fonts.Grey, list[tuple[str, float, float]]]:
    face = random.choice(random.choice(families))
    if random.random() < 0.25:
        if random.random() < 0.4:
            face = random.choice(families[fonts.TRAINING.index("ocr-b")])
        first, left, right = (lines.digits(random, count) for count in (1, 6, 6))
        text = first + random.choice([" |", "|"]) + f"{left}|{right}|" + random.choice([">", " >"])
        text = text[random.choice([0, 0, 4, 8, 11]) :]
        ink, places = lines.set_line(random, face, text, width, random.uniform(0, 18))
        lines.cover_bars(random, ink)
        return ink, places
    pieces = [random.choice([number, number, prose])(random) for _ in range(random.randint(1, 6))]
    text = random.choice([" ", " ", "   "]).join(pieces)
    spacing = random.choice([0, 0, 0, random.uniform(-2, 6)])
    ink, places = lines.set_line(random, face, text, width, spacing)
    if random.random() < 0.35:
        other = lines.set_line(random, face, lines.words(random, 3) + number(random), width)[0]
        leading = random.randint(52, 70)
        ink[leading:] |= other[:-leading]
        ink[:-leading] |= other[leading:, ::-1]
    elif random.random() < 0.1:
        ink[lines.ABOVE + BASELINE - random.randint(-2, 6) :] = 0
    return ink, places


def darkness(strip: fonts.Grey) -> NDArray[np.float32]:
    """Each pixel against the paper around it, with the darkest at about 1."""
    window = np.ones((PAPER_WINDOW, PAPER_WINDOW), np.uint8)
    paper = cv2.morphologyEx(strip, cv2.MORPH_CLOSE, window).astype(np.float32)
    dark = (paper - strip) / (paper + 1)
    return np.asarray(dark / max(float(np.sort(dark.max(axis=0))[-len(dark[0]) // 10]), 0.1))


def sample(random: Random, families: list[list[Face]], is_upside_down: bool) -> Sample:
    tall = STRIP_CAPITAL / CAPITAL * random.triangular(0.72, 1.3, 1)
    wide = tall * STRETCH * random.uniform(0.88, 1.15)
    ink, places = set_sample(random, families, round(STRIP_COLUMNS / wide))
    if random.random() < 0.15:
        lines.add_rule(random, ink)
    is_under_symbol = any(place[0] == lines.GUARD for place in places)
    if random.random() < (0.55 if is_under_symbol else 0.25):
        lines.add_strokes(random, ink)
    is_bilevel = random.random() < 0.42
    capital = random.uniform(9.5, random.choice([14, 20, 34])) if is_bilevel else 0
    grey = lines.scan(random, ink, capital or random.uniform(7, 19), is_bilevel)
    if capital > 20:
        grey = np.asarray(cv2.resize(grey, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA))
    if not is_bilevel and random.random() < 0.3:
        grey = lines.add_grain(random, grey)
    across, down = ink.shape[1] / grey.shape[1], ink.shape[0] / grey.shape[0]
    slope, slant = random.gauss(0, 0.009), random.gauss(0, 0.04)
    shift = STRIP_BASELINE + random.gauss(0, 1.1) - tall * (lines.ABOVE + BASELINE)
    placing = [
        [wide * across, slant * tall * down, -13 * slant],
        [slope * wide * across, tall * down, shift - slope * STRIP_COLUMNS / 2],
    ]
    size, edge = (STRIP_COLUMNS, STRIP_ROWS), cv2.BORDER_REPLICATE
    strip = darkness(np.asarray(cv2.warpAffine(grey, np.array(placing), size, borderMode=edge)))
    marks = np.full(len(FRAME_CENTRES), 10)
    for character, left, right in places:
        if character.isdigit():
            marks[(FRAME_CENTRES >= left * wide) & (FRAME_CENTRES < right * wide)] = int(character)
    if is_upside_down:
        return np.roll(strip[::-1, ::-1], -1, axis=0), [], marks[::-1]
    return strip, spell("".join(place[0] for place in places)), marks


def network() -> nn.Sequential:
    stack, channels = nn.Sequential(), 1
    for out, rows, columns, stride in LAYERS:
        convolution = nn.Conv2d(channels, out, (rows, columns), stride, bias=False)
        stack.extend(nn.Sequential(convolution, nn.BatchNorm2d(out), nn.ReLU(inplace=True)))
        channels = out
    return stack.append(nn.Conv2d(channels, OUTPUTS, 1))


def save(model: nn.Sequential) -> None:
    """Each layer as its biases and a scale in f32, then i16 by column, row, in and out."""
    layers, packed = list(model.eval()), b""
    for convolution, after in zip(layers, [*layers[1:], None], strict=True):
        if isinstance(convolution, nn.Conv2d):
            if isinstance(after, nn.BatchNorm2d):
                convolution = nn.utils.fuse_conv_bn_eval(convolution, after)
            assert convolution.bias is not None
            weights = convolution.weight.detach().permute(3, 2, 1, 0).numpy()
            scale = np.abs(weights).max() / 32_767
            packed += np.append(convolution.bias.detach().numpy(), scale).astype("<f4").tobytes()
            packed += np.round(weights / scale).astype("<i2").tobytes()
    WEIGHTS.write_bytes(packed)
    model.train()


def main() -> None:
    torch.manual_seed(SEED)
    torch.set_num_threads(1)
    cv2.setNumThreads(1)
    steps = int(sys.argv[1]) if sys.argv[1:] else STEPS
    random, families, model = Random(SEED), fonts.load(fonts.TRAINING), network()
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.03)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 4e-3, steps, pct_start=0.05)
    upright, losses = BATCH * 7 // 8, []
    for step in range(1, steps + 1):
        batch = [sample(random, families, index >= upright) for index in range(BATCH)]
        strips = torch.from_numpy(np.stack([each[0] for each in batch]))[:, None]
        scores = model(strips.contiguous(memory_format=torch.channels_last))[:, :, 0]
        texts = [each[1] for each in batch[:upright]]
        reading = functional.ctc_loss(
            scores[:upright, : len(ALPHABET)].permute(2, 0, 1).log_softmax(2),
            torch.tensor([index for text in texts for index in text]),
            torch.full([upright], len(FRAME_CENTRES)),
            torch.tensor([len(text) for text in texts]),
            reduction="sum",
            zero_infinity=True,
        ) / (upright * 15)
        marks = torch.from_numpy(np.stack([each[2] for each in batch]))
        finding = functional.cross_entropy(scores[:, len(ALPHABET) : len(ALPHABET) + 11], marks)
        optimiser.zero_grad()
        torch.autograd.backward(reading + 0.5 * finding)
        nn.utils.clip_grad_norm_(model.parameters(), 2)
        optimiser.step()
        schedule.step()
        losses.append((reading.item(), finding.item()))
        if step % 500 == 0 or step == steps:
            print(f"step {step}: losses {np.mean(losses[-500:], axis=0).round(4)}", flush=True)
            save(model)


if __name__ == "__main__":
    main()
