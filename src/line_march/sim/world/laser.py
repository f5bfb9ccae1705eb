"""A TurtleBot3's lidar, for the simulator: one ray after another, while the robot moves."""

from __future__ import annotations

import math

import numpy as np

from line_march.geometry.obstacles import still_discs
from line_march.geometry.planar import Floats, Triple
from line_march.robot.perception.scan import Scan
from line_march.scenario import Scenario
from line_march.scenario.maps import FloorMap
from line_march.sim.world.plant import Plant

RAYS = 360
SWEEP = 0.2
RANGE_MIN, RANGE_MAX = 0.12, 3.5
_WALL_STEP = 0.01
"""Metres between the points of a ray that are looked up in the map."""
_ANGLES = np.arange(RAYS) * math.tau / RAYS


class Surroundings:
    """What there is to see: the other robots, and the scenario's still obstacles."""

    def __init__(self, scenario: Scenario) -> None:
        """Take each robot for a disc that is as wide as its wheels are apart."""
        self._still = np.reshape(still_discs(scenario), (-1, 3))
        self._radii = np.full(len(scenario.robots), scenario.wheel_separation / 2)

    def around(self, robot: int, plant: Plant) -> Floats:
        """Give all but that robot, as rows of x, y and radius."""
        robots = np.column_stack([plant.x, plant.y, self._radii])
        return np.vstack([np.delete(robots, robot, axis=0), self._still])


class LaserModel:
    """Like the LDS-01, take the last ray first, give 0 for no echo, and stamp the sweep's end."""

    def __init__(self, mount: float, floor_map: FloorMap | None = None, turn: float = 0.0) -> None:
        """Sit `mount` metres ahead of the axle, turned by `turn`, and see the map's walls."""
        self._mount, self._floor_map, self._turn = mount, floor_map, turn
        self._ranges = np.zeros(RAYS)
        self._taken = 0
        self._last: tuple[float, Triple] | None = None

    def follow(self, time: float, pose: Triple, discs: Floats) -> Scan | None:
        """Take the rays up to now, among discs of x, y and radius. Give a scan if one is done."""
        last, self._last = self._last, (time, pose)
        if last is None or time <= last[0]:
            return None
        count = min(round((time - last[0]) / SWEEP * RAYS), RAYS - self._taken)
        rays = RAYS - 1 - self._taken - np.arange(count)
        step = np.subtract(pose, last[1])
        step[2] = math.remainder(step[2], math.tau)
        x, y, heading = (last[1] + np.linspace(0.0, 1.0, count)[:, None] * step).T
        x, y = x + self._mount * np.cos(heading), y + self._mount * np.sin(heading)
        bearing = heading + self._turn + _ANGLES[rays]
        ranges = _to_discs(x, y, bearing, discs)
        if self._floor_map is not None:
            ranges = np.minimum(ranges, _to_walls(x, y, bearing, self._floor_map))
        self._ranges[rays] = np.where((ranges >= RANGE_MIN) & (ranges < RANGE_MAX), ranges, 0.0)
        self._taken = (self._taken + count) % RAYS
        if self._taken or not count:
            return None
        return Scan(time, SWEEP, self._ranges.copy(), _ANGLES, RANGE_MIN, RANGE_MAX)


def _to_discs(x: Floats, y: Floats, bearing: Floats, discs: Floats) -> Floats:
    disc_x, disc_y, radius = discs.reshape(-1, 3).T[:, :, None]
    along = (disc_x - x) * np.cos(bearing) + (disc_y - y) * np.sin(bearing)
    squared_half_chord = radius**2 - (disc_x - x) ** 2 - (disc_y - y) ** 2 + along**2
    hit = (squared_half_chord > 0.0) & (along > 0.0)
    ranges = np.where(hit, along - np.sqrt(np.abs(squared_half_chord)), np.inf)
    return np.asarray(ranges.min(axis=0, initial=np.inf))


def _to_walls(x: Floats, y: Floats, bearing: Floats, floor_map: FloorMap) -> Floats:
    along = np.arange(0.0, RANGE_MAX, _WALL_STEP)[:, None]
    cells = floor_map.to_cells(x + along * np.cos(bearing), y + along * np.sin(bearing))
    column, row = np.floor(cells).astype(int)
    free = (column >= 0) & (column < floor_map.width) & (row >= 0) & (row < floor_map.height)
    free[free] = floor_map.free[row[free], column[free]]
    return np.asarray(np.where(free, np.inf, along).min(axis=0))
