"""List the trips to the goals that a fleet is given during a run."""

from __future__ import annotations

import math
from collections import deque
from dataclasses import replace

from line_march.analysis.measures.results import Trip
from line_march.geometry.route import Leg

_MOST_TRIPS = 10_000


class TripLog:
    """A trip lasts until the line arrives, or is ordered to do something else."""

    def __init__(self) -> None:
        """Begin with none."""
        self.trips: deque[Trip] = deque(maxlen=_MOST_TRIPS)
        self._goal: tuple[float, float] | None = None
        self._led = 0.0

    def on_leg(self, leg: Leg, led: float) -> None:
        """Take a new order, and how far the head has come in all."""
        if leg.goal and leg.goal != self._goal:
            self.trips.append(Trip(round(leg.time, 9), leg.goal, None, 0.0))
            self._led = led
        self._goal = leg.goal

    def note(self, arrived_at: float, led: float) -> None:
        """Take since when the line stands at its goal, or NaN, and how far the head has come."""
        if self._goal and self.trips[-1].arrival is None:
            trip = self.trips[-1]
            arrival = None if math.isnan(arrived_at) else round(max(arrived_at, trip.start), 9)
            self.trips[-1] = replace(
                trip, arrival=arrival, length=round(max(0.0, led - self._led), 2)
            )
