"""Turn a teleop tool's `Twist` into a marching velocity, or into the command for a head."""

from __future__ import annotations

import math

from line_march.geometry.planar import AT_REST, Triple
from line_march.scenario import Scenario
from line_march.vectors import clip, rotate

TELEOP_TIMEOUT = 1.0
_SPEED_SHARE = 0.7
"""Of the top speed. The rest is what the robots have left to keep the line with."""


def _slowed(scenario: Scenario, twist: Triple) -> Triple:
    """Slow a command on its curve to what the line can follow. One that is not finite halts."""
    forward, left, rate = twist if math.isfinite(sum(twist)) else AT_REST
    most = max(scenario.march.speed, _SPEED_SHARE * scenario.common_limits.top_speed)
    scale = most / max(most, math.hypot(forward, left)) if math.isfinite(most) else 1.0
    return scale * forward, scale * left, scale * rate


class HandDriving:
    """Repeat teleop's last command to the fleet until it lapses."""

    def __init__(self, scenario: Scenario, timeout: float) -> None:
        """Let a command hold for `timeout` seconds."""
        self._scenario, self._timeout = scenario, timeout
        self._twist, self._set_at = AT_REST, -math.inf
        self._is_driving = False

    def set(self, now: float, twist: Triple) -> None:
        """Take a command."""
        self._twist, self._set_at = _slowed(self._scenario, twist), now

    def due(self, now: float) -> Triple | None:
        """Give the command to send now. After one zero there is none."""
        twist = self._twist if now - self._set_at <= self._timeout else AT_REST
        was_driving, self._is_driving = self._is_driving, any(twist)
        return twist if was_driving or self._is_driving else None


class Steering:
    """Forward is along the scenario's march at first, and `angular.z` turns it."""

    def __init__(self, scenario: Scenario) -> None:
        """Bound speed and turning by what the line can follow: teleop tools ask for far more."""
        march = scenario.march
        self.turn = 0.0
        """The angle from the scenario's march to forward."""
        x, y = march.velocity or (1.0, 0.0)
        self._heading = math.atan2(y, x)
        self._scenario = scenario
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
        """Hold this forward, leftward and turning speed."""
        forward, left, _ = _slowed(self._scenario, twist)
        rate = clip(twist[2], -self._top_rate, self._top_rate) if forward or left else 0.0
        self._twist = forward, left, rate

    def advance(self, seconds: float) -> None:
        """Let time pass."""
        self.turn += self._twist[2] * seconds
