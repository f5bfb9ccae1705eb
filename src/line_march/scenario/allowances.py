"""What the control law allows for, and so what planning and the warnings must allow for too."""

from __future__ import annotations

import math

from line_march.scenario.keys import Scenario

BUFFER_SHARE = 0.02
"""What the safety filter sets aside besides noise: a share of the free gap or the robots' width."""


def noise_allowance(scenario: Scenario) -> float:
    """Give four standard deviations of the distance between two noisy positions."""
    return 4.0 * math.sqrt(2.0) * scenario.sensing.position_noise


def cruise_speed(scenario: Scenario, ordered: float = 0.0) -> float:
    """Give the top speed that `safe` asks for. Without a limit, it keeps up with the order."""
    limit = scenario.common_limits.top_speed
    return limit if math.isfinite(limit) else max(2.0 * scenario.march.speed, ordered)


def reaction_time(latency: float, braking_time: float) -> float:
    """Give τ, the time over which the safety filter lets a margin be used up.

    A margin that is fed back with latency h overshoots zero unless τ ≥ e·h, and the wheels must
    be able to brake at top speed / τ.
    """
    return max(math.e * latency + 0.5 * braking_time, 1.5 * braking_time)
