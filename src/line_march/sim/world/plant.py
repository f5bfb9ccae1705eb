"""How the robots really move: the firmware's steps and limits, then the wheels' ramp."""

from __future__ import annotations

import math
from dataclasses import dataclass

from line_march.compiled import compilable
from line_march.control.params import ControlParams
from line_march.control.unicycle import saturate_separately, wheel_speeds
from line_march.scenario import Scenario
from line_march.scenario.checks import require_starts
from line_march.vectors import clip, rotate, shorten


@dataclass
class Chassis:
    """A robot's true state. The heading is not wrapped, so that it can be interpolated."""

    x: float
    y: float
    heading: float
    cos: float
    sin: float
    linear: float = 0.0
    lateral: float = 0.0
    angular: float = 0.0
    backing: float = 0.0
    """Metres that the base would still back up, if it counts them."""


def new_chassis(scenario: Scenario) -> list[Chassis]:
    """Put the robots at their start poses. A point robot's heading is always zero."""
    require_starts(scenario, "a simulation")
    poses = list(scenario.starts)
    if scenario.robot_model.holonomic:
        poses = [(x, y, 0.0) for x, y, _ in poses]
    return [Chassis(x, y, heading, math.cos(heading), math.sin(heading)) for x, y, heading in poses]


@compilable
def move(
    params: ControlParams,
    chassis: Chassis,
    linear: float,
    lateral: float,
    angular: float,
    step: float,
) -> None:
    """Drive one robot under a command for a time step."""
    change = params.acceleration * step
    if params.holonomic:
        vx, vy = shorten(linear, lateral, params.max_linear)
        dx, dy = shorten(vx - chassis.linear, vy - chassis.lateral, change)
        chassis.linear += dx
        chassis.lateral += dy
        chassis.x += step * chassis.linear
        chassis.y += step * chassis.lateral
        return

    if params.command_step > 0.0:
        linear = math.trunc(linear / params.command_step) * params.command_step
        angular = math.trunc(angular / params.command_step) * params.command_step
    linear, angular = saturate_separately(params, linear, angular)
    if chassis.backing <= 0.0 and not math.isinf(params.reverse):
        linear = max(linear, 0.0)
    if math.isinf(change) and math.isinf(params.max_wheel_speed):
        chassis.linear, chassis.angular = linear, angular
    else:
        linear, angular = _drive_wheels(params, chassis, linear, angular, change)

    chassis.backing = clip(chassis.backing + step * linear, 0.0, params.reverse)
    cos, sin = chassis.cos, chassis.sin
    chassis.heading += step * angular
    chassis.cos, chassis.sin = rotate(cos, sin, step * angular)
    # Ideal wheels keep the paper's forward Euler; real ones follow the arc.
    if not math.isinf(change):
        cos, sin = 0.5 * (cos + chassis.cos), 0.5 * (sin + chassis.sin)
    chassis.x += step * linear * cos
    chassis.y += step * linear * sin


@compilable
def _drive_wheels(
    params: ControlParams, chassis: Chassis, linear: float, angular: float, change: float
) -> tuple[float, float]:
    """Bring the chassis's speeds towards a command, and give their means over the step."""
    left, right = wheel_speeds(params, linear, angular)
    last_left, last_right = wheel_speeds(params, chassis.linear, chassis.angular)
    left, mean_left = _spin(params, last_left, left, change)
    right, mean_right = _spin(params, last_right, right, change)
    per_track = 0.5 / params.half_track
    chassis.linear, chassis.angular = 0.5 * (left + right), (right - left) * per_track
    return 0.5 * (mean_left + mean_right), (mean_right - mean_left) * per_track


@compilable
def _spin(params: ControlParams, last: float, target: float, change: float) -> tuple[float, float]:
    """Give a wheel's speed at the end of a step, and its mean over the step."""
    gain = clip(
        clip(target, -params.max_wheel_speed, params.max_wheel_speed) - last, -change, change
    )
    return last + gain, last + gain * (1.0 - abs(gain) * (0.5 / change))
