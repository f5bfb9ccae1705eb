"""A map's walls as a distance field, which kernels read in constant time."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from line_march.compiled import compilable
from line_march.geometry.planar import Floats
from line_march.scenario.maps import FloorMap
from line_march.scenario.maps.floor_map import MAX_CELLS
from line_march.vectors import Pair, to_world

_WIDEST_PITCH = 0.051
"""Metres. The cells of a coarser map are divided, so that the field follows its corners."""
_FEWEST_STRIDES = 4
_STRIDE_SHARE = 0.4
"""The longest stride along a ray, as a share of the distance to keep."""


class Walls(NamedTuple):
    """The distance to the nearest wall at the corners of a grid. An open floor has no rows."""

    distance: Floats
    pitch: float
    """Metres from one corner to the next."""
    x: float
    """With `y`, the first corner."""
    y: float
    cos: float
    """With `sin`, the direction of the rows."""
    sin: float
    speeds: Floats = np.empty((0, 0))
    """The most that speed zones allow, on the same grid. Without any, it has no rows."""


class Ray(NamedTuple):
    """A straight move that a robot might make."""

    x: float
    y: float
    direction: Pair
    sweep: float
    """By how many radians the real move may differ."""


@lru_cache(maxsize=16)
def walls_of(floor_map: FloorMap | None) -> Walls:
    """Work out a map's field. At the corners of cells, the distance to squares is exact."""
    if floor_map is None:
        return Walls(np.empty((0, 0)), 1.0, 0.0, 0.0, 1.0, 0.0)
    from scipy import ndimage

    parts = math.ceil(floor_map.resolution / _WIDEST_PITCH)
    parts = max(1, min(parts, math.isqrt(MAX_CELLS // floor_map.free.size)))
    free = np.pad(floor_map.free.repeat(parts, axis=0).repeat(parts, axis=1), 1)
    corners = free[:-1, :-1] & free[:-1, 1:] & free[1:, :-1] & free[1:, 1:]
    pitch, (x, y, yaw) = floor_map.resolution / parts, floor_map.origin
    distance = ndimage.distance_transform_edt(corners) * pitch
    return Walls(distance, pitch, x, y, math.cos(yaw), math.sin(yaw))


@compilable
def has_walls(walls: Walls) -> bool:
    """Tell a map from an open floor."""
    return len(walls.distance) > 0


@compilable
def nearest_wall(walls: Walls, x: float, y: float) -> tuple[float, Pair]:
    """Give the distance to the walls, and its slope, which points away from them.

    Beyond the map both are zero.
    """
    dx, dy, scale = x - walls.x, y - walls.y, 1.0 / walls.pitch
    column = (dx * walls.cos + dy * walls.sin) * scale
    row = (dy * walls.cos - dx * walls.sin) * scale
    field = walls.distance
    if not (0.0 <= row < field.shape[0] - 1 and 0.0 <= column < field.shape[1] - 1):
        return 0.0, (0.0, 0.0)
    low, left = int(row), int(column)
    up, right = row - low, column - left
    lower_rise = field[low, left + 1] - field[low, left]
    upper_rise = field[low + 1, left + 1] - field[low + 1, left]
    lower = field[low, left] + right * lower_rise
    upper = field[low + 1, left] + right * upper_rise
    along, across = lower_rise + up * (upper_rise - lower_rise), upper - lower
    slope = to_world(float(along * scale), float(across * scale), (walls.cos, walls.sin))
    return float(lower + up * across), slope


def wall_distances(walls: Walls, points: Floats) -> Floats:
    """Give the field's value at each of many rows of x and y. Beyond the map it is zero."""
    from scipy import ndimage

    turn = np.array([[walls.cos, -walls.sin], [walls.sin, walls.cos]]) / walls.pitch
    places = (points - (walls.x, walls.y)) @ turn
    found = np.empty(len(places), walls.distance.dtype)
    ndimage.map_coordinates(walls.distance, places.T[::-1], found, order=1)
    return found


@compilable
def free_run(walls: Walls, ray: Ray, keep: float, most: float) -> float:
    """Give how far, up to `most`, a ray keeps a distance from every wall.

    From a start that is nearer than that already, it must come no nearer.
    """
    if not has_walls(walls):
        return most
    # Between its corners, the field can overstate the distance to a wall's edge by this much.
    keep += walls.pitch**2 / (8.0 * keep)
    distance = nearest_wall(walls, ray.x, ray.y)[0]
    run = spare = max(0.0, distance - keep)
    stride = min(most / _FEWEST_STRIDES, _STRIDE_SHARE * keep)
    least, sure, done = min(keep, distance), run, 0.0
    while run < most:
        run = min(most, done + max(stride, spare))
        x, y = ray.x + run * ray.direction[0], ray.y + run * ray.direction[1]
        left = nearest_wall(walls, x, y)[0] - ray.sweep * run - least
        if left < 0.0 or distance == 0.0:
            return max(sure, done + (run - done) * spare / max(spare - left, 1e-12))
        done, spare = run, left
    return most
