"""Decode poses from the message types that carry them.

Only the header and the pose are unpacked. Building whole messages, covariances and all, would
take most of the time that an analysis needs.
"""

from __future__ import annotations

import struct
from array import array
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from line_march.analysis.measures.align import Floats

ODOMETRY = "nav_msgs/msg/Odometry"
TRANSFORMS = "tf2_msgs/msg/TFMessage"
POSE_TYPES = {
    # How many frames are named between the stamp and the pose; 0 where there is no header.
    ODOMETRY: 2,
    "geometry_msgs/msg/PoseStamped": 1,
    "geometry_msgs/msg/PoseWithCovarianceStamped": 1,
    "geometry_msgs/msg/TransformStamped": 2,
    "geometry_msgs/msg/Pose": 0,
}
RECEIVED, STAMP, POSITION, QUATERNION = 0, 1, slice(2, 5), slice(5, 9)
"""The columns of a table of poses. A quaternion is x, y, z, w."""
_COLUMNS = 9
_CDR_HEADER = 4
_POSE_BYTES = 7 * 8


class _Layout(NamedTuple):
    stamp: Callable[[bytes, int], tuple[Any, ...]]
    length: Callable[[bytes, int], tuple[Any, ...]]
    pose: Callable[[bytes, int], tuple[Any, ...]]


_LAYOUTS = {
    marker: _Layout(*(struct.Struct(order + fields).unpack_from for fields in ("iI", "I", "7d")))
    for marker, order in ((b"\0\0", ">"), (b"\0\1", "<"))
}


class Rows:
    """Numbers kept for each message of a topic, eight bytes apiece."""

    def __init__(self, width: int) -> None:
        """Take how many numbers make a row."""
        self._width = width
        self._numbers = array("d")

    def __len__(self) -> int:
        """Count the rows."""
        return len(self._numbers) // self._width

    def truncate(self, length: int) -> None:
        """Keep only the first rows."""
        del self._numbers[length * self._width :]

    def take(self) -> Floats:
        """Hand the rows over, so that their memory goes when the caller is done with them."""
        numbers, self._numbers = self._numbers, array("d")
        return np.frombuffer(numbers, dtype=np.float64).reshape(-1, self._width)


class PoseCollector(Rows):
    """Collects a table of poses, and the frames that the first message names."""

    def __init__(self, kind: str) -> None:
        """Take one of `POSE_TYPES`."""
        super().__init__(_COLUMNS)
        self._names = POSE_TYPES[kind]
        self.frame = self.child = ""

    def add(self, received: float, data: bytes) -> None:
        """Decode one message."""
        stamp, names, pose, _ = _stamped_pose(_layout(data), data, _CDR_HEADER, self._names)
        if not self._numbers:
            self.frame, self.child = map(frame_name, [*names, b"", b""][:2])
        self._numbers.extend((received, stamp, *pose))


class TransformCollector(Rows):
    """Collects the poses on a TF topic, each with the number of its pair of frames."""

    def __init__(self) -> None:
        """Start empty."""
        super().__init__(_COLUMNS + 1)
        self._pairs: dict[tuple[bytes, ...], int] = {}

    def add(self, received: float, data: bytes) -> None:
        """Decode one message."""
        layout, at = _layout(data), _CDR_HEADER + 4
        for _ in range(layout.length(data, _CDR_HEADER)[0]):
            stamp, names, pose, at = _stamped_pose(layout, data, at, 2)
            pair = self._pairs.setdefault(tuple(names), len(self._pairs))
            self._numbers.extend((received, stamp, *pose, pair))

    def take_by_frames(self) -> dict[tuple[str, str], Floats]:
        """Hand over a table of poses for each parent and child."""
        rows = self.take()
        frames = [(frame_name(parent), frame_name(child)) for parent, child in self._pairs]
        # In ROS 1, one frame may be spelled with and without a leading slash.
        numbers = {pair: number for number, pair in enumerate(frames)}
        pair = np.array([numbers[each] for each in frames])[rows[:, -1].astype(int)]
        return {each: rows[pair == number, :-1] for each, number in numbers.items()}


def frame_name(raw: bytes) -> str:
    """Give a frame's name as TF compares it."""
    return raw.rstrip(b"\0").decode("utf-8", "replace").lstrip("/")


def headings(poses: Floats) -> Floats:
    """Give the direction of each pose's x axis on the floor."""
    x, y, z, w = poses[:, QUATERNION].T
    # This form needs no unit quaternion, and gives zero for one that was never set.
    with np.errstate(invalid="ignore", over="ignore"):
        return np.asarray(np.arctan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z))


def _layout(data: bytes) -> _Layout:
    if (layout := _LAYOUTS.get(data[:2])) is None:
        raise ValueError("not CDR")
    return layout


def _stamped_pose(
    layout: _Layout, data: bytes, at: int, name_count: int
) -> tuple[float, list[bytes], tuple[float, ...], int]:
    """Read a stamp, the frames' names and a pose, and give the place after them."""
    stamp, names = 0.0, []
    if name_count:
        seconds, nanoseconds = layout.stamp(data, at)
        stamp, at = seconds + nanoseconds / 1e9, at + 8
        for _ in range(name_count):
            end = at + 4 + layout.length(data, at)[0]
            names.append(data[at + 4 : end])
            at = end + -end % 4
        at += (_CDR_HEADER - at) % 8
    return stamp, names, layout.pose(data, at), at + _POSE_BYTES
