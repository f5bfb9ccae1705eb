"""A spinning lidar, for the simulator: one ray after another, while the robot moves."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from line_march.geometry.planar import Floats, Triple
from line_march.robot.perception.scan import Scan
from line_march.scenario.maps import FloorMap
from line_march.scenario.world_keys import LidarModel


class Laser:
    """Like the TurtleBot3's, take the last ray first, and stamp a scan at the end of its sweep."""

    def __init__(
        self,
        model: LidarModel,
        mount: Triple,
        floor_map: FloorMap | None,
        random: np.random.Generator,
    ) -> None:
        """Sit at `mount` in the robot's frame, and see the map's walls."""
        self.model, self._mount, self._floor_map, self._random = model, mount, floor_map, random
        self._angles = np.arange(model.rays) * math.tau / model.rays
        self._past: list[tuple[float, ...]] = []
        self._due = math.nan

    def follow(self, time: float, pose: Triple) -> bool:
        """Note the robot's pose, whose heading is not wrapped. Say whether a sweep is over."""
        self._past.append((time, *pose))
        if math.isnan(self._due):
            self._due = time + 1.0 / self.model.rate
        return time >= self._due - 1e-6

    def scan(self, discs: Floats) -> Scan:
        """Give the sweep that is over, among discs of x, y, velocity and radius as they are now."""
        model, (times, *past) = self.model, np.array(self._past).T
        sweep = 1.0 / model.rate
        when = times[-1] - self._angles * (sweep / math.tau)
        self._due = max(self._due + sweep, times[-1])
        self._past = [each for each in self._past if each[0] > times[-1] - sweep]
        x, y, heading = (np.interp(when, times, axis) for axis in past)
        x, y = x + self._mount[0] * np.cos(heading), y + self._mount[0] * np.sin(heading)
        bearing = heading + self._mount[2] + self._angles
        ranges = _to_discs(x, y, bearing, discs, when - times[-1])
        if self._floor_map is not None:
            ranges = np.minimum(ranges, _to_walls(x, y, bearing, self._floor_map, model.range_max))
        is_seen = (ranges >= model.nearest) & (ranges < model.range_max)
        ranges += self._random.normal(0.0, model.noise, model.rays)
        ranges[~is_seen] = math.inf if model.no_echo == "inf" else 0.0
        return Scan(float(times[-1]), sweep, ranges, self._angles, model.range_min, model.range_max)


def _to_discs(x: Floats, y: Floats, bearing: Floats, discs: Floats, when: Floats) -> Floats:
    disc_x, disc_y, vx, vy, radius = discs.reshape(-1, 5).T[:, :, None]
    dx, dy = disc_x + vx * when - x, disc_y + vy * when - y
    along = dx * np.cos(bearing) + dy * np.sin(bearing)
    squared_half_chord = radius**2 - dx**2 - dy**2 + along**2
    hit = (squared_half_chord > 0.0) & (along > 0.0)
    ranges = np.where(hit, along - np.sqrt(np.abs(squared_half_chord)), np.inf)
    return np.asarray(ranges.min(axis=0, initial=np.inf))


def _to_walls(x: Floats, y: Floats, bearing: Floats, floor_map: FloorMap, reach: float) -> Floats:
    """Cut the rays with the faces of the walls that are near, and turned towards the lidar."""
    column, row = floor_map.to_cells(x, y)
    cos, sin = np.cos(bearing - floor_map.origin[2]), np.sin(bearing - floor_map.origin[2])
    cells, nearest = reach / floor_map.resolution, np.full(len(x), np.inf)
    rays = (column, row, cos, sin), (row, column, sin, cos)
    for faces, (along, across, step_along, step_across) in zip(_faces(floor_map), rays):
        line, first, last, side = faces
        away = (across[0] - line) * side
        is_near = (
            (away > 0) & (away < cells) & (first - cells < along[0]) & (along[0] < last + cells)
        )
        line, first, last, _ = faces[:, is_near, None]
        with np.errstate(divide="ignore", invalid="ignore"):
            run = (line - across) * (1.0 / step_across)
            cut = along + run * step_along
            hits = (run > 0.0) & (cut >= first) & (cut <= last)
        nearest = np.minimum(nearest, np.where(hits, run, np.inf).min(axis=0, initial=np.inf))
    return nearest * floor_map.resolution


@lru_cache(maxsize=4)
def _faces(floor_map: FloorMap) -> list[Floats]:
    """Give the faces along the rows, and along the columns: line, first, last and the free side."""
    found = []
    for free in (floor_map.free, floor_map.free.T):
        sides = np.diff(np.pad(free, 1).astype(np.int8), axis=0)
        line, first = np.nonzero((sides[:, 1:] != 0) & (sides[:, 1:] != sides[:, :-1]))
        last = np.nonzero((sides[:, :-1] != 0) & (sides[:, 1:] != sides[:, :-1]))[1]
        found.append(np.array([line, first, last, sides[line, first + 1]], dtype=float))
    return found
