"""Tracks of things that move: rows of id, x, y, velocity in x and y, and radius."""

from __future__ import annotations

import numpy as np

from line_march.geometry.planar import Floats, Triple, placed

ID, PLACE, VELOCITY, RADIUS = 0, slice(1, 3), slice(3, 5), 5
NO_TRACKS: Floats = np.empty((0, 6))


def coasted(tracks: Floats, seconds: float) -> Floats:
    """Move tracks on at their velocities."""
    result = tracks.copy()
    result[:, PLACE] += seconds * tracks[:, VELOCITY]
    return result


def placed_tracks(tracks: Floats, pose: Triple) -> Floats:
    """Give tracks that are measured from a pose in the frame around it."""
    result = tracks.copy()
    result[:, PLACE] = placed(tracks[:, PLACE], pose)
    result[:, VELOCITY] = placed(tracks[:, VELOCITY], (0.0, 0.0, pose[2]))
    return result


def distances(first: Floats, second: Floats) -> Floats:
    """Give the distance from each of some points, by row, to each of some others."""
    return np.asarray(np.hypot(*(first[:, None] - second).transpose(2, 0, 1)))
