"""Notice a robot that is told to move and does not, and notice when it can again."""

from __future__ import annotations

import math

from line_march.geometry.planar import UNKNOWN, Triple, apart
from line_march.scenario import Scenario

# Speeds and distances are at the wheels' rims, so that turning on the spot counts too.
_FIRM_SPEED = 0.025
_MOVED = 0.001
_SHORTEST_PATIENCE = 0.3
_PROBE_SPEED = 0.04
PROBE_INTERVAL = 2.0


class StuckWatch:
    """Compare the commands with the odometry."""

    def __init__(self, scenario: Scenario, latency: float = 0.0, index: int = 0) -> None:
        """Allow for the delay and the ramp with which a sound robot gets going."""
        limits = scenario.limits_of(index)
        self._arm = scenario.model_of(index).wheel_separation / 2
        ramp = math.sqrt(2 * _MOVED / (limits.wheel_acceleration or math.inf))
        delay = max(scenario.sensing.delay, latency)
        self._patience = max(_SHORTEST_PATIENCE, delay + ramp + 3 * scenario.period)
        self._probe_rate = min(_PROBE_SPEED / self._arm, limits.angular or math.inf)
        self._resting_at = UNKNOWN
        self._urged_since = math.inf
        self._stuck_since = math.inf
        self._last_command = (0.0, 0.0)

    @property
    def stuck(self) -> bool:
        """Whether the robot has yet to show that it can move."""
        return self._stuck_since < math.inf

    def commanded(self, now: float, linear: float, angular: float) -> None:
        """Note a command. One that reverses the last may cancel it, and starts the wait anew."""
        turning = angular * self._arm
        reverses = linear * self._last_command[0] + turning * self._last_command[1] < 0
        self._last_command = (linear, turning)
        if abs(linear) + abs(turning) < _FIRM_SPEED:
            self._urged_since = math.inf
        elif reverses or self._urged_since == math.inf:
            self._urged_since = now

    def observed(self, now: float, odometry: Triple) -> None:
        """Note a reading. Only readings can convict: missing odometry is another fault."""
        distance, angle = apart(self._resting_at, odometry)
        if not distance + angle * self._arm < _MOVED:
            self._resting_at, self._stuck_since = odometry, math.inf
            if self._urged_since < math.inf:
                self._urged_since = now
        elif not self.stuck and now - self._urged_since >= self._patience - 1e-6:
            self._stuck_since = now

    def probe(self, now: float) -> float:
        """Give the turning rate with which a stuck robot tries its wheels: mostly zero.

        Turning on the spot keeps it within its own disc, and alternating keeps its heading.
        """
        attempt, into = divmod(now - self._stuck_since, PROBE_INTERVAL + self._patience)
        if not self.stuck or into < PROBE_INTERVAL:
            return 0.0
        return -self._probe_rate if attempt % 2 else self._probe_rate
