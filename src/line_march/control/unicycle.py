"""The kinematics of a two-wheeled robot, and its limits."""

from __future__ import annotations

import math

from line_march.compiled import compilable
from line_march.control.params import ControlParams
from line_march.control.state import Body, ControllerState
from line_march.vectors import clip

_CARRY_SHARE = 0.25
"""How much of what rounding has lost is made up for in one period."""
_MOST_CARRY_STEPS = 3.0
_BACKING_SHARE = 0.5
"""How much of what the base allows is counted on. It counts by its own odometry."""


@compilable
def look_ahead_point(body: Body) -> tuple[float, float]:
    """Give the point p̄ ahead of the axle, which can move in any direction."""
    return body.x + body.look_ahead * body.cos, body.y + body.look_ahead * body.sin


@compilable
def point_command(body: Body, vx: float, vy: float) -> tuple[float, float]:
    """Give the command (υ, ω) that moves the look-ahead point at a velocity: the inverse of Θ."""
    return vx * body.cos + vy * body.sin, (vy * body.cos - vx * body.sin) / body.look_ahead


@compilable
def wheel_speeds(params: ControlParams, linear: float, angular: float) -> tuple[float, float]:
    """Give the speeds of the left and the right wheel."""
    return linear - params.half_track * angular, linear + params.half_track * angular


@compilable
def saturate_separately(
    params: ControlParams, linear: float, angular: float
) -> tuple[float, float]:
    """Clip υ and ω each on its own, as the paper and the firmware do. This bends the path."""
    return (
        clip(linear, -params.max_linear, params.max_linear),
        clip(angular, -params.max_angular, params.max_angular),
    )


@compilable
def saturate(params: ControlParams, linear: float, angular: float) -> tuple[float, float]:
    """Slow a command until it is within every limit, each wheel's too, on the same curve."""
    wheel = abs(linear) + params.half_track * abs(angular)
    is_slow = abs(linear) <= params.max_linear and abs(angular) <= params.max_angular
    if is_slow and wheel <= params.max_wheel_speed:
        return linear, angular
    excess = max(
        abs(linear) / params.max_linear,
        abs(angular) / params.max_angular,
        wheel / params.max_wheel_speed,
    )
    return linear / excess, angular / excess


@compilable
def ramp(
    params: ControlParams, last_linear: float, last_angular: float, linear: float, angular: float
) -> tuple[float, float]:
    """Move from the last command towards a new one as far as the wheels can in one period."""
    change = abs(linear - last_linear) + params.half_track * abs(angular - last_angular)
    most = params.acceleration * params.period
    if change <= most:
        return linear, angular
    share = most / change
    return (
        last_linear + share * (linear - last_linear),
        last_angular + share * (angular - last_angular),
    )


@compilable
def backing_room(params: ControlParams, state: ControllerState) -> float:
    """Give the metres that a robot may still back up."""
    return math.inf if math.isinf(params.reverse) else max(0.0, state.backing)


@compilable
def count_backing(params: ControlParams, state: ControllerState) -> None:
    """Earn or spend one period's worth of them, with the robot's command."""
    metres = state.linear * params.period
    earned = min(metres, _BACKING_SHARE * metres)
    state.backing = min(state.backing + earned, _BACKING_SHARE * params.reverse)


@compilable
def to_steps(
    step: float, value: float, carry: float, low: float, high: float
) -> tuple[float, float]:
    """Round a command to the firmware's steps, within bounds; give it and the new carry.

    What rounding loses is carried into later periods, so the mean command is the wanted one.
    """
    if step == 0.0 or value == 0.0:
        return value, 0.0
    steps = math.floor((value + _CARRY_SHARE * carry) * (1.0 / step) + 0.5)
    if steps * step > high + 1e-12:
        steps = math.floor(high / step + 1e-9)
    elif steps * step < low - 1e-12:
        steps = math.ceil(low / step - 1e-9)
    # A hair more, or the firmware's truncation would turn 0.29 into 0.28.
    rounded = steps * step * (1.0 + 1e-14)
    most = _MOST_CARRY_STEPS * step
    return rounded, clip(carry + value - rounded, -most, most)
