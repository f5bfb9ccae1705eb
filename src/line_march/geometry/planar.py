"""Poses in the plane, as x, y and heading."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from line_march.vectors import rotate

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from typing_extensions import TypeAlias

Floats: TypeAlias = "NDArray[np.float64]"
Triple = tuple[float, float, float]

UNKNOWN: Triple = (math.nan, math.nan, math.nan)
AT_REST: Triple = (0.0, 0.0, 0.0)

WORLD_FRAME = "world"
MAP_FRAME = "map"
"""Nav2's name for the same frame."""


def compose(origin: Triple, pose: Triple) -> Triple:
    """Give in the world a pose that is measured from `origin`."""
    x, y = rotate(pose[0], pose[1], origin[2])
    return origin[0] + x, origin[1] + y, math.remainder(origin[2] + pose[2], math.tau)


def origin_of(world: Triple, local: Triple) -> Triple:
    """Find the origin from which the pose `world` reads `local`."""
    heading = math.remainder(world[2] - local[2], math.tau)
    x, y = rotate(local[0], local[1], heading)
    return world[0] - x, world[1] - y, heading


def advanced(pose: Triple, velocity: Triple, seconds: float) -> Triple:
    """Move a pose on at constant rates."""
    return (
        pose[0] + velocity[0] * seconds,
        pose[1] + velocity[1] * seconds,
        pose[2] + velocity[2] * seconds,
    )


def apart(first: Triple, second: Triple) -> tuple[float, float]:
    """Give the distance and the angle between two poses."""
    distance = math.hypot(first[0] - second[0], first[1] - second[1])
    return distance, abs(math.remainder(first[2] - second[2], math.tau))


def placed(points: Floats, pose: Triple) -> Floats:
    """Give points that are measured from a pose in the frame around it."""
    cos, sin = math.cos(pose[2]), math.sin(pose[2])
    return points @ ((cos, sin), (-sin, cos)) + pose[:2]
