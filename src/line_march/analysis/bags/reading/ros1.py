"""Read a ROS 1 bag as if ROS 2 had recorded it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from rosbags.rosbag1 import Reader
from rosbags.serde import SerdeError

from line_march.analysis.bags import messages
from line_march.analysis.bags.reading.poses import TRANSFORMS

# The first TF library had its own name for the same message.
_RENAMED = {"tf/msg/tfMessage": TRANSFORMS}


def ros1_messages(
    path: Path, is_wanted: Callable[[tuple[str, str]], bool], counts: Counter[tuple[str, str]]
) -> Iterator[tuple[str, str, int, bytes]]:
    """Yield topic, type, receive time and CDR data, and count the messages of every topic."""
    with Reader(path) as reader:
        keys = {
            each.id: (each.topic, _RENAMED.get(each.msgtype, each.msgtype))
            for each in reader.connections
        }
        for connection in reader.connections:
            counts[keys[connection.id]] += connection.msgcount
        wanted = [each for each in reader.connections if is_wanted(keys[each.id])]
        # To rosbags, no connections means all of them.
        for connection, received, data in reader.messages(wanted) if wanted else ():
            topic, kind = keys[connection.id]
            try:
                converted = bytes(messages.typestore().ros1_to_cdr(data, kind))
            except SerdeError:
                converted = b""  # counted as undecodable, like a broken message of ROS 2
            yield topic, kind, received, converted
