"""Read what the fleet of one of our own recordings was ordered to do."""

from __future__ import annotations

from typing import Any

from line_march.analysis.bags import messages
from line_march.analysis.leg_message import read_leg
from line_march.analysis.measures.align import Floats
from line_march.geometry.route import Leg

_SAME_RUN = 1e-3
"""Seconds by which the starts of the run that a leg and a frame imply may differ."""


class LegCollector(list[tuple[float, Leg]]):
    """Each leg in the bag, with the stamp at which its run began."""

    def add(self, received: float, data: bytes) -> None:
        """Decode one message."""
        leg: Any = messages.typestore().deserialize_cdr(data, messages.LEG_TYPE)
        began = leg.header.stamp.sec + leg.header.stamp.nanosec / 1e9 - leg.time
        self.append((began, read_leg(leg)))

    def truncate(self, length: int) -> None:
        """Keep only the first ones."""
        del self[length:]

    def of_run(self, began: Floats) -> tuple[Leg, ...]:
        """Give the legs of the run whose frames imply these starts, by rising time."""
        first, last = began.min() - _SAME_RUN, began.max() + _SAME_RUN
        legs = {leg.time: leg for start, leg in self if first <= start <= last}
        return tuple(legs[time] for time in sorted(legs))
