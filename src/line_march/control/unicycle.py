"""The kinematics of a two-wheeled robot, and its limits."""

from __future__ import annotations

import math

from line_march.compiled import compilable
from line_march.control.law import Law
from line_march.control.state import Body

_SMALL_ANGLE = 0.2
# A float this large has no fraction, so adding it rounds: quicker than a trip through an integer.
_ROUNDER = 1.5 * 2.0**52


@compilable
def clip(value: float, low: float, high: float) -> float:
    """Bring a value within bounds."""
    return min(max(value, low), high)


@compilable
def length(x: float, y: float) -> float:
    """Give a vector's length. Unlike `math.hypot`, this is the same to the bit when compiled."""
    return math.sqrt(x * x + y * y)


@compilable
def shorten(x: float, y: float, most: float) -> tuple[float, float]:
    """Scale a vector down to a length, if it is longer."""
    if x * x + y * y <= most * most:
        return x, y
    scale = most / length(x, y)
    return x * scale, y * scale


@compilable
def rotate(x: float, y: float, angle: float) -> tuple[float, float]:
    """Turn a vector. For a small angle, a series is as exact as `math.sin` and far quicker."""
    if abs(angle) <= _SMALL_ANGLE:
        a2 = angle * angle
        a4 = a2 * a2
        cos = -1 / 2 + a2 * (1 / 24) + a4 * (-1 / 720 + a2 * (1 / 40320) - a4 * (1 / 3628800))
        sin = -1 / 6 + a2 * (1 / 120) + a4 * (-1 / 5040 + a2 * (1 / 362880) - a4 * (1 / 39916800))
        cos, sin = 1.0 + a2 * cos, angle + angle * a2 * sin
    else:
        cos, sin = math.cos(angle), math.sin(angle)
    return cos * x - sin * y, sin * x + cos * y


@compilable
def look_ahead_point(body: Body) -> tuple[float, float]:
    """Give the point p̄ ahead of the axle, which can move in any direction."""
    return body.x + body.look_ahead * body.cos, body.y + body.look_ahead * body.sin


@compilable
def point_command(body: Body, vx: float, vy: float) -> tuple[float, float]:
    """Give the command (υ, ω) that moves the look-ahead point at a velocity: the inverse of Θ."""
    return vx * body.cos + vy * body.sin, (vy * body.cos - vx * body.sin) / body.look_ahead


@compilable
def wheel_speeds(law: Law, linear: float, angular: float) -> tuple[float, float]:
    """Give the speeds of the left and the right wheel."""
    return linear - law.half_track * angular, linear + law.half_track * angular


@compilable
def saturate_separately(law: Law, linear: float, angular: float) -> tuple[float, float]:
    """Clip υ and ω each on its own, as the paper and the firmware do. This bends the path."""
    return (
        clip(linear, -law.max_linear, law.max_linear),
        clip(angular, -law.max_angular, law.max_angular),
    )


@compilable
def saturate(law: Law, linear: float, angular: float) -> tuple[float, float]:
    """Slow a command until it is within every limit, each wheel's too, on the same curve."""
    wheel = abs(linear) + law.half_track * abs(angular)
    is_slow = abs(linear) <= law.max_linear and abs(angular) <= law.max_angular
    if is_slow and wheel <= law.max_wheel_speed:
        return linear, angular
    excess = max(
        abs(linear) / law.max_linear, abs(angular) / law.max_angular, wheel / law.max_wheel_speed
    )
    return linear / excess, angular / excess


@compilable
def ramp(
    law: Law, last_linear: float, last_angular: float, linear: float, angular: float
) -> tuple[float, float]:
    """Move from the last command towards a new one as far as the wheels can in one period."""
    change = abs(linear - last_linear) + law.half_track * abs(angular - last_angular)
    most = law.acceleration * law.period
    if change <= most:
        return linear, angular
    share = most / change
    return (
        last_linear + share * (linear - last_linear),
        last_angular + share * (angular - last_angular),
    )


@compilable
def to_steps(
    step: float, value: float, carry: float, low: float, high: float
) -> tuple[float, float]:
    """Round a command to the firmware's steps, within bounds; give it and the new carry.

    What rounding loses is carried into later periods, so the mean command is the wanted one.
    """
    if step == 0.0 or value == 0.0:
        return value, 0.0
    steps = (value + 0.25 * carry) * (1.0 / step) + _ROUNDER - _ROUNDER
    if steps * step > high + 1e-12:
        steps = math.floor(high / step + 1e-9)
    elif steps * step < low - 1e-12:
        steps = math.ceil(low / step - 1e-9)
    # A hair more, or the firmware's truncation would turn 0.29 into 0.28.
    rounded = steps * step * (1.0 + 1e-14)
    return rounded, clip(carry + value - rounded, -3.0 * step, 3.0 * step)
