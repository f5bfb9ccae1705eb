"""The exact distance from points to a map's walls."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from line_march.geometry.planar import Floats
from line_march.scenario.maps import FloorMap

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


def wall_distance(floor_map: FloorMap, x: ArrayLike, y: ArrayLike) -> Floats:
    """Measure from each point to the nearest square that is not free, in metres.

    All beyond the map is wall. A point in a wall gives 0, and NaN gives NaN.
    """
    xs, ys = np.broadcast_arrays(np.asarray(x, np.float64), np.asarray(y, np.float64))
    with np.errstate(invalid="ignore", over="ignore"):
        column, row = floor_map.to_cells(xs.ravel(), ys.ravel())
        on_map = (column > 0) & (column < floor_map.width) & (row > 0) & (row < floor_map.height)
    chosen = np.flatnonzero(on_map)
    chosen = chosen[floor_map.free[row[chosen].astype(int), column[chosen].astype(int)]]
    distance = np.where(np.isnan(xs) | np.isnan(ys), np.nan, 0.0).ravel()
    cells = _outline(floor_map).distance(column[chosen], row[chosen])
    distance[chosen] = cells * floor_map.resolution
    return distance.reshape(xs.shape)


class _Outline:
    """The edge of the free space, in cells.

    The nearest point of a wall lies straight along the row, straight along the column, or on a
    corner that juts out.
    """

    def __init__(self, free: NDArray[np.bool_]) -> None:
        # Importing this takes longer than a short run without a map.
        from scipy.spatial import KDTree

        self._rows, self._columns = _Spans(free), _Spans(free.T)
        wall = np.pad(~free, 1, constant_values=True)
        lower_left, lower_right = wall[:-1, :-1], wall[:-1, 1:]
        upper_left, upper_right = wall[1:, :-1], wall[1:, 1:]
        juts = (lower_left | upper_right) != (lower_right | upper_left)
        self._corners = KDTree(np.argwhere(juts)) if juts.any() else None

    def distance(self, column: Floats, row: Floats) -> Floats:
        """For points in free cells."""
        nearest = np.minimum(self._rows.to_end(row, column), self._columns.to_end(column, row))
        if self._corners is not None and len(nearest):
            nearest = np.minimum(nearest, self._corners.query(np.column_stack((row, column)))[0])
        return np.asarray(nearest)


class _Spans:
    """The unbroken spans of free cells in each line, with the lines laid end to end."""

    def __init__(self, free: NDArray[np.bool_]) -> None:
        self._stride = free.shape[1] + 1
        changes = np.flatnonzero(np.diff(np.pad(free, ((0, 0), (1, 1))), axis=1))
        self._starts, self._ends = changes[::2].copy(), changes[1::2].copy()

    def to_end(self, line: Floats, along: Floats) -> Floats:
        """Measure to the nearer end of the span that each point is in."""
        first = line.astype(int) * self._stride
        span = np.searchsorted(self._starts, first + along.astype(int), side="right") - 1
        start, end = self._starts[span] - first, self._ends[span] - first
        return np.asarray(np.minimum(along - start, end - along))


@lru_cache(maxsize=4)
def _outline(floor_map: FloorMap) -> _Outline:
    return _Outline(floor_map.free)
