"""Find a robot that starts inside another robot or an obstacle, in O(N log N)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

Disc = tuple[float, float, float]
"""x, y and radius."""

# Discs that only touch must not be refused for a rounding error.
_TOLERANCE = 1e-9


class _Grids:
    """Discs in one grid per power of two of their size, so that a huge one slows nothing."""

    def __init__(self) -> None:
        self._grids: dict[float, dict[tuple[int, int], list[int]]] = {}

    def add(self, index: int, x: float, y: float, radius: float) -> None:
        side = math.ldexp(4.0, math.frexp(radius)[1])
        cell = math.floor(x / side), math.floor(y / side)
        self._grids.setdefault(side, {}).setdefault(cell, []).append(index)

    def near(self, x: float, y: float) -> Iterator[int]:
        """Give all that may touch a disc here that is no larger than any of them."""
        for side, grid in self._grids.items():
            # Two radii are at most half a side, so the four nearest cells hold all in reach.
            left, low = math.floor(x / side - 0.5), math.floor(y / side - 0.5)
            for cell in ((left, low), (left + 1, low), (left, low + 1), (left + 1, low + 1)):
                yield from grid.get(cell, ())


def find_overlap(robots: Sequence[Disc], obstacles: Sequence[Disc]) -> tuple[int, int] | None:
    """Give two overlapping discs, as rising indices into robots followed by obstacles.

    Obstacles may overlap one another: that is how one builds a wall.
    """
    discs = [*robots, *obstacles]
    robot_grids, obstacle_grids = _Grids(), _Grids()
    for index in sorted(range(len(discs)), key=lambda index: -discs[index][2]):
        x, y, radius = discs[index]
        is_robot = index < len(robots)
        for grids in (robot_grids, obstacle_grids) if is_robot else (robot_grids,):
            for other in grids.near(x, y):
                other_x, other_y, other_radius = discs[other]
                if math.hypot(x - other_x, y - other_y) < radius + other_radius - _TOLERANCE:
                    return min(index, other), max(index, other)
        (robot_grids if is_robot else obstacle_grids).add(index, x, y, radius)
    return None
