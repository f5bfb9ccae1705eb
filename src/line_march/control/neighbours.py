"""Find the bodies near a point in constant time, whatever the fleet's shape."""

from __future__ import annotations

import math
from typing import NamedTuple

from line_march.compiled import compilable
from line_march.control.state import NOBODY, Body

# Odd and far from a power of two, so that cells which touch never share a bucket.
_ROW_STRIDE = 40503


class Grid(NamedTuple):
    """A hash table of square cells, each a linked list of bodies. A cell is two reaches wide."""

    first: list[int]
    following: list[int]


def new_grid(bodies: int) -> Grid:
    """Make an empty grid with room for that many bodies."""
    buckets = max(16, 1 << (2 * bodies).bit_length())
    return Grid([NOBODY] * buckets, [NOBODY] * bodies)


@compilable
def clear(grid: Grid) -> None:
    """Take all bodies out."""
    for bucket in range(len(grid.first)):
        grid.first[bucket] = NOBODY


@compilable
def insert(grid: Grid, index: int, body: Body, reach: float) -> None:
    """Put a body in. All calls between two `clear`s must give the same reach."""
    scale = 0.5 / reach
    cell = math.floor(body.x * scale) + math.floor(body.y * scale) * _ROW_STRIDE
    bucket = cell & (len(grid.first) - 1)
    grid.following[index] = grid.first[bucket]
    grid.first[bucket] = index


@compilable
def gather(
    grid: Grid, bodies: list[Body], index: int, reach: float, near: list[int], count: int
) -> int:
    """Add the other bodies within reach of one to the first `count` of `near`; give the new count.

    The list is kept in label order, so that no result depends on where the cells lie.
    """
    body = bodies[index]
    scale = 0.5 / reach
    cell = math.floor(body.x * scale - 0.5) + math.floor(body.y * scale - 0.5) * _ROW_STRIDE
    for offset in (0, 1, _ROW_STRIDE, _ROW_STRIDE + 1):
        other = grid.first[(cell + offset) & (len(grid.first) - 1)]
        while other != NOBODY:
            dx, dy = bodies[other].x - body.x, bodies[other].y - body.y
            if other != index and dx * dx + dy * dy <= reach * reach:
                place = count
                while place > 0 and near[place - 1] > other:
                    near[place] = near[place - 1]
                    place -= 1
                near[place] = other
                count += 1
            other = grid.following[other]
    return count
