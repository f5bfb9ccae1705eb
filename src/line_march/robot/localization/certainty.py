"""What a pose's stated uncertainty means for a robot: wider margins, less speed, or a stop."""

from __future__ import annotations

import math
from collections.abc import Sequence

MAX_DEVIATION = 0.2
_MARGIN_DEVIATIONS = 2.0
_SURE_SHARE, _RESUMING_SHARE = 0.25, 0.5
"""Of the limit: up to the first a robot is not slowed, and at the second it moves off again."""
_SLOWEST_SHARE = 0.15
_RADIANS_PER_METRE = 2.5
"""The limit of the heading's deviation, for each metre of that of the position."""


def deviations(covariance: Sequence[float]) -> tuple[float, float]:
    """Give the greatest standard deviation of the position, and the heading's, from ROS's 6 x 6.

    A negative variance is ROS's word for none stated. One that is not finite is no certainty.
    """
    xx, xy, yy, heading = (float(covariance[index]) for index in (0, 1, 7, 35))
    if not math.isfinite(xx + xy + yy + heading):
        return math.inf, math.inf
    greatest = (xx + yy) / 2 + math.hypot((xx - yy) / 2, xy)
    return math.sqrt(max(0.0, greatest)), math.sqrt(max(0.0, heading))


def widenings(deviations: Sequence[float], own: int) -> list[float]:
    """Give how much one robot is to widen each, so that margins allow for two deviations.

    The errors of two robots are independent, so their squares add up.
    """
    mine = deviations[own]
    return [
        _MARGIN_DEVIATIONS * (mine if robot == own else math.hypot(mine, other) - mine)
        for robot, other in enumerate(deviations)
    ]


class Certainty:
    """Follow the deviations that a robot's poses state."""

    def __init__(self, limit: float) -> None:
        """Stand while the position's standard deviation is above `limit` metres."""
        self._limit = limit
        self._metres = self._radians = self._share = 0.0
        self._is_lost = False

    def add(self, metres: float, radians: float) -> None:
        """Take those of a new pose."""
        self._metres, self._radians = metres, radians
        self._share = max(metres, radians / _RADIANS_PER_METRE) / self._limit
        self._is_lost = self._share > (_RESUMING_SHARE if self._is_lost else 1.0)

    @property
    def deviation(self) -> float:
        """What margins allow for. Beyond the limit the robot stands, and strays no further."""
        return min(self._metres, self._limit)

    @property
    def is_sure(self) -> bool:
        """Whether the robot may drive at full speed."""
        return self._share <= _SURE_SHARE

    @property
    def speed_share(self) -> float:
        """The share of its top speed that the robot may ask for."""
        unsure = min(1.0, max(0.0, self._share - _SURE_SHARE) / (1.0 - _SURE_SHARE))
        return 1.0 - (1.0 - _SLOWEST_SHARE) * unsure

    @property
    def words(self) -> str:
        """The uncertainty, for an operator."""
        return f"uncertain by {self._metres:.2f} m and {self._radians:.2f} rad"

    @property
    def doubt(self) -> str | None:
        """Why the robot must stand, if it must."""
        return f"it is {self.words}; waiting for a surer one" if self._is_lost else None
