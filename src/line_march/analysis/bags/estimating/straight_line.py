"""The straight march that fits a fleet best."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from line_march.analysis.bags.aligning.placement import ONE_SPOT
from line_march.analysis.bags.estimating.probes import STANDING_SPEED, Flags, Probes, loose_offset

# What is assumed where nothing moves, or a robot is alone.
_SLOW_VELOCITY, _USUAL_SPACING = 0.1 + 0j, 0.6
_LEAST_SPACING = 0.01


class StraightLine(NamedTuple):
    """A march, and the probes at which the fleet roughly keeps to it."""

    velocity: complex
    spacing: float
    kept: Flags


def fit_straight_line(probes: Probes) -> StraightLine:
    """Take medians over the later half of the time in which the fleet moved: by then it marches."""
    late = slice(len(probes.time) // 2, None)
    seen = probes.velocity[late][probes.moving[late]]
    velocity = complex(np.median(seen.real), np.median(seen.imag)) if len(seen) else 0j
    if abs(velocity) < STANDING_SPEED:
        return StraightLine(_SLOW_VELOCITY, _USUAL_SPACING, np.zeros(len(probes.time), bool))
    to_march = abs(velocity) / velocity
    place = np.where(probes.moving, probes.place * to_march, complex(np.nan, np.nan))
    gaps = np.diff(np.sort(place.real, axis=1), axis=1)
    late_gaps = gaps[late][np.isfinite(gaps[late])]
    spacing = float(np.median(late_gaps)) if len(late_gaps) else 0.0
    spacing = spacing if spacing > _LEAST_SPACING else _USUAL_SPACING

    spread = np.fmax.reduce(place.imag, axis=1) - np.fmin.reduce(place.imag, axis=1)
    course = probes.velocity * to_march
    astray = (probes.moving & (course.real < np.abs(course.imag))).any(axis=1)
    abreast = (gaps < ONE_SPOT).any(axis=1)
    kept = probes.most_move & (spread < loose_offset(spacing)) & ~astray & ~abreast
    return StraightLine(velocity, spacing, kept)
