"""Whose turn it is: the coordinator's timetable, and the ring that does without one."""

from __future__ import annotations

import math

from line_march.fleet.messages import Condition
from line_march.geometry.planar import Floats

_USED_SHARE = 0.4
"""The slots take this much of a period, which leaves the last robot time to answer."""
_SHORTEST_TICK = 0.004
"""Slots that are closer than this are served in one wake-up."""
_LATE_PERIODS = 2.5
_SHORTEST_LATENESS = 0.1
_CUT_OFF = Condition.CUT_OFF.value
_WARY_SECONDS, _WARY_GROWTH, _LONGEST_WARY_SECONDS = 2.0, 8, 120.0
_WARY_SUCCESSORS = 3


class Schedule:
    """Give each robot one slot in every period, and time the cycle."""

    def __init__(self, count: int, period: float, *, staggered: bool) -> None:
        """Without `staggered` the slots follow at once, for a clock that only ticks in periods."""
        self._count, self._period = count, period
        self._slot_length = _USED_SHARE * period / count if staggered else 0.0
        ticks = round(period / max(self._slot_length, _SHORTEST_TICK)) if staggered else 1
        self.interval = period / max(1, ticks)
        self._opened = -math.inf
        self._given = count
        self._awaited: set[int] = set()
        self._took = math.nan
        self.cycle_time = math.nan

    def open(self, now: float) -> bool:
        """Begin a new cycle if one is due, and say so. No robot's slot is ever skipped."""
        periods = (now - self._opened + self.interval / 2) / self._period
        if periods < 1 or self._given < self._count:
            return False
        self._opened = self._opened + self._period if periods < 2 else now
        self._given = 0
        self.cycle_time, self._took = self._took, math.nan
        return True

    def expect(self, robots: set[int]) -> None:
        """Name the robots whose answers finish this cycle."""
        self._awaited = robots

    def due(self, now: float) -> range:
        """List the robots whose slots have begun since the last call."""
        first = self._given
        reached = now - self._opened + self.interval / 2
        passed = reached / self._slot_length if self._slot_length else self._count
        self._given = max(first, 1, min(self._count, math.floor(passed) + 1))
        return range(first, self._given)

    def answered(self, robot: int, now: float) -> None:
        """Note an answer to this cycle."""
        if robot in self._awaited:
            self._awaited.remove(robot)
            if not self._awaited:
                self._took = now - self._opened


class Ring:
    """Pass the turn on in the order of the labels, so a cycle costs one message a robot."""

    def __init__(self, index: int, count: int, period: float, timeout: float) -> None:
        """Take the place of robot `index`."""
        self._index, self._timeout = index, timeout
        self._others = [(index + step) % count for step in range(1, count)]
        self._late = max(_LATE_PERIODS * period, _SHORTEST_LATENESS)
        self._wary_seconds = _WARY_SECONDS
        self._wary_until = -math.inf

    def opens_cycles(self, reported_at: Floats, now: float) -> bool:
        """Say whether this is the first robot that is heard, whose timer paces the rest."""
        return all(when < now - self._timeout for when in reported_at.tolist()[: self._index])

    def successors(
        self, reported_at: Floats, condition: list[int], now: float, unechoed: float = 0.0
    ) -> list[int]:
        """List whom to send to: the next robot that is heard, and the silent ones before it.

        That is how they rejoin, and how split halves merge. While messages are being lost,
        the turn goes to a few more, so that one loss does not break the ring. Only this robot's
        `unechoed` seconds show the loss of its own messages, as the others then close the ring
        without it. They count from its newest report that came back, less the time under way.
        """
        silence = (now - reported_at).tolist()
        heard = [robot for robot in self._others if silence[robot] <= self._timeout]
        # A robot that is heard and yet cut off is deaf, and passes nothing on.
        mates_suffer = any(silence[r] > self._late or condition[r] == _CUT_OFF for r in heard)
        if mates_suffer or unechoed > self._late:
            self._be_wary(now)
        wanted = _WARY_SUCCESSORS if now < self._wary_until else 1
        successors = []
        for robot in self._others:
            successors.append(robot)
            wanted -= silence[robot] <= self._late
            if not wanted:
                break
        return successors

    def _be_wary(self, now: float) -> None:
        """Trouble that is back at once is a link that is down, so try doing without less often."""
        if now >= self._wary_until:
            is_relapse = now - self._wary_until <= self._timeout
            longer = min(_WARY_GROWTH * self._wary_seconds, _LONGEST_WARY_SECONDS)
            self._wary_seconds = longer if is_relapse else _WARY_SECONDS
        self._wary_until = now + self._wary_seconds
