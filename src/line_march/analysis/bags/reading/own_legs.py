"""Read what the fleet of one of our own recordings was ordered to do."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from line_march.analysis.bags import messages
from line_march.analysis.measures.align import Floats
from line_march.geometry.route import LENGTH, Leg, Route

_SAME_RUN = 1e-3
"""Seconds by which the starts of the run that a leg and a frame imply may differ."""


class LegCollector(list[tuple[float, Leg]]):
    """Each leg in the bag, with the stamp at which its run began."""

    def add(self, received: float, data: bytes) -> None:
        """Decode one message."""
        leg: Any = messages.typestore().deserialize_cdr(data, messages.LEG_TYPE)
        segments = np.array(leg.segments, dtype=np.float64).reshape(-1, LENGTH + 1)
        is_sound = np.isfinite(segments[:, :LENGTH]).all() and (segments[:, LENGTH] >= 0.0).all()
        is_sound &= math.isfinite(leg.time) and not (math.isinf(leg.speed) or math.isnan(leg.end))
        is_sound &= len(leg.goal) in (0, 2)
        if not (len(segments) and is_sound):
            raise ValueError("impossible leg")
        goal = tuple(leg.goal.tolist()) or None
        began = leg.header.stamp.sec + leg.header.stamp.nanosec / 1e9 - leg.time
        self.append((began, Leg(leg.time, Route(segments, leg.end), leg.speed, goal)))

    def truncate(self, length: int) -> None:
        """Keep only the first ones."""
        del self[length:]

    def of_run(self, began: Floats) -> tuple[Leg, ...]:
        """Give the legs of the run whose frames imply these starts, by rising time."""
        first, last = began.min() - _SAME_RUN, began.max() + _SAME_RUN
        legs = {leg.time: leg for start, leg in self if first <= start <= last}
        return tuple(legs[time] for time in sorted(legs))
