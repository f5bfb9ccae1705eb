"""Lay poses whose y axis points up, as in much motion capture, onto the floor."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from line_march.analysis.bags.aligning.sources import Source
from line_march.analysis.bags.aligning.tracks import FARTHEST
from line_march.analysis.bags.listing import some
from line_march.analysis.bags.reading.poses import ODOMETRY, POSITION, QUATERNION

_ROBOT_HEIGHT = 0.3
"""Metres by which the heights of markers on ground robots may differ."""
_FLATNESS = 4.0


def turn_upright(sources: Collection[Source], up: str) -> list[str]:
    """Turn the sources in place, where `up` is "y", or is "auto" and the motion shows it."""
    # Odometry has z up by ROS's convention, and may well climb a ramp.
    captured = [each for each in sources if each.kind != ODOMETRY and not each.is_odometry]
    if up == "z" or (up == "auto" and not _has_y_up(captured)):
        return []
    for source in captured or sources:
        for vector in (source.poses[:, POSITION], source.poses[:, QUATERNION]):
            vector[:, 1], vector[:, 2] = -vector[:, 2], vector[:, 1].copy()
    if up == "y":
        return []
    return [
        f"The y axis of {some(each.label for each in captured)} seems to point up, so x and -z "
        "were taken as the floor. --up z takes x and y instead; --up y confirms the choice."
    ]


def _has_y_up(sources: Collection[Source]) -> bool:
    places = np.vstack([np.empty((0, 3)), *(source.poses[:, POSITION] for source in sources)])
    places = places[(np.abs(places) < FARTHEST).all(axis=1)]
    if not len(places):
        return False
    _, along_y, along_z = np.ptp(np.quantile(places, [0.01, 0.99], axis=0), axis=0)
    return bool(along_y < _ROBOT_HEIGHT < along_z and along_z > _FLATNESS * along_y)
