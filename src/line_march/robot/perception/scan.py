"""Reduce a laser scan to the few discs that the control law takes as still obstacles."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from line_march.geometry.planar import Floats, Triple, placed
from line_march.geometry.wall_distance import wall_distance
from line_march.scenario.maps import FloorMap

if TYPE_CHECKING:
    from numpy.typing import NDArray

SECTORS = 12

# A known body is seen a little away from where it is believed to be, and more so from afar.
_SLACK = 0.05
_SLACK_PER_METRE = 0.1
_LARGEST_RADIUS = 0.2
# The hits this near to one show the surface that it lies on. Far hits lie further apart.
_PATCH, _PATCH_PER_METRE = 0.1, 0.1
_FLATNESS = 0.25
"""The most that the hits of a flat surface spread across it, as a share of their spread along."""


class Scan(NamedTuple):
    """What matters of a `LaserScan`."""

    stamp: float
    sweep: float
    """Seconds from the first ray to the last; 0 if the lidar does not say."""
    ranges: Floats
    angles: Floats
    range_min: float
    range_max: float

    @property
    def valid(self) -> NDArray[np.bool_]:
        """Which rays hit something. A TurtleBot3 reports 0 or NaN for the others."""
        ranges = self.ranges
        within = (ranges > 0.0) & (ranges >= self.range_min) & (ranges < self.range_max)
        return np.asarray(within & np.isfinite(self.angles))

    def hits(self, reach: float, stride: int = 1) -> Floats:
        """Give the hits within reach of one ray in `stride`, as x and y in the lidar's frame."""
        near = (self.valid & (self.ranges < reach))[::stride]
        ranges, angles = self.ranges[::stride][near], self.angles[::stride][near]
        return np.column_stack([ranges * np.cos(angles), ranges * np.sin(angles)])


def strange(
    hits: Floats, poses: Sequence[Triple], known: Floats, floor_map: FloorMap | None = None
) -> Floats:
    """Keep the hits that fall on nothing known, from any of the lidar's poses.

    `known` holds discs as x, y and radius, and the map's walls are known too.
    """
    slack = _SLACK + _SLACK_PER_METRE * np.hypot(*hits.T)
    known_x, known_y, known_radius = known.reshape(-1, 3).T[:, :, None]
    for pose in poses:
        if not len(hits):
            break
        x, y = placed(hits, pose).T
        keep = ~(np.hypot(x - known_x, y - known_y) <= known_radius + slack).any(axis=0)
        if floor_map is not None:
            keep &= wall_distance(floor_map, x, y) > slack
        hits, slack = hits[keep], slack[keep]
    return hits


def scan_discs(hits: Floats, pose: Triple) -> Floats:
    """Give one disc behind the nearest hit in each sector, as rows of x, y and radius.

    `pose` is the lidar's, in the world.
    """
    if not len(hits):
        return np.empty((0, 3))
    rays = placed(hits, (0.0, 0.0, pose[2]))
    distance = np.hypot(*rays.T)
    # The sectors are fixed in the world, so that the discs stay put while the robot turns.
    sector = np.floor(np.arctan2(rays[:, 1], rays[:, 0]) * SECTORS / math.tau).astype(int) % SECTORS
    by_distance = np.argsort(distance)
    nearest = by_distance[np.unique(sector[by_distance], return_index=True)[1]]

    # Each disc looks as wide as a sector, and touches its hit from behind.
    sine = math.sin(math.pi / SECTORS)
    radius = np.minimum(distance[nearest] * sine / (1.0 - sine), _LARGEST_RADIUS)
    inwards = np.array([_behind(rays[index], rays) for index in nearest]).reshape(-1, 2)
    centres = rays[nearest] + radius[:, None] * inwards + pose[:2]
    return np.column_stack([centres, radius])


def _behind(hit: Floats, hits: Floats) -> Floats:
    """Give the direction into what was hit: across a flat surface, or else along the ray.

    Along the ray, the disc of a wall that is seen at a slant would bulge into the corridor.
    """
    distance = math.hypot(*hit)
    patch = hits[np.hypot(*(hits - hit).T) <= _PATCH + _PATCH_PER_METRE * distance]
    patch = patch - patch.mean(axis=0)
    (across, along), axes = np.linalg.eigh(patch.T @ patch)
    if along > 0.0 and across <= _FLATNESS**2 * along:
        return np.asarray(math.copysign(1.0, axes[:, 0] @ hit) * axes[:, 0])
    return hit / distance
