"""Prints the EAN-13s that another library reads in each file of a NUL-separated list."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import pypdfium2
from PIL import Image, ImageSequence

PDF_DPI = 300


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


def pages(path: str) -> Iterator[Any]:
    if path.lower().endswith(".pdf"):
        for page in pypdfium2.PdfDocument(path):
            yield page.render(scale=PDF_DPI / 72, grayscale=True).to_pil()
        return
    with Image.open(path) as image:
        # Lets libjpeg skip the colour, as ismn does.
        image.draft("L", image.size)
        yield from ImageSequence.Iterator(image)


def main() -> None:
    read = load_peer(sys.argv[1])
    for name in filter(None, sys.stdin.buffer.read().split(b"\0")):
        numbers = []
        # What a peer cannot open, it has missed.
        with suppress(Exception):
            for page in pages(os.fsdecode(name)):
                numbers += [text.rjust(13, "0") for text in read(page.convert("L"))]
        print(json.dumps(numbers))


if __name__ == "__main__":
    main()
