"""Reduce a laser scan to the few discs that the control law takes as still obstacles."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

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

    @property
    def step(self) -> float:
        """The radians from one ray to the next."""
        return abs(float(self.angles[1] - self.angles[0])) if len(self.angles) > 1 else 0.0

    def hits(self, reach: float, stride: int = 1) -> Floats:
        """Give the hits within reach of one ray in `stride`, as x and y in the lidar's frame."""
        near = (self.valid & (self.ranges < reach))[::stride]
        ranges, angles = self.ranges[::stride][near], self.angles[::stride][near]
        return np.column_stack([ranges * np.cos(angles), ranges * np.sin(angles)])


def scan_of(message: Any) -> Scan:
    """Read a `sensor_msgs/LaserScan`. Drivers state the sweep's length in either of two fields."""
    ranges, stamp = np.asarray(message.ranges, dtype=float), message.header.stamp
    sweeps = np.array([message.scan_time, abs(message.time_increment) * len(ranges)])
    return Scan(
        stamp.sec + stamp.nanosec / 1e9,
        float(sweeps[np.isfinite(sweeps)].max(initial=0.0)),
        ranges,
        message.angle_min + message.angle_increment * np.arange(len(ranges)),
        message.range_min,
        message.range_max,
    )


def known_slack(ranges: Floats) -> Floats:
    """Give how far from a known body a hit at each range may still be on it."""
    return _SLACK + _SLACK_PER_METRE * ranges


def are_strange(
    hits: Floats, poses: Sequence[Triple], known: Floats, floor_map: FloorMap | None = None
) -> NDArray[np.bool_]:
    """Tell which hits fall on nothing known, from any of the lidar's poses.

    `known` holds discs as x, y and radius, and the map's walls are known too.
    """
    slack, is_strange = known_slack(np.hypot(*hits.T)), np.ones(len(hits), bool)
    known_x, known_y, known_radius = known.reshape(-1, 3).T[:, :, None]
    for pose in poses:
        if not is_strange.any():
            break
        (x, y), near = placed(hits[is_strange], pose).T, slack[is_strange]
        keep = ~(np.hypot(x - known_x, y - known_y) <= known_radius + near).any(axis=0)
        if floor_map is not None:
            keep &= wall_distance(floor_map, x, y) > near
        is_strange[is_strange] = keep
    return is_strange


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
