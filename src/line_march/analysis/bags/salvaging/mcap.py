"""Read an MCAP file front to back, for files that rosbags refuses.

A killed recorder leaves no index, and its last chunk half written. Libraries drop that chunk,
which in a short recording is everything; this keeps each whole message of it.
The format: https://mcap.dev/spec
"""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from line_march.analysis.bags.reading.compression import BrokenStreamError, decompressed
from line_march.analysis.bags.reading.locating import MCAP

_FOOTER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK, _DATA_END = 0x02, 0x03, 0x04, 0x05, 0x06, 0x0F
_RECORD = struct.Struct("<BQ")
_MESSAGE_HEAD = struct.Struct("<HIQQ")
_CHUNK_HEAD = struct.Struct("<QQQI")


class McapSalvage:
    """Iterates over topic, type, receive time in nanoseconds and data; then `damage` is set."""

    def __init__(self, path: Path) -> None:
        """Take the file to read."""
        self.damage: str | None = None
        self._path = path
        self._types: dict[int, str] = {}
        self._channels: dict[int, tuple[str, str]] = {}

    def __iter__(self) -> Iterator[tuple[str, str, int, bytes]]:
        """Yield every message that is whole."""
        with self._path.open("rb") as file:
            file.seek(len(MCAP))
            for kind, body, whole in _records(file, self._path.stat().st_size):
                if kind in (_DATA_END, _FOOTER):
                    return
                try:
                    if kind == _CHUNK:
                        yield from self._chunk(body, whole)
                    elif whole:
                        yield from self._record(kind, body)
                except struct.error:
                    self.damage = "is damaged"
        self.damage = "is cut short"

    def _chunk(self, body: bytes, whole: bool) -> Iterator[tuple[str, str, int, bytes]]:
        _, _, _, checksum = _CHUNK_HEAD.unpack_from(body)
        method, start = _text(body, _CHUNK_HEAD.size)
        (size,) = struct.unpack_from("<Q", body, start)
        content = body[start + 8 : start + 8 + size]
        if method:
            pieces = []
            try:
                for piece in decompressed(BytesIO(content), method):
                    pieces.append(piece)
            except BrokenStreamError:
                self.damage = "is damaged"
            content = b"".join(pieces)
        trusted = not (whole and checksum and zlib.crc32(content) != checksum)
        for kind, record, record_whole in _records(BytesIO(content), len(content)):
            # Later chunks need the channels that a damaged one declares.
            if record_whole and (trusted or kind != _MESSAGE):
                yield from self._record(kind, record)
            else:
                self.damage = "is damaged"

    def _record(self, kind: int, body: bytes) -> Iterator[tuple[str, str, int, bytes]]:
        if kind == _MESSAGE:
            channel, _, received, _ = _MESSAGE_HEAD.unpack_from(body)
            if channel in self._channels:
                yield *self._channels[channel], received, body[_MESSAGE_HEAD.size :]
            else:
                self.damage = "is damaged"
        elif kind == _SCHEMA:
            (schema,) = struct.unpack_from("<H", body)
            self._types[schema] = _text(body, 2)[0]
        elif kind == _CHANNEL:
            channel, schema = struct.unpack_from("<HH", body)
            self._channels[channel] = _text(body, 4)[0], self._types.get(schema, "")
        elif kind == 0:
            self.damage = "is damaged"


def _records(source: BinaryIO, end: int) -> Iterator[tuple[int, bytes, bool]]:
    """Yield kind, body and whether the body is whole."""
    while len(head := source.read(_RECORD.size)) == _RECORD.size:
        kind, size = _RECORD.unpack(head)
        if kind == 0:
            # No record is of kind zero: these are the blank blocks that a power cut leaves.
            yield kind, b"", False
            return
        body = source.read(min(size, end - source.tell()))
        yield kind, body, len(body) == size


def _text(body: bytes, start: int) -> tuple[str, int]:
    (size,) = struct.unpack_from("<I", body, start)
    end = start + 4 + size
    return body[start + 4 : end].decode(errors="replace"), end
