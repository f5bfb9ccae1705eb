"""One robot's part of TF, under either way of naming frames.

A TurtleBot3 puts `tb1/odom` on the fleet's `/tf`. Nav2's launch files put plain `odom` on
`/tb1/tf`. Here both become `odom`. tf2_ros would keep every robot's history, and need a thread.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from line_march.geometry.planar import Floats, Triple

SHARED_FRAMES = ("map", "world")


class Edge(NamedTuple):
    """The newest transform from a parent frame to its child."""

    parent: str
    matrix: Floats
    stamp: float | None
    """None for a static one."""


class Placing(NamedTuple):
    """Where one frame lies in another, seen from above."""

    pose: Triple
    is_upside_down: bool = False


class Transforms:
    """Keep the newest transform of each of this robot's frames."""

    def __init__(self, robot: str) -> None:
        """Begin with none."""
        self._robot = robot
        self._edges: dict[str, Edge] = {}
        self._names: dict[str, str] = {}

    def plain(self, frame: str) -> str:
        """Take this robot's prefix off a frame's name."""
        return frame.strip("/").removeprefix(f"{self._robot}/")

    def full_name(self, frame: str) -> str:
        """Give the name that a frame has in TF."""
        return self._names.get(self.plain(frame), frame)

    def add(
        self,
        frames: tuple[str, str],
        numbers: Sequence[float],
        stamp: float | None,
        *,
        shared: bool,
    ) -> str | None:
        """Take a transform from a parent to a child: x, y, z, and a quaternion's x, y, z and w.

        On a `shared` topic a plain name may be any robot's. Give the child, unless it is ignored.
        """
        parent, child = map(self.plain, frames)
        is_own = child != frames[1].strip("/") or child in (self._robot, *SHARED_FRAMES)
        is_sound = math.isfinite(sum(numbers)) and 0.5 < math.hypot(*numbers[3:]) < 2.0
        if (shared and not is_own) or not is_sound or parent == child:
            return None
        self._edges[child] = Edge(parent, _matrix(numbers), stamp)
        self._names[child] = frames[1].strip("/")
        return child

    def chain(self, frame: str) -> list[tuple[str, Edge]]:
        """Give each frame from this one up to its root, with the transform into it."""
        found: dict[str, Edge] = {}
        frame = self.plain(frame)
        while frame in self._edges and frame not in found:
            found[frame] = self._edges[frame]
            frame = found[frame].parent
        return list(found.items())

    def find(self, frame: str, within: str) -> Placing | None:
        """Place a frame within another; None if TF does not join them."""
        (root, inner), (other_root, outer) = self._from_root(frame), self._from_root(within)
        if root != other_root:
            return None
        matrix = np.linalg.solve(outer, inner)
        pose = float(matrix[0, 3]), float(matrix[1, 3]), math.atan2(matrix[1, 0], matrix[0, 0])
        return Placing(pose, bool(matrix[2, 2] < 0.0))

    def _from_root(self, frame: str) -> tuple[str, Floats]:
        root, matrix = self.plain(frame), np.eye(4)
        for _, edge in self.chain(frame):
            root, matrix = edge.parent, edge.matrix @ matrix
        return root, matrix


def _matrix(numbers: Sequence[float]) -> Floats:
    size = math.hypot(*numbers[3:])
    x, y, z, w = (each / size for each in numbers[3:])
    return np.array(
        [
            [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w), numbers[0]],
            [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w), numbers[1]],
            [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y), numbers[2]],
            [0.0, 0.0, 0.0, 1.0],
        ]
    )
