"""A TurtleBot3's lidar, for the simulator: one ray after another, while the robot moves."""

from __future__ import annotations

import math

import numpy as np

from line_march.scenario import Scenario
from line_march.sim.plant import Plant
from line_march_ros.protocol.obstacles import starting_obstacles
from line_march_ros.protocol.reports import Floats, Triple
from line_march_ros.robot.scan import Scan

RAYS = 360
SWEEP = 0.2
RANGE_MIN, RANGE_MAX = 0.12, 3.5
_ANGLES = np.arange(RAYS) * math.tau / RAYS


class Surroundings:
    """What there is to see: the other robots, and the scenario's still obstacles."""

    def __init__(self, scenario: Scenario) -> None:
        """Take each robot for a disc that is as wide as its wheels are apart."""
        obstacles = starting_obstacles(scenario)
        self._still = obstacles[~obstacles[:, 2:4].any(axis=1)][:, [0, 1, 4]]
        self._radii = np.full(len(scenario.robots), scenario.wheel_separation / 2)

    def around(self, robot: int, plant: Plant) -> Floats:
        """Give all but that robot, as rows of x, y and radius."""
        robots = np.column_stack([plant.x, plant.y, self._radii])
        return np.vstack([np.delete(robots, robot, axis=0), self._still])


class LaserModel:
    """Like the LDS-01, take the last ray first, give 0 for no echo, and stamp the sweep's end."""

    def __init__(self, mount: float) -> None:
        """Sit `mount` metres ahead of the axle."""
        self._mount = mount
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
        self._ranges[rays] = _echoes(x, y, heading + _ANGLES[rays], discs)
        self._taken = (self._taken + count) % RAYS
        if self._taken or not count:
            return None
        return Scan(time, SWEEP, self._ranges.copy(), _ANGLES, RANGE_MIN, RANGE_MAX)


def _echoes(x: Floats, y: Floats, bearing: Floats, discs: Floats) -> Floats:
    disc_x, disc_y, radius = discs.reshape(-1, 3).T[:, :, None]
    along = (disc_x - x) * np.cos(bearing) + (disc_y - y) * np.sin(bearing)
    squared_half_chord = radius**2 - (disc_x - x) ** 2 - (disc_y - y) ** 2 + along**2
    hit = (squared_half_chord > 0.0) & (along > 0.0)
    ranges = np.where(hit, along - np.sqrt(np.abs(squared_half_chord)), np.inf)
    nearest = ranges.min(axis=0, initial=np.inf)
    return np.where((nearest >= RANGE_MIN) & (nearest < RANGE_MAX), nearest, 0.0)
