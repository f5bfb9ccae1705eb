"""Read a rosbag2 database page by page, for files that SQLite refuses.

SQLite reaches rows through a tree whose upper pages are written late, so a cut can hide rows
that are still there. This reads the leaves directly and knows rows by their shape.
The format: https://www.sqlite.org/fileformat2.html
"""

from __future__ import annotations

import os
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Union

_Value = Union[int, str, bytes, None]
_FILE_HEADER = 100
_TABLE_LEAF = 0x0D
_INTEGER_SIZES = {1: 1, 2: 2, 3: 3, 4: 4, 5: 6, 6: 8, 7: 8}
_BROKEN = (IndexError, ValueError, struct.error)


class SqliteSalvage:
    """Iterates over topic, type, receive time in nanoseconds and data; then `damage` is set."""

    def __init__(self, path: Path) -> None:
        """Take the file to read."""
        self.damage: str | None = None
        self._path = path

    def __iter__(self) -> Iterator[tuple[str, str, int, bytes]]:
        """Yield every message that is whole."""
        with self._path.open("rb") as self._file:
            header = self._file.read(_FILE_HEADER).ljust(_FILE_HEADER, b"\0")
            (size,) = struct.unpack_from(">H", header, 16)
            self._page_size = 65536 if size == 1 else max(size, 512)
            self._usable = self._page_size - header[20]
            pages = self._file.seek(0, os.SEEK_END) // self._page_size
            yield from self._messages(pages)
        if pages < max(1, struct.unpack_from(">I", header, 28)[0]):
            self.damage = "is cut short"

    def _messages(self, pages: int) -> Iterator[tuple[str, str, int, bytes]]:
        topics: dict[int, tuple[str, str]] = {}
        leaves = []
        for number in range(2, pages + 1):
            for row, values in self._rows(number):
                if _is_message(values):
                    leaves.append((row, number))
                    break
                # A row of `message_definitions` looks alike, but has no slash in its encoding.
                if len(values) >= 4 and isinstance(values[2], str) and "/" in values[2]:
                    topics[row] = str(values[1]), values[2]
        previous = 0
        for _, number in sorted(leaves):
            for row, values in self._rows(number):
                if row <= previous or not _is_message(values):
                    continue
                _, topic, received, data = values
                assert isinstance(topic, int)
                assert isinstance(received, int)
                assert isinstance(data, bytes)
                if row > previous + 1 or topic not in topics:
                    self.damage = "is damaged"
                previous = row
                if topic in topics:
                    yield *topics[topic], received, data

    def _page(self, number: int) -> bytes:
        self._file.seek(max(number - 1, 0) * self._page_size)
        page = self._file.read(self._page_size)
        if number < 1 or len(page) < self._page_size:
            raise ValueError("no such page")
        return page

    def _rows(self, number: int) -> Iterator[tuple[int, list[_Value]]]:
        page = self._page(number)
        (count,) = struct.unpack_from(">H", page, 3)
        if page[0] != _TABLE_LEAF or 8 + 2 * count > len(page):
            return
        for start in struct.unpack_from(f">{count}H", page, 8):
            try:
                size, start = _varint(page, start)
                row, start = _varint(page, start)
                yield row, _values(self._payload(page, start, size))
            except _BROKEN:
                continue

    def _payload(self, page: bytes, start: int, size: int) -> bytes:
        most = self._usable - 35
        if size <= most:
            return page[start : start + size]
        least = (self._usable - 12) * 32 // 255 - 23
        local = least + (size - least) % (self._usable - 4)
        local = local if local <= most else least
        payload = bytearray(page[start : start + local])
        (following,) = struct.unpack_from(">I", page, start + local)
        seen = set()
        while len(payload) < size and following not in seen:
            seen.add(following)
            page = self._page(following)
            (following,) = struct.unpack_from(">I", page)
            payload += page[4 : self._usable]
        return bytes(payload[:size])


def _is_message(values: list[_Value]) -> bool:
    return [type(value) for value in values] == [type(None), int, int, bytes]


def _varint(data: bytes, start: int) -> tuple[int, int]:
    value = 0
    for at in range(start, start + 8):
        value = value << 7 | data[at] & 0x7F
        if data[at] < 0x80:
            return value, at + 1
    return value << 8 | data[start + 8], start + 9


def _values(record: bytes) -> list[_Value]:
    header_end, at = _varint(record, 0)
    start = header_end
    values: list[_Value] = []
    while at < header_end:
        kind, at = _varint(record, at)
        size = (kind - 12) // 2 if kind >= 12 else _INTEGER_SIZES.get(kind, 0)
        field = record[start : start + size]
        start += size
        if kind >= 12:
            values.append(field.decode(errors="replace") if kind % 2 else field)
        elif kind in (8, 9):
            values.append(kind - 8)
        else:
            values.append(int.from_bytes(field, "big", signed=True) if size else None)
    if start != len(record):
        raise ValueError("not a row")
    return values
