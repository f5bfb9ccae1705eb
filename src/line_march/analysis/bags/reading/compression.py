"""Decompress as far as the data is whole."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import BinaryIO

from lz4.frame import LZ4FrameDecompressor

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

_READ_SIZE = 1 << 14


class BrokenStreamError(Exception):
    """Compressed data ended early or is damaged; all before that has been yielded."""


def decompressed(source: BinaryIO, method: str = "zstd") -> Iterator[bytes]:
    """Yield the contents of a zstd or lz4 stream piece by piece."""
    if method not in ("zstd", "lz4"):
        raise BrokenStreamError(f"unknown compression {method!r}")
    decompressor = None
    waiting = b""
    while piece := waiting or source.read(_READ_SIZE):
        if decompressor is None:
            decompressor = zstd.ZstdDecompressor() if method == "zstd" else LZ4FrameDecompressor()
        try:
            yield decompressor.decompress(piece)
        except (zstd.ZstdError, RuntimeError) as error:
            raise BrokenStreamError(str(error)) from error
        waiting = b""
        if decompressor.eof:
            waiting, decompressor = decompressor.unused_data or b"", None
    if decompressor is not None:
        raise BrokenStreamError("the data ends early")
