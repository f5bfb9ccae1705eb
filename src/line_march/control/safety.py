"""The safety filter: a control barrier function on the margins to bodies and walls.

A robot may close on a thing only so fast that it can stop in the room that is its own.
It never counts on the neighbour moving away, so standing still is safe against everything but
an obstacle that comes on. docs/safe.md states the guarantee.
"""

from __future__ import annotations

from typing import NamedTuple

from line_march.braking import stopping_time
from line_march.compiled import compilable
from line_march.control.params import ControlParams
from line_march.control.state import ControllerState, Status, View, bearing, is_still_obstacle
from line_march.control.stopping import run_past, speed_towards_mate, speed_within, stopping_rate
from line_march.control.unicycle import backing_room, count_backing, to_steps
from line_march.geometry.walls import Ray, free_run, has_walls
from line_march.geometry.zones import CATCHING_UP, zone_speed
from line_march.vectors import Pair, clip, length, shorten

_TOLERANCE = 1e-9
_ALMOST_HALF_A_STEP = 0.499
_MOST_PROJECTIONS = 8
_POINT_TOLERANCE = 1e-3
"""The share of the top speed by which a point robot's projections may miss a bound."""
_PASSING_EASINGS = 0.5
"""A robot need not slow down for a thing that stands, if it passes it this far off."""


class Bounds(NamedTuple):
    """The speeds υ that the barriers leave to a unicycle."""

    low: float
    high: float
    flee_low: float
    """With `flee_high`, what oncoming obstacles ask for. It yields to `low` and `high`."""
    flee_high: float
    must_flee: bool


@compilable
def _room(params: ControlParams, view: View, place: int) -> tuple[float, float, float]:
    """Give the direction to a neighbour, and the room that way. What comes on may overdraw it."""
    index = view.near[place]
    body, other = view.bodies[view.robot], view.bodies[index]
    nx, ny, distance = bearing(body, other)
    room = distance - body.radius - other.radius - params.buffer
    oncoming = max(0.0, -other.vx * nx - other.vy * ny) if index >= params.robots else 0.0
    return nx, ny, max(0.0, room - oncoming * params.delay) - oncoming / params.reaction_rate


@compilable
def _barrier(
    params: ControlParams, view: View, rate: float, place: int
) -> tuple[float, float, float]:
    """Give the direction to a neighbour and the greatest safe speed that way; below 0, flee."""
    (nx, ny, room), index = _room(params, view, place), view.near[place]
    if index < params.robots:
        return nx, ny, speed_towards_mate(params, rate, view.bodies[index], (nx, ny), room)
    return nx, ny, speed_within(params, rate, room) if room > 0.0 else room * params.reaction_rate


@compilable
def _speed_past(params: ControlParams, view: View, rate: float, place: int, course: Pair) -> float:
    """Give the speed from which a robot stops short of a thing, or beside it.

    `course` is the cosine of the thing's bearing, and the radians by which the robot may stray.
    """
    body, other = view.bodies[view.robot], view.bodies[view.near[place]]
    if not is_still_obstacle(other):
        return 0.0
    distance = bearing(body, other)[2]
    keep = body.radius + other.radius + params.buffer + _PASSING_EASINGS * params.easing
    return (run_past(distance, course[0], course[1], keep) - params.easing) * rate


@compilable
def _speed_towards_walls(
    params: ControlParams, view: View, rate: float, direction: Pair, sweep: float
) -> float:
    """Give the greatest speed in a direction that all walls and the speed zones allow."""
    if not has_walls(view.walls):
        return params.cruise
    body, most = view.bodies[view.robot], params.cruise / rate
    most = min(most + params.easing, max(most, params.cruise / params.reaction_rate))
    ray = Ray(body.x, body.y, direction, min(1.0, sweep))
    run = free_run(view.walls, ray, body.radius + params.buffer, most)
    speed = params.cruise if run >= most else speed_within(params, rate, run)
    return min(speed, CATCHING_UP * zone_speed(view.walls, body.x, body.y))


@compilable
def _is_unsafe(params: ControlParams, view: View, velocity: Pair, tolerance: float) -> bool:
    """Tell whether a robot fails to flee something, or could not stop short of it any more.

    To be over a bound is not yet that. A bound drops as a mate speeds up, and braking answers it.
    """
    (vx, vy), speed = velocity, length(*velocity)
    rate = 1.0 / max(stopping_time(speed, params.delay, params.acceleration), params.period)
    for place in range(view.neighbours):
        nx, ny, room = _room(params, view, place)
        closing = vx * nx + vy * ny
        if room < 0.0 and closing > room * params.reaction_rate + tolerance:
            return True
        is_over = room >= 0.0 and closing > room * rate + tolerance
        if is_over and speed > _speed_past(params, view, rate, place, (closing / speed, 0.0)):
            return True
    return False


@compilable
def filter_unicycle(
    params: ControlParams, view: View, state: ControllerState, command: Pair
) -> None:
    """Command the safe υ and ω that are nearest to the given ones.

    Turning does not move a disc, so the barriers bound υ alone and the answer is exact.
    """
    body, (linear, angular) = view.bodies[view.robot], command
    # The heading is uncertain, and goes on turning until the robot has stopped.
    rate = stopping_rate(params, abs(state.linear))
    sweep = params.heading_doubt + max(abs(angular), abs(state.angular)) / rate
    bounds, fleeing = _bound_speed(params, view, rate, linear, sweep)
    # The base's limit on reversing acts like a wall behind the robot.
    low = max(bounds.low, -speed_within(params, rate, backing_room(params, state)))
    bounds = Bounds(low, bounds.high, bounds.flee_low, bounds.flee_high, bounds.must_flee)

    change = params.acceleration * params.period
    safe = clip(fleeing, bounds.low, bounds.high)
    safe = clip(safe, state.linear - change, state.linear + change)
    if abs(safe - linear) > _TOLERANCE:
        state.status = Status.FILTERED.value
    is_in_doubt = bounds.must_flee or not bounds.low <= safe <= bounds.high
    if is_in_doubt and _is_unsafe(params, view, (safe * body.cos, safe * body.sin), _TOLERANCE):
        state.status = Status.UNSAFE.value
    _issue(params, state, bounds, (safe, angular))
    count_backing(params, state)


@compilable
def _bound_speed(
    params: ControlParams, view: View, rate: float, linear: float, sweep: float
) -> tuple[Bounds, float]:
    """Give the bounds on υ, and the speed nearest to `linear` that flees what comes on."""
    body = view.bodies[view.robot]
    low = -_speed_towards_walls(params, view, rate, (-body.cos, -body.sin), sweep)
    high = _speed_towards_walls(params, view, rate, (body.cos, body.sin), sweep)
    flee_low, flee_high, low_slope, high_slope = -params.cruise, params.cruise, 0.0, 0.0
    must_flee = False
    for place in range(view.neighbours):
        nx, ny, most = _barrier(params, view, rate, place)
        must_flee = must_flee or most < 0.0
        facing = nx * body.cos + ny * body.sin
        ahead, behind = min(1.0, sweep + facing), min(1.0, sweep - facing)
        if most >= 0.0:
            if ahead * high > most:
                past = _speed_past(params, view, rate, place, (facing, sweep))
                high = clip(past, most / ahead, high)
            if behind * -low > most:
                low = -most / behind
        elif facing > 0.0 and facing * flee_high > most:
            flee_high, high_slope = most / facing, facing
        elif facing < 0.0 and facing * flee_low > most:
            flee_low, low_slope = most / facing, -facing

    fleeing = clip(linear, flee_low, flee_high)
    if flee_low > flee_high and low_slope > 0.0 and high_slope > 0.0:
        # Pinched between two obstacles: share the shortfall equally.
        fleeing = (flee_low * low_slope + flee_high * high_slope) / (low_slope + high_slope)
    return Bounds(low, high, flee_low, flee_high, must_flee), fleeing


@compilable
def _issue(params: ControlParams, state: ControllerState, bounds: Bounds, command: Pair) -> None:
    """Round a safe command to the firmware's steps without making it unsafe, and keep it."""
    (linear, angular), change = command, params.acceleration * params.period
    if bounds.must_flee and params.command_step > 0.0:
        # Rounding must not take back any of the speed that fleeing needs.
        state.linear_carry = 0.0
        if linear <= bounds.flee_low or linear >= bounds.flee_high:
            away = _ALMOST_HALF_A_STEP if linear <= bounds.flee_low else -_ALMOST_HALF_A_STEP
            low, high = min(bounds.low, linear), max(bounds.high, linear)
            linear = clip(linear + away * params.command_step, low, high)
    linear, state.linear_carry = to_steps(
        params.command_step,
        linear,
        state.linear_carry,
        max(min(bounds.low, linear), state.linear - max(change, params.command_step)),
        min(max(bounds.high, linear), state.linear + max(change, params.command_step)),
    )
    # Speed comes first; turning gets what is left of the wheels.
    spare = max(0.0, change - abs(linear - state.linear)) / params.half_track
    most = min(
        params.max_angular, max(0.0, params.max_wheel_speed - abs(linear)) / params.half_track
    )
    angular = clip(clip(angular, state.angular - spare, state.angular + spare), -most, most)
    state.linear = linear
    state.angular, state.angular_carry = to_steps(
        params.command_step, angular, state.angular_carry, -most, most
    )


@compilable
def filter_point(params: ControlParams, view: View, state: ControllerState, velocity: Pair) -> None:
    """Project a point robot's velocity on the barriers, and command the result."""
    (vx, vy), rate = velocity, stopping_rate(params, length(state.linear, state.lateral))
    for _ in range(_MOST_PROJECTIONS):
        changed = False
        for place in range(view.neighbours):
            nx, ny, most = _barrier(params, view, rate, place)
            excess = vx * nx + vy * ny - most
            if excess > _TOLERANCE:
                vx, vy = shorten(vx - excess * nx, vy - excess * ny, params.cruise)
                state.status = Status.FILTERED.value
                changed = True
        if not changed:
            break
    # Where the projections have not settled, slowing down meets all that standing still meets.
    for place in range(view.neighbours):
        nx, ny, most = _barrier(params, view, rate, place)
        closing = vx * nx + vy * ny
        if 0.0 <= most < closing:
            vx, vy = vx * most / closing, vy * most / closing
    speed = length(vx, vy)
    if speed > 0.0 and has_walls(view.walls):
        most = _speed_towards_walls(params, view, rate, (vx / speed, vy / speed), 0.0)
        if speed > most:
            vx, vy = shorten(vx, vy, most)
            state.status = Status.FILTERED.value
    dx, dy = shorten(vx - state.linear, vy - state.lateral, params.acceleration * params.period)
    state.linear += dx
    state.lateral += dy
    if _is_unsafe(params, view, (state.linear, state.lateral), _POINT_TOLERANCE * params.cruise):
        state.status = Status.UNSAFE.value
