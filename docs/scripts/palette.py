"""Smaller pictures for the repository."""

import io

from PIL import Image


def shrink(png: bytes) -> bytes:
    """The picture in 256 colours, at about a third of the size."""
    smaller = io.BytesIO()
    image = Image.open(io.BytesIO(png)).convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(smaller, "png", optimize=True)
    return smaller.getvalue()
