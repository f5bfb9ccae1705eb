"""Check a pose against the lidar's scan and the map. AMCL can be sure of a pose that is wrong."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from line_march.geometry.planar import Floats, Triple, placed
from line_march.scenario.maps.floor_map import OCCUPIED, FloorMap

MOST_RAYS = 120
"""So many of a scan's rays are enough."""
_SLACK, _SLACK_PER_METRE = 0.12, 0.04
_THROUGH_SHARE, _UNEXPLAINED_SHARE = 0.08, 0.8
"""Of all rays. Clutter can shorten many, but only a wrong pose or map sends them through walls."""
_CLEARLY = 0.04
"""The share of the rays by which one pose must fit better than another."""
_SECONDS_TO_CHANGE = 0.75
_BORDER = 10
"""Cells round the map, as its outermost walls can be hit a little beyond it."""


class Fit(NamedTuple):
    """How a scan lies on the map."""

    matched: float
    """The share of the rays that end on a wall's face."""
    contradicts: bool


class PoseCheck:
    """A pose is given as a placement: where the odometer's frame lies in the world."""

    def __init__(self, floor_map: FloorMap) -> None:
        """Begin without a scan, and so without a pose that is confirmed."""
        self._map, self._faces = floor_map, _distance_to_faces(floor_map)
        self.is_confirmed = self.agrees = False
        """`agrees` is by the last scan alone."""
        self._points, self._slack, self._rays = np.zeros((1, 2)), np.empty(0), 1
        self._steady_at = -math.inf

    def add(self, lidar: Triple, hits: Floats, rays: int, bearing_doubt: float) -> None:
        """Take the hits of so many rays, in the frame of a lidar that has that odometer's pose."""
        self._points, self._rays = placed(np.vstack([(0.0, 0.0), hits]), lidar), rays
        self._slack = _SLACK + (_SLACK_PER_METRE + bearing_doubt) * np.hypot(*hits.T)

    def judge(self, now: float, placement: Triple, *, under_way: bool) -> None:
        """Judge a pose by the last scan. During a run, a verdict changes only if that lasts."""
        agrees = self.agrees = not self.fit(placement).contradicts
        has_lasted = now - self._steady_at > _SECONDS_TO_CHANGE
        if agrees == self.is_confirmed or has_lasted or not under_way:
            self.is_confirmed, self._steady_at = agrees, now

    def prefers(self, placement: Triple, other: Triple, clearly: float = _CLEARLY) -> bool:
        """Say whether the last scan fits one pose, and does so clearly better than another."""
        fit = self.fit(placement)
        return not fit.contradicts and fit.matched > self.fit(other).matched + clearly

    def fit(self, placement: Triple) -> Fit:
        """Lay the last scan on the map."""
        points = np.column_stack(self._map.to_cells(*placed(self._points, placement).T))
        lidar, hits = points[0], points[1:]
        strays = hits[_look_up(self._faces, hits) > self._slack]
        through = 0
        if len(strays) > _THROUGH_SHARE * self._rays:
            shares = np.linspace(0.0, 1.0, 2 + int(1.5 * np.abs(strays - lidar).max()))
            along = lidar + shares[:, None, None] * (strays - lidar)
            through = int((_look_up(self._faces, along) == 0.0).any(axis=0).sum())
        is_off = (
            through > _THROUGH_SHARE * self._rays or len(strays) > _UNEXPLAINED_SHARE * self._rays
        )
        return Fit((len(hits) - len(strays)) / self._rays, is_off)


def _look_up(grid: Floats, cells: Floats) -> Floats:
    """Read a grid that has a border round the map. Beyond that, nothing is near."""
    column, row = np.moveaxis(np.floor(cells).astype(int) + _BORDER, -1, 0)
    inside = (column >= 0) & (column < grid.shape[1]) & (row >= 0) & (row < grid.shape[0])
    return np.where(inside, grid[row * inside, column * inside], math.inf)


@lru_cache(maxsize=4)
def _distance_to_faces(floor_map: FloorMap) -> Floats:
    """Give each cell's distance from the nearest occupied one that borders on free floor."""
    from scipy import ndimage

    beside_floor = ndimage.binary_dilation(np.pad(floor_map.free, _BORDER), np.ones((3, 3)))
    faces = beside_floor & np.pad(floor_map.occupancy == OCCUPIED, _BORDER)
    if not faces.any():
        return np.full(faces.shape, math.inf)
    return np.asarray(ndimage.distance_transform_edt(~faces) * floor_map.resolution)
