"""How speed, distance and acceleration bound one another. An acceleration may be infinite."""

from __future__ import annotations

import math
from typing import Any

from line_march.compiled import compilable

BRAKING_SHARE = 0.8
"""How much of a drive's braking safety counts on. The rest absorbs noise."""


@compilable
def stopping_time(speed: float, latency: float, braking: float) -> float:
    """Give the stopping distance per speed, for a robot that brakes after a latency."""
    return latency + 0.5 * speed / braking


@compilable
def stopping_speed(distance: Any, latency: float, braking: float) -> Any:
    """Give the speed from which a robot that brakes after a latency stops in each distance."""
    return 2.0 * distance / (latency + (latency * latency + 2.0 * distance / braking) ** 0.5)


@compilable
def closing_speed(error: float, rate: float, braking: float) -> float:
    """Give the speed at which to close an error: at a rate, but never too fast to brake."""
    knee = braking / rate
    if abs(error) * rate <= knee:
        return rate * error
    return math.copysign(math.sqrt(2.0 * braking * abs(error) - knee * knee), error)


@compilable
def closing_distance(speed: float, rate: float, braking: float) -> float:
    """Give the error for which `closing_speed` is that speed."""
    knee = braking / rate
    if abs(speed) <= knee:
        return speed / rate
    return math.copysign(0.5 * (speed * speed + knee * knee) / braking, speed)
