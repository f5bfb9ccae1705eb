"""Where a line halts, and how it slows down for that. Control and measures agree on both."""

from __future__ import annotations

import math

from line_march.braking import closing_distance, closing_speed, stopping_speed
from line_march.compiled import compilable
from line_march.control.params import ControlParams
from line_march.control.state import Body
from line_march.geometry.walls import Ray, Walls, free_run, has_walls
from line_march.geometry.zones import zone_speed
from line_march.vectors import Pair, clip


@compilable
def distance_to_halt(params: ControlParams, walls: Walls, head: Body, direction: Pair) -> float:
    """Give how far the head of a straight march may go before a wall; infinite if none is near."""
    if not has_walls(walls):
        return math.inf
    sight = params.spacing + params.clearance + 2.0 * place_error(params, params.cruise)
    ray = Ray(head.x, head.y, direction, 0.0)
    run = free_run(walls, ray, head.radius + params.buffer, sight)
    return run - params.clearance if run < sight else math.inf


@compilable
def speed_in_zones(params: ControlParams, walls: Walls, bodies: list[Body]) -> float:
    """Give the least that the speed zones allow to any working robot."""
    speed = math.inf
    for robot in range(params.robots if len(walls.speeds) else 0):
        if bodies[robot].working:
            speed = min(speed, zone_speed(walls, bodies[robot].x, bodies[robot].y))
    return speed


@compilable
def halting_speed(params: ControlParams, left: float) -> float:
    """Give the speed to ask of a line whose head has that far left to go. It allows for the lag."""
    braking, rate = params.gentle_acceleration, params.closing_rate
    knee, speed = braking / rate, params.halting_rate * max(0.0, left)
    if speed <= knee or math.isinf(left):
        return speed
    return clip(stopping_speed(left - 0.5 * knee / rate, params.lag, braking), knee, speed)


@compilable
def room_to_halt(params: ControlParams, speed: float) -> float:
    """Give the distance left at which `halting_speed` is that speed."""
    if speed * params.closing_rate <= params.gentle_acceleration:
        return speed / params.halting_rate
    return max(speed / params.halting_rate, place_error(params, speed) + speed * params.lag)


@compilable
def place_speed(params: ControlParams, error: float) -> float:
    """Give the speed at which a robot closes on a place that is that far off."""
    return _closing(params, error, params.closing_rate, params.gentle_acceleration)


@compilable
def place_error(params: ControlParams, speed: float) -> float:
    """Give how far off a place is if a robot closes on it at that speed."""
    within, rate = clip(speed, -params.cruise, params.cruise), params.closing_rate
    return closing_distance(within, rate, params.gentle_acceleration) + (speed - within) / rate


@compilable
def sideways_speed(params: ControlParams, error: float) -> float:
    """Give `place_speed` across the march."""
    return _closing(params, error, params.sideways_rate, 0.5 * params.gentle_acceleration)


@compilable
def _closing(params: ControlParams, error: float, rate: float, braking: float) -> float:
    """Beyond the top speed, grow in step with the error, so that a robot heads straight there."""
    far = closing_distance(params.cruise, rate, braking)
    within = clip(error, -far, far)
    return closing_speed(within, rate, braking) + rate * (error - within)
