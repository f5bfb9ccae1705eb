"""Decode planar poses from the message types that carry them.

Only the header and the pose are unpacked. Building whole messages, covariances and all, would
take most of the time that an analysis needs.
"""

from __future__ import annotations

import math
import struct
from array import array

import numpy as np

from line_march.analysis.measures.align import Floats

ODOMETRY = "nav_msgs/msg/Odometry"
POSE_TYPES = {
    # How many strings lie between the stamp and the pose; None where there is no header.
    ODOMETRY: 2,
    "geometry_msgs/msg/PoseStamped": 1,
    "geometry_msgs/msg/PoseWithCovarianceStamped": 1,
    "geometry_msgs/msg/TransformStamped": 2,
    "geometry_msgs/msg/Pose": None,
}
_LAYOUTS = {
    marker: tuple(struct.Struct(order + fields).unpack_from for fields in ("iI", "I", "7d"))
    for marker, order in ((b"\0\0", ">"), (b"\0\1", "<"))
}
_CDR_HEADER = 4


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


class Poses(Rows):
    """Rows of receive time, header stamp, x, y and heading."""

    def __init__(self, kind: str) -> None:
        """Take one of `POSE_TYPES`."""
        super().__init__(5)
        self._strings = POSE_TYPES[kind]

    def add(self, received: float, data: bytes) -> None:
        """Decode one message."""
        if (layout := _LAYOUTS.get(data[:2])) is None:
            raise ValueError("not CDR")
        read_stamp, read_length, read_pose = layout
        stamp, at = 0.0, _CDR_HEADER
        if self._strings is not None:
            seconds, nanoseconds = read_stamp(data, at)
            stamp, at = seconds + nanoseconds / 1e9, at + 8
            for _ in range(self._strings):
                at += 4 + read_length(data, at)[0]
                at += -at % 4
            at += (_CDR_HEADER - at) % 8
        x, y, _, qx, qy, qz, qw = read_pose(data, at)
        # This form needs no unit quaternion, and gives zero for one that was never set.
        heading = math.atan2(2 * (qw * qz + qx * qy), qw * qw + qx * qx - qy * qy - qz * qz)
        self._numbers.extend((received, stamp, x, y, heading))
