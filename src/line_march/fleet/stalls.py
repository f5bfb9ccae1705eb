"""Notice robots that ought to march and stand, from what they say."""

from __future__ import annotations

import re
from dataclasses import dataclass

SECONDS_TO_STALL = 5.0
_MOST = 1000


@dataclass(frozen=True)
class Stall:
    """A robot stood for a reason that needs looking at."""

    robot: str
    start: float
    duration: float
    reason: str

    def __str__(self) -> str:
        """Say it in one line."""
        return f"{self.robot} stood for {self.duration:.0f} s: {self.reason}"


class StallWatch:
    """A stall that has several reasons in turn is named for the one that held longest."""

    def __init__(self) -> None:
        """Begin with none."""
        self._over: list[Stall] = []
        self._open: dict[str, list[tuple[float, str]]] = {}

    def note(self, time: float, robot: str, reason: str | None) -> None:
        """Take why a robot is stalled from now on, or None if it is not."""
        if reason is not None:
            said = self._open.setdefault(robot, [])
            if not said or (gist(reason) != gist(said[-1][1]) and len(said) < _MOST):
                said.append((time, reason))
        elif robot in self._open:
            self._over += [each for each in self.lasting(time) if each.robot == robot]
            del self._open[robot], self._over[_MOST:]

    def lasting(self, time: float) -> list[Stall]:
        """Give those that still last."""
        stalls = []
        for robot, said in self._open.items():
            ends = [*(when for when, _ in said[1:]), time]
            _, reason = max((end - when, text) for end, (when, text) in zip(ends, said))
            start = said[0][0]
            if time - start >= SECONDS_TO_STALL:
                stalls.append(Stall(robot, round(start, 2), round(time - start, 2), reason))
        return stalls

    def all(self, time: float) -> tuple[Stall, ...]:
        """Give all so far, the earliest first."""
        return tuple(sorted([*self._over, *self.lasting(time)], key=lambda stall: stall.start))


def gist(text: str) -> str:
    """Take the measured numbers out of a text, as they change with every reading."""
    return re.sub(r"\d+\.\d+", "", text)
