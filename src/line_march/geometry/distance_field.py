"""The floor as planning sees it: how far each point is from walls and from things that stand."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from line_march.geometry.obstacles import Disc, still_discs
from line_march.geometry.planar import Floats
from line_march.geometry.walls import Walls, wall_distances, walls_of
from line_march.scenario import Scenario
from line_march.scenario.allowances import noise_allowance

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

Points = Floats
"""Rows of x and y."""

_LEAST_RADII = 1.35
_COMFORT_RADII = 4.2
_DETAIL_RADII = 0.385
_MOST_OPEN_CORNERS = 4_000_000


@dataclass(frozen=True)
class Clearances:
    """The room that a fleet needs, from the axle centre to a wall."""

    radius: float
    least: float
    """No way passes nearer. It lies outside what the safety filter sets aside."""
    comfort: float
    """Within this, a way leans away from walls."""
    detail: float
    """The distance from one point of a way to the next."""
    spacing: float
    side: float = 0.0
    """The side of a corridor that ways keep to: 1 is the left, and -1 the right."""

    @staticmethod
    def of(scenario: Scenario) -> Clearances:
        """Size it for the widest robot."""
        radius = max(robot.safety_radius for robot in scenario.robots)
        least = _LEAST_RADII * radius + noise_allowance(scenario)
        comfort = least + _COMFORT_RADII * radius
        march, detail = scenario.march, _DETAIL_RADII * radius
        side = {"left": 1.0, "right": -1.0}.get(march.keep, 0.0) if scenario.map else 0.0
        return Clearances(radius, least, comfort, detail, march.spacing, side)


class DistanceField:
    """A distance field of the map, the still obstacles and the failed robots."""

    def __init__(self, scenario: Scenario, places: ArrayLike, failed: Sequence[Disc] = ()) -> None:
        """Without a map, cover `places` and the obstacles, with room for the line around them."""
        self.clearances, self.has_zones = Clearances.of(scenario), scenario.keepout is not None
        discs = [*still_discs(scenario), *failed]
        if scenario.map is None:
            border = (
                len(scenario.robots) + 2
            ) * self.clearances.spacing + 2.0 * self.clearances.comfort
            self.walls = _open_floor(np.reshape(places, (-1, 2)), discs, border, self.clearances)
        else:
            self.walls = walls_of(scenario.floor)
            if discs:
                self.walls = self.walls._replace(distance=self.walls.distance.copy())
        for disc in discs:
            self._stamp(disc)

    def to_grid(self, points: ArrayLike) -> Points:
        """Give the column and row, with fractions, of each point."""
        walls = self.walls
        turn = np.array([[walls.cos, -walls.sin], [walls.sin, walls.cos]]) / walls.pitch
        return np.asarray((np.asarray(points, dtype=float) - (walls.x, walls.y)) @ turn)

    def to_world(self, places: ArrayLike) -> Points:
        """Undo `to_grid`."""
        walls = self.walls
        turn = np.array([[walls.cos, walls.sin], [-walls.sin, walls.cos]]) * walls.pitch
        return np.asarray(np.asarray(places, dtype=float) @ turn + (walls.x, walls.y))

    def room(self, points: ArrayLike) -> Floats:
        """Give each point's distance from the nearest thing; right up to `clearances.comfort`."""
        rows = np.asarray(points, dtype=float)
        return wall_distances(self.walls, rows.reshape(-1, 2)).reshape(rows.shape[:-1])

    def sees(self, start: ArrayLike, ends: Points) -> NDArray[np.bool_]:
        """Tell for each end whether a robot can drive straight there, without getting too near."""
        origin = np.asarray(start, dtype=float)
        longest = np.linalg.norm(ends - origin, axis=1).max()
        shares = np.linspace(0.0, 1.0, 2 + int(longest / self.clearances.detail))
        room = self.room(origin + shares[:, None, None] * (ends - origin))
        needed = min(self.clearances.least, room[0, 0]) - 0.25 * self.clearances.detail
        return np.asarray(room.min(axis=0) >= max(needed, 0.5 * self.clearances.radius))

    def _stamp(self, disc: Disc) -> None:
        field, pitch = self.walls.distance, self.walls.pitch
        column, row = self.to_grid(disc[:2])
        reach = (disc[2] + self.clearances.comfort) / pitch + 2.0
        rows, columns = (
            np.arange(max(0, int(middle - reach)), min(size, int(middle + reach) + 1))
            for middle, size in zip((row, column), field.shape)
        )
        if len(rows) and len(columns):
            patch = field[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
            distance = np.hypot(rows[:, None] - row, columns - column) * pitch - disc[2]
            np.minimum(patch, distance, out=patch)


def _open_floor(
    places: Points, discs: Sequence[Disc], border: float, clearances: Clearances
) -> Walls:
    rows = np.reshape(discs, (-1, 3))
    corners = np.vstack([places, rows[:, :2] - rows[:, 2:], rows[:, :2] + rows[:, 2:]])
    low, size = corners.min(axis=0) - border, np.ptp(corners, axis=0) + 2.0 * border
    pitch = max(clearances.detail, math.sqrt(size.prod() / _MOST_OPEN_CORNERS))
    columns, count = np.ceil(size / pitch).astype(int) + 1
    return Walls(
        np.full((count, columns), clearances.comfort + pitch),
        pitch,
        float(low[0]),
        float(low[1]),
        1.0,
        0.0,
    )


def arc_lengths(points: Points) -> Floats:
    """Give the distance along a way at each of its points."""
    return np.concatenate([[0.0], np.hypot(*(points[1:] - points[:-1]).T).cumsum()])
