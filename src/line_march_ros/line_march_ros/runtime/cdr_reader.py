"""Read the messages of every cycle straight from their bytes.

rclpy builds each message object twice over, with a setter for every field. That is a fifth of a
marcher's work, and on a slow computer costs ten robots their 20 ms period: see
docs/results.md. Whatever is not plain, little-endian CDR is left to rclpy.
"""

from __future__ import annotations

import functools
import os
import re
import struct
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.serialization import deserialize_message

from line_march_ros.runtime.executor import PUBLIC_ONLY

Reader = Callable[[bytes, int], "tuple[Any, int]"]
"""Gives the value at an offset, and the offset after it."""

_PLAIN_CDR, _PREAMBLE = b"\x00\x01", 4
_CODES = {"boolean": "?", "uint8": "B", "int32": "i", "uint32": "I", "uint64": "Q", "double": "d"}


def subscribe_lightly(
    node: Node, kind: Any, topic: str, callback: Callable[[Any], None], quality: QoSProfile
) -> None:
    """Call back with objects that have a message's fields, but not its class."""
    if os.environ.get(PUBLIC_ONLY) == "1":
        node.create_subscription(kind, topic, callback, quality)
    else:
        node.create_subscription(
            kind, topic, lambda data: callback(unpack(data, kind)), quality, raw=True
        )


def unpack(data: bytes, kind: Any) -> Any:
    """Give what `deserialize_message` gives, with NumPy arrays for all lists of numbers."""
    if data.startswith(_PLAIN_CDR):
        try:
            return _reader_of(kind)(data[_PREAMBLE:], 0)[0]
        except (LookupError, ValueError, struct.error):
            pass
    return deserialize_message(data, kind)


@functools.cache
def _reader_of(kind: Any) -> Reader:
    blank = kind()
    readers = [
        (name, _field_reader(declared, getattr(blank, name)))
        for name, declared in kind.get_fields_and_field_types().items()
    ]

    def read(data: bytes, offset: int) -> tuple[Any, int]:
        fields = {}
        for name, reader in readers:
            fields[name], offset = reader(data, offset)
        return SimpleNamespace(**fields), offset

    return read


def _field_reader(declared: str, default: Any) -> Reader:
    if hasattr(default, "get_fields_and_field_types"):
        nested: Any = type(default)
        return _reader_of(nested)
    if declared == "string":
        return _read_text
    if sequence := re.fullmatch(r"sequence<(\w+)>", declared):
        return functools.partial(_read_array, np.dtype("<" + _CODES[sequence[1]]), None)
    if fixed := re.fullmatch(r"(\w+)\[(\d+)\]", declared):
        return functools.partial(_read_array, np.dtype("<" + _CODES[fixed[1]]), int(fixed[2]))
    return functools.partial(_read_number, struct.Struct("<" + _CODES[declared]))


def _read_number(layout: struct.Struct, data: bytes, offset: int) -> tuple[Any, int]:
    offset += -offset % layout.size
    return layout.unpack_from(data, offset)[0], offset + layout.size


_read_count = functools.partial(_read_number, struct.Struct("<I"))


def _read_text(data: bytes, offset: int) -> tuple[str, int]:
    size, offset = _read_count(data, offset)
    return data[offset : offset + size - 1].decode(), offset + size


def _read_array(item: Any, count: int | None, data: bytes, offset: int) -> tuple[Any, int]:
    if count is None:
        count, offset = _read_count(data, offset)
    if not count:
        raise ValueError("each DDS pads an empty list in its own way")
    offset += -offset % item.itemsize
    return np.frombuffer(data, item, count, offset), offset + count * item.itemsize
