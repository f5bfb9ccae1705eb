"""Reduce a laser scan to the few discs that the control law takes as still obstacles."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

SECTORS = 12
MOUNTS = {"burger": -0.032, "waffle": -0.064, "waffle_pi": -0.064}
"""Metres by which each model's lidar is ahead of its axle."""
REACH = 1.5
"""Metres beyond which a hit does not matter yet."""

# A known body is seen a little away from where it is believed to be, and more so from afar.
_SLACK = 0.05
_SLACK_PER_METRE = 0.1
_LARGEST_RADIUS = 0.2


def scan_discs(
    ranges: ArrayLike,
    angle_min: float,
    angle_increment: float,
    range_min: float,
    range_max: float,
    pose: ArrayLike,
    known: ArrayLike,
    mount: float = 0.0,
) -> NDArray[np.float64]:
    """Give one disc behind the nearest hit in each sector, as rows of x, y, 0, 0 and radius.

    `pose` is the robot's when it scanned, and the lidar sits `mount` metres ahead of its axle.
    Invalid ranges are left out, and so are hits on the `known` discs: rows of x, y and radius.
    """
    x, y, heading = np.asarray(pose, dtype=float)
    x, y = x + mount * math.cos(heading), y + mount * math.sin(heading)
    distance = np.asarray(ranges, dtype=float)
    bearing = heading + angle_min + angle_increment * np.arange(len(distance))

    # A TurtleBot3's lidar reports 0 or NaN where it saw nothing; Gazebo's reports infinity.
    valid = (distance > 0.0) & (distance >= range_min) & (distance < min(range_max, REACH))
    valid &= np.isfinite(bearing)
    distance, bearing = distance[valid], bearing[valid]

    known_x, known_y, known_radius = np.asarray(known, dtype=float).reshape(-1, 3).T[:, :, None]
    apart = np.hypot(
        x + distance * np.cos(bearing) - known_x, y + distance * np.sin(bearing) - known_y
    )
    strange = ~(apart <= known_radius + _SLACK + _SLACK_PER_METRE * distance).any(axis=0)
    distance, bearing = distance[strange], bearing[strange]

    # The sectors are fixed in the world, so that the discs stay put while the robot turns.
    sector = np.floor(bearing * SECTORS / math.tau).astype(int) % SECTORS
    by_distance = np.argsort(distance)
    nearest = by_distance[np.unique(sector[by_distance], return_index=True)[1]]
    distance, bearing = distance[nearest], bearing[nearest]

    # Each disc looks as wide as a sector, and touches its hit from behind.
    sine = math.sin(math.pi / SECTORS)
    radius = np.minimum(distance * sine / (1.0 - sine), _LARGEST_RADIUS)
    centre, still = distance + radius, np.zeros_like(radius)
    return np.column_stack(
        [x + centre * np.cos(bearing), y + centre * np.sin(bearing), still, still, radius]
    )
