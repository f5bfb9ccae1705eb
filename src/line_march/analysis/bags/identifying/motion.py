"""Whether two sources move like one robot."""

from __future__ import annotations

from enum import Enum, auto

import numpy as np

from line_march.analysis.bags.aligning.placement import ONE_SPOT
from line_march.analysis.bags.aligning.sources import Source
from line_march.analysis.bags.aligning.tracks import FARTHEST
from line_march.analysis.bags.reading.poses import POSITION, RECEIVED
from line_march.analysis.measures.align import Floats

_MOST_PROBES = 400
_AVERAGED = 30
"""The positions in one probe: noise would pass for distance and for speed."""
_SLIP = 0.3
"""The share by which two measurements of one robot's speed may differ."""
_JITTER = 0.01
"""Metres a probe."""


class Likeness(Enum):
    """How the motions of two sources compare."""

    COINCIDES = auto()
    """They are in the same place throughout."""
    OPEN = auto()
    """They keep the same pace, as one robot in two frames does, and also two robots in line."""
    DIFFERS = auto()


def likeness(one: Source, other: Source) -> Likeness:
    """Compare at equal receive times, since the stamps are yet to be fixed."""
    first, second = _usable(one.poses), _usable(other.poses)
    if not len(first) or not len(second):
        return Likeness.OPEN
    start = max(first[0, RECEIVED], second[0, RECEIVED])
    end = min(first[-1, RECEIVED], second[-1, RECEIVED])
    if end <= start:
        return Likeness.OPEN
    probes = min(_MOST_PROBES, 2 + int(end - start))
    times = np.linspace(start, end, probes * _AVERAGED)
    places = np.array([_at(first, times), _at(second, times)]).reshape(2, probes, -1, 3).mean(2)
    if np.quantile(np.hypot(*(places[0] - places[1]).T[:2]), 0.9) < ONE_SPOT:
        return Likeness.COINCIDES
    steps = np.linalg.norm(np.diff(places, axis=1), axis=2)
    slack = _SLIP * steps.sum(axis=1).max() + _JITTER * probes
    return Likeness.DIFFERS if np.abs(steps[0] - steps[1]).sum() > slack else Likeness.OPEN


def _usable(poses: Floats) -> Floats:
    return np.asarray(poses[(np.abs(poses[:, POSITION]) < FARTHEST).all(axis=1)])


def _at(poses: Floats, times: Floats) -> Floats:
    axes = poses[:, POSITION].T
    return np.column_stack([np.interp(times, poses[:, RECEIVED], axis) for axis in axes])
