"""Who is failed on purpose."""

from __future__ import annotations

import math

from line_march.scenario import Scenario


class Timetable:
    """The scenario's failures. A change by hand holds until they next change that robot."""

    def __init__(self, scenario: Scenario) -> None:
        """Begin at time zero."""
        self._scenario = scenario
        self._planned = scenario.working_at(0.0)
        self._by_hand: dict[str, bool] = {}
        self._told: list[str] | None = None

    def set(self, robot: str, failed: bool) -> None:
        """Fail or restore a robot by hand."""
        self._by_hand[robot] = failed

    def advance(self, time: float) -> None:
        """Move on to a time of the scenario."""
        planned = self._scenario.working_at(time)
        for name, before, after in zip(self._scenario.names, self._planned, planned):
            if before != after:
                self._by_hand.pop(name, None)
        self._planned = planned

    @property
    def failed(self) -> list[str]:
        """The names of the failed robots."""
        pairs = zip(self._scenario.names, self._planned)
        return [name for name, works in pairs if self._by_hand.get(name, not works)]

    def news(self, time: float = math.nan) -> list[str] | None:
        """Move on to a time, unless it is NaN, and give the failed robots if they have changed."""
        if not math.isnan(time):
            self.advance(time)
        told, self._told = self._told, self.failed
        return None if told == self._told else self._told
