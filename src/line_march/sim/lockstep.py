"""Pace simulated time by the marchers, so that a slow computer is not a slow controller."""

from __future__ import annotations

import math

PATIENCE = 0.25
"""Seconds of real time that a step waits for a command."""
_STEPS_TO_GIVE_UP = 4
_LONGEST_POLL = PATIENCE / 5


class Lockstep:
    """A step waits for every robot that has lately sent commands, but not for ever."""

    def __init__(self, period: float, speed: float) -> None:
        """Run at most `speed` times as fast as real time; 0 is no limit."""
        self._period = period
        self._interval = period / speed if speed else 0.0
        self.poll_interval = min(self._interval / 2 or period, _LONGEST_POLL)
        """How often to call `step`."""
        self._stepped_at = self._due_at = self._polled_at = -math.inf
        self._waited = math.inf
        self._missed: dict[int, int] = {}
        self._awaited: set[int] = set()
        self._settling = False

    def commanded(self, robot: int) -> None:
        """Note a robot's command."""
        # A new or late robot may be answering the step before. One full wait puts it in step.
        self._settling |= self._missed.get(robot) != 0
        self._missed[robot] = 0
        self._awaited.discard(robot)

    def step(self, now: float) -> bool:
        """Say whether to take a step at this real time, and if so count it as taken."""
        # A late call means that the whole computer stalled, which is no robot's fault.
        self._waited += min(now - self._polled_at, _LONGEST_POLL)
        self._polled_at = now
        if now < self._due_at or ((self._awaited or self._settling) and self._waited < PATIENCE):
            return False
        if not self._missed and now - self._stepped_at < self._period:
            return False  # With nobody to set the pace, time is not to run away.
        for robot in self._awaited:
            self._missed[robot] += 1
            if self._missed[robot] >= _STEPS_TO_GIVE_UP:
                del self._missed[robot]
        self._awaited, self._settling = set(self._missed), False
        self._stepped_at, self._waited = now, 0.0
        self._due_at = max(self._due_at + self._interval, now)
        return True
