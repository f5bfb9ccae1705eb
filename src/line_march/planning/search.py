"""Shortest ways on a grid over the floor, by Dijkstra's method."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse import csgraph

from line_march.geometry.distance_field import DistanceField, Points, arc_lengths

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

_CELL_DETAILS = 1.5
_STEPS = ((0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1))
_WALL_COST = 0.15
"""What a metre along a wall costs more. It is little, as smoothing finds the middle."""
_SQUEEZE_COST = 4.0
_SQUEEZE_RADII = 0.7
"""How far beyond the least distance a gap still counts as a squeeze."""
_SNAP_CELLS = 7
_FIRST_BORDER_SPACINGS = 3.0
_FIRST_BORDER_SHARE = 0.4
_BORDER_GROWTH = 3.0


class Search:
    """The cheapest way to any of some targets, from everywhere in a window of the floor."""

    def __init__(self, field: DistanceField, around: ArrayLike, border: float) -> None:
        """Lay the grid over the box round some points, with a border in metres."""
        self._field = field
        distance, pitch = field.walls.distance, field.walls.pitch
        self._stride = max(1.0, _CELL_DETAILS * field.clearances.detail / pitch)
        cells = field.to_grid(around).reshape(-1, 2) / self._stride
        last = (np.array(distance.shape[::-1]) - 1) // self._stride
        margin = border / (pitch * self._stride)
        # Windows share their cells, so that all of them agree on which gaps are open.
        self._first = np.clip(np.floor(cells.min(axis=0) - margin), 0, last)
        far = np.clip(np.ceil(cells.max(axis=0) + margin), 0, last)
        self.is_whole = bool((self._first == 0).all() and (far == last).all())
        columns, rows = (far - self._first).astype(int) + 1
        room = ndimage.affine_transform(
            distance,
            np.eye(2) * self._stride,
            self._first[::-1] * self._stride,
            (rows, columns),
            order=1,
        )
        is_open = room >= field.clearances.least
        self._cells = np.argwhere(is_open)
        self._nodes = np.full((rows + 2, columns + 2), -1, dtype=np.int32)
        self._nodes[1:-1, 1:-1][is_open] = np.arange(len(self._cells))
        self._room = room[is_open]
        self.cost = np.empty(0)
        """For each node, after `spread`."""

    def spread(self, nodes: ArrayLike, costs: ArrayLike = 0.0) -> None:
        """Find the ways to the target nodes. Each may have a cost of its own for ending there."""
        targets, count = np.atleast_1d(nodes), len(self._cells)
        width = self._nodes.shape[1]
        flat = (self._cells[:, 0] + 1) * width + self._cells[:, 1] + 1
        ends = self._nodes.ravel()[flat[:, None] + [up * width + right for up, right in _STEPS]]
        # A step into a wall leads nowhere, which keeps all rows the same length.
        ends = np.where(ends < 0, np.arange(count, dtype=np.int32)[:, None], ends)
        cell = self._stride * self._field.walls.pitch
        weights = np.outer(self._price(), [cell * math.hypot(*step) for step in _STEPS])
        graph = sparse.csr_matrix(
            (
                np.append(weights, np.broadcast_to(costs, targets.shape) + cell),
                np.append(ends, targets.astype(np.int32)),
                np.append(np.arange(count + 1) * len(_STEPS), ends.size + len(targets)),
            ),
            shape=(count + 1, count + 1),
        )
        cost, self._next = csgraph.dijkstra(graph, indices=count, return_predecessors=True)
        self.cost = cost[:count]

    def _price(self) -> NDArray[np.float64]:
        clearances = self._field.clearances
        near = np.clip(1.0 - self._room / clearances.comfort, 0.0, None)
        tight = np.clip(
            1.0 - (self._room - clearances.least) / (_SQUEEZE_RADII * clearances.radius), 0, None
        )
        return np.asarray(1.0 + _WALL_COST * near + _SQUEEZE_COST * tight**2)

    def nodes_at(self, points: ArrayLike) -> NDArray[np.int32]:
        """Give the node whose cell holds each point, or -1."""
        cells = np.round(self._field.to_grid(points) / self._stride) - self._first + 1
        columns, rows = np.clip(cells, 0, np.array(self._nodes.shape[::-1]) - 1).astype(int).T
        return np.asarray(self._nodes[rows, columns])

    def points_of(self, nodes: ArrayLike) -> Points:
        """Give the middles of the nodes' cells."""
        cells = self._cells[np.asarray(nodes)][..., ::-1]
        return self._field.to_world((cells + self._first) * self._stride)

    def nodes_near(self, point: ArrayLike) -> NDArray[np.int32]:
        """Give the open nodes round a point, nearest first."""
        column, row = np.round(self._field.to_grid(point) / self._stride) - self._first + 1
        rows, columns = (
            slice(max(0, int(at) - _SNAP_CELLS), max(0, int(at) + _SNAP_CELLS + 1))
            for at in (row, column)
        )
        nodes = self._nodes[rows, columns].ravel()
        nodes = nodes[nodes >= 0]
        distance = np.linalg.norm(self.points_of(nodes) - np.asarray(point), axis=1)
        return np.asarray(nodes[np.argsort(distance, kind="stable")])

    def enter(self, point: ArrayLike, reached: bool = False) -> int | None:
        """Give the nearest node that a robot at a point can drive straight to.

        With `reached`, only a node that has a way to a target will do.
        """
        nodes = self.nodes_near(point)
        if reached:
            nodes = nodes[np.isfinite(self.cost[nodes])]
        for some in (nodes[:1], nodes[1:]):
            if len(some) and (seen := self._field.sees(point, self.points_of(some))).any():
                return int(some[seen.argmax()])
        return None

    def trace(self, node: int) -> list[int]:
        """Give the nodes from one to its target."""
        nodes = [node]
        while (following := int(self._next[nodes[-1]])) != len(self._cells):
            nodes.append(following)
        return nodes


def ways_to(field: DistanceField, goal: ArrayLike, starts: Points) -> list[Points | None]:
    """Give the way from each start to a goal, on the grid; None where there is none.

    The window grows until all have a way, and no way outside it could beat the shortest.
    """
    distance = float(np.linalg.norm(starts - np.asarray(goal), axis=1).min())
    border = _FIRST_BORDER_SPACINGS * field.clearances.spacing + _FIRST_BORDER_SHARE * distance
    while True:
        search = Search(field, np.vstack([starts, goal]), border)
        ways = ways_within(search, goal, starts)
        lengths = [math.inf if way is None else arc_lengths(way)[-1] for way in ways]
        is_best = max(lengths) < math.inf and min(lengths) <= math.hypot(distance, 2.0 * border)
        if is_best or search.is_whole:
            return ways
        border *= _BORDER_GROWTH


def ways_within(search: Search, goal: ArrayLike, starts: Points) -> list[Points | None]:
    """Give the way from each start to a goal that stays in one window."""
    target = search.enter(goal)
    if target is None:
        return [None] * len(starts)
    search.spread(target)
    entries = [search.enter(start, reached=True) for start in starts]
    return [
        None if node is None else np.vstack([start, search.points_of(search.trace(node)), goal])
        for start, node in zip(starts, entries)
    ]
