"""The room that robots need to stop, and so the speed at which one may go towards a thing."""

from __future__ import annotations

import math

from line_march.braking import BRAKING_SHARE, stopping_time
from line_march.compiled import compilable
from line_march.control.params import ControlParams
from line_march.control.state import Body
from line_march.vectors import Pair, length

_SWERVE_SHARE = 0.75
"""On an arc, a robot gets at most this share of the way that it drives to one side."""
_AMPLE_SHARE = 1.5


@compilable
def stopping_rate(params: ControlParams, speed: float) -> float:
    """Give speed over stopping distance, at the fastest that a robot at a speed can go next."""
    speed = max(speed, min(speed + params.acceleration * params.period, params.cruise))
    latency, braking = params.delay + params.period, BRAKING_SHARE * params.acceleration
    return 1.0 / stopping_time(speed, latency, braking)


@compilable
def speed_within(params: ControlParams, rate: float, room: float) -> float:
    """Give the speed from which a robot stops within some room, easing through the last of it."""
    return max(0.0, room * min(rate, params.reaction_rate), (room - params.easing) * rate)


@compilable
def speed_towards_mate(
    params: ControlParams, rate: float, mate: Body, towards: Pair, room: float
) -> float:
    """Give the speed from which a robot stops within the room that a mate cannot take."""
    # Most mates are so far off that even their top speed leaves more than a robot can use.
    top = max(params.fleet_speed, abs(mate.vx) + abs(mate.vy))
    claim = top * stopping_time(top, params.delay + params.period, params.fleet_braking)
    least = (room - claim - params.easing) * rate
    if least > _AMPLE_SHARE * params.cruise:
        return least
    own = room - _claim(params, mate, towards)
    easing = min(0.5 * room * params.reaction_rate, own * rate)
    return max(0.0, easing, (own - params.easing) * rate)


@compilable
def _claim(params: ControlParams, mate: Body, towards: Pair) -> float:
    """Give how far a mate can come this way, if it has sped up since it was seen and now brakes."""
    if not mate.working:
        return 0.0
    speed = length(mate.vx, mate.vy)
    claim = max(0.0, _reach(params, -speed))
    if speed > 0.0:
        coming = max(0.0, -mate.vx * towards[0] - mate.vy * towards[1])
        aside = abs(mate.vx * towards[1] - mate.vy * towards[0])
        share = min(1.0, (coming + _SWERVE_SHARE * aside) / speed)
        claim = max(claim, share * _reach(params, speed))
    return claim


@compilable
def _reach(params: ControlParams, speed: float) -> float:
    """Give how far a mate gets in one direction, from that speed in that direction."""
    latency = params.delay + params.period
    fastest = min(speed + params.fleet_acceleration * latency, max(speed, params.fleet_speed))
    if fastest <= 0.0:
        return 0.0
    lost = 0.5 * (fastest - speed) ** 2 / params.fleet_acceleration
    return fastest * stopping_time(fastest, latency, params.fleet_braking) - lost


@compilable
def run_past(distance: float, facing: float, sweep: float, radius: float) -> float:
    """Give how far a robot can drive before it is within a radius of a point; infinite if never.

    `facing` is the cosine of the point's bearing. The robot may stray by `sweep` radians.
    """
    aside = math.sqrt(max(0.0, 1.0 - facing * facing))
    miss = distance * max(0.0, aside - sweep)
    if facing + sweep <= 0.0 or miss >= radius:
        return math.inf if distance > radius else 0.0
    return math.sqrt(distance * distance - miss * miss) - math.sqrt(radius * radius - miss * miss)
