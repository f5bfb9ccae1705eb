"""The fleet's places and velocities at a few hundred moments, as complex numbers x + iy."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from line_march.analysis.measures.align import Floats, Track

Points = NDArray[np.complex128]
Flags = NDArray[np.bool_]

STANDING_SPEED = 0.01
_PROBES = 400
_LOOSE_SHARE, _LOOSE_METRES = 0.25, 0.5


class Probes(NamedTuple):
    """A row for each moment at which a robot moves, and a column for each robot."""

    time: Floats
    place: Points
    velocity: Points
    moving: Flags

    @property
    def most_move(self) -> Flags:
        """Tell when enough robots move to make the fleet a line."""
        return np.asarray(self.moving.sum(axis=1) >= max(2, self.moving.shape[1] / 2))


def probe(tracks: Sequence[Track], end: float) -> Probes:
    """Look at the tracks from time zero to `end`."""
    window = min(1.0, end / 4)
    times = np.linspace(window, end, _PROBES if window > 0 else 0)
    now, earlier = (
        np.column_stack([places(track, at) for track in tracks]) for at in (times, times - window)
    )
    velocity = (now - earlier) / window
    moving = np.abs(velocity) > STANDING_SPEED
    busy = moving.any(axis=1)
    return Probes(times[busy], now[busy], velocity[busy], moving[busy])


def places(track: Track, times: Floats) -> Points:
    """Give a robot's places; NaN where it is silent."""
    x, y, _ = track.at(times).T
    return np.asarray(x + 1j * y)


def loose_offset(spacing: float) -> float:
    """Give the offset at which robots still look as if they were trying to be in line."""
    return min(_LOOSE_SHARE * spacing, _LOOSE_METRES)
