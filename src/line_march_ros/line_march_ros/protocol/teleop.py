"""Turn a teleop tool's `Twist` into a marching velocity."""

from __future__ import annotations

import math

from line_march.scenario import Scenario
from line_march.vectors import rotate
from line_march_ros.protocol.reports import AT_REST, Triple

_SPEED_SHARE = 0.7
"""Of the top speed. The rest is what the robots have left to keep the line with."""


class Steering:
    """Forward is along the scenario's march at first, and `angular.z` turns it."""

    def __init__(self, scenario: Scenario) -> None:
        """Bound speed and turning by what the line can follow: teleop tools ask for far more."""
        march = scenario.march
        self.turn = 0.0
        """The angle from the scenario's march to forward."""
        x, y = march.velocity or (1.0, 0.0)
        self._heading = math.atan2(y, x)
        self._top_speed = max(march.speed, _SPEED_SHARE * scenario.limits.top_speed)
        # The ends of a turning line sweep sideways; hold that to about half the marching speed.
        self._top_rate = march.speed / (march.spacing * len(scenario.robots))
        self._twist = AT_REST

    @property
    def turning(self) -> bool:
        """Whether the velocity changes with time."""
        return self._twist[2] != 0.0

    @property
    def velocity(self) -> tuple[float, float]:
        """The marching velocity in the world frame."""
        return rotate(self._twist[0], self._twist[1], self._heading + self.turn)

    def set(self, twist: Triple) -> None:
        """Hold this forward, leftward and turning speed. One that is not finite halts."""
        forward, left, rate = twist if math.isfinite(sum(twist)) else AT_REST
        speed = math.hypot(forward, left)
        scale = self._top_speed / speed if speed > self._top_speed else 1.0
        rate = max(-self._top_rate, min(self._top_rate, rate)) if speed else 0.0
        self._twist = (scale * forward, scale * left, rate)

    def advance(self, seconds: float) -> None:
        """Let time pass."""
        self.turn += self._twist[2] * seconds
