"""From a map's image file to the shade of each pixel."""

from __future__ import annotations

import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple

import numpy as np

from line_march.scenario.problem import Problem

if TYPE_CHECKING:
    from numpy.typing import NDArray

MAX_PIXELS = 8_000 * 8_000

_FORMATS = ("PNG", "PPM", "BMP", "JPEG", "GIF", "TIFF")
_GAP = rb"(?:\s|#[^\r\n]*[\r\n])+"
_PGM_HEADER = re.compile(rb"P([25])" + (_GAP + rb"(\d{1,9})") * 3 + rb"\s")
_PGM_HEADER_BYTES = 2**16
_PGM_TEXT_BYTES_A_PIXEL = 8
_BYTE, _TWO_BYTES = 255, 65_535


class Shades(NamedTuple):
    """An image's pixels, with the top row first."""

    levels: NDArray[Any]
    """Whole numbers from 0 for black to `white`."""
    white: int
    opaque: NDArray[np.bool_] | None = None


def read_shades(path: Path) -> Shades:
    """Read an image, or raise a `Problem` that says what is wrong with it."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise Problem(f"{path} cannot be read: {error.strerror}", "image") from None
    with file:
        start = file.read(_PGM_HEADER_BYTES)
        if start.startswith(b"version https://git-lfs"):
            raise Problem(f"{path} only points to the image; run 'git lfs pull'", "image")
        header = _PGM_HEADER.match(start)
        try:
            return _read_pgm(file, header) if header else _read_with_pillow(file)
        except (OSError, ValueError, SyntaxError, EOFError):
            raise Problem(
                f"{path} is damaged, cut short or not an image; copy it again, or save it as "
                "PGM or PNG",
                "image",
            ) from None


def _read_pgm(file: BinaryIO, header: re.Match[bytes]) -> Shades:
    """The Pillow of Humble reads neither PGM as text nor a white other than 255."""
    form, width, height, white = map(int, header.groups())
    _check_pixels(width, height)
    count = width * height
    if not count or not 0 < white <= _TWO_BYTES:
        raise ValueError("not a PGM header")
    file.seek(header.end())
    levels: NDArray[Any]
    if form == 5:
        kind = np.dtype("u1" if white <= _BYTE else ">u2")
        levels = np.frombuffer(file.read(count * kind.itemsize), kind)
    else:
        text = re.sub(rb"#[^\r\n]*", b"", file.read(count * _PGM_TEXT_BYTES_A_PIXEL + 2**16))
        if re.search(rb"[^\d\s]|\d{6}", text) or not text.strip():
            raise ValueError("not a list of shades")
        levels = np.fromstring(text, np.int32, sep=" ")
    if levels.max() > white:
        raise ValueError("a shade is brighter than white")
    return Shades(levels.reshape(height, width), white)


def _read_with_pillow(file: BinaryIO) -> Shades:
    from PIL import Image

    Image.init()
    file.seek(0)
    try:
        with warnings.catch_warnings():
            # Our own limit is lower, and has a clearer message.
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            image = Image.open(file, formats=_FORMATS)
    except Image.DecompressionBombError:
        raise _too_large("far too many") from None
    _check_pixels(*image.size)
    image.load()
    if image.mode.startswith("I"):
        return Shades(np.asarray(image).clip(0, _TWO_BYTES), _TWO_BYTES)
    if image.mode == "L" and "transparency" not in image.info:
        return Shades(np.asarray(image), _BYTE)
    red, green, blue, alpha = (np.asarray(band) for band in image.convert("RGBA").split())
    return Shades(red.astype(np.uint16) + green + blue, 3 * _BYTE, alpha == _BYTE)


def _check_pixels(width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise _too_large(f"{width:,} x {height:,}")


def _too_large(size: str) -> Problem:
    return Problem(
        f"the image has {size} pixels, and the limit is {MAX_PIXELS:,} in all; crop it, or save "
        "it at a coarser resolution",
        "image",
    )
