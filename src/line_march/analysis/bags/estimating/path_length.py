"""How far a robot drove, without the jitter of its sensor."""

from __future__ import annotations

import numpy as np

from line_march.analysis.bags.estimating.probes import Points
from line_march.analysis.measures.align import Track

_STRIDE = 8
_NEGLIGIBLE = 0.01
"""The share of a path that may be jitter."""
_STEP_IN_BENDS = 7.0
"""The median bend of white noise is 2.9 deviations, so this is a step of 20 deviations."""
_STEP_METRES = (0.005, 0.2)


def path_length(track: Track, rows: slice) -> float:
    """Add up the steps between samples; under noise, only steps that stand clear of it."""
    plain = track.path_length(rows)
    path = track.x[rows] + 1j * track.y[rows]
    if len(path) < 2 * _STRIDE:
        return plain
    coarse = np.abs(np.diff(path[::_STRIDE], append=path[-1])).sum()
    if coarse >= (1 - _NEGLIGIBLE) * plain:
        return plain
    least = float(np.clip(_STEP_IN_BENDS * np.median(np.abs(np.diff(path, 2))), *_STEP_METRES))
    length = float(np.abs(np.diff(path[clear_steps(path, least)])).sum())
    return plain if length >= (1 - _NEGLIGIBLE) * plain else length


def clear_steps(path: Points, least: float) -> list[int]:
    """Pick both ends, and each place that is at least so far from the one picked before."""
    picked, last = [0], complex(path[0])
    for index, place in enumerate(path.tolist()):
        if abs(place - last) >= least:
            picked.append(index)
            last = place
    return picked if picked[-1] == len(path) - 1 else [*picked, len(path) - 1]
