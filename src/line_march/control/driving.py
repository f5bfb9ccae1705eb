"""One robot's period under `safe`: from its marching term, in stages, to a safe command."""

from __future__ import annotations

import math

from line_march.braking import closing_speed
from line_march.compiled import compilable
from line_march.control.avoidance.escape import escape, is_cornered
from line_march.control.avoidance.velocity_obstacles import dodge, horizon
from line_march.control.avoidance.yielding import keep_away, make_way
from line_march.control.params import TURN_GAIN, ControlParams
from line_march.control.safety import filter_point, filter_unicycle
from line_march.control.state import (
    Body,
    ControllerState,
    Link,
    MotionMode,
    Status,
    View,
    is_moving_obstacle,
)
from line_march.control.stopping import stopping_rate
from line_march.control.unicycle import backing_room, ramp, saturate
from line_march.geometry.planar import Triple
from line_march.vectors import Pair, clip, length

_FACING_WEIGHT = 1.2
"""How much it counts to end up facing the march, against having less to turn."""
_FACING_WEIGHT_DODGING = 0.2
"""In front of an obstacle there is no time to turn round."""
_DODGING_SIDE = 0.8
_SHUFFLING_SHARE = 0.3
"""On a route, a robot that is to go slower than this share of the march need not face forwards."""
_EAGER_RESTS = 6.0
"""Below this many times `rest_speed`, a robot turns more gently, as noise sets the direction."""
_TURN_RATE_SHARE = 0.8
_MOST_CLOSING_SHARE = 1.5
"""How fast, in top speeds, steering reckons that two mates can close on each other."""
_SETTLING_TIME = 6.0
"""Seconds that a robot may go on closing up after the order to halt."""
_HINDERED_TIME = 20.0
"""Seconds that a robot of a halted line spends on getting round things that stand."""


@compilable
def rest_when_due(params: ControlParams, view: View, link: Link, state: ControllerState) -> None:
    """Under every policy, let a robot of a halted line rest before long, wherever it is."""
    state.halted_at = math.inf if link.speed > 0.0 else min(state.halted_at, view.time)
    if link.mode != MotionMode.HALT.value or _sees_motion(view):
        # What moves will go by, and then the robot is to go back to its place.
        state.hindered = 0.0
    elif state.status != Status.FREE.value:
        state.hindered += params.period
    is_settled = view.time - state.halted_at > _SETTLING_TIME - 0.5 * params.period
    if is_settled or state.hindered > _HINDERED_TIME:
        link.mode, link.vx, link.vy = MotionMode.REST.value, 0.0, 0.0


@compilable
def drive_safely(params: ControlParams, view: View, link: Link, state: ControllerState) -> None:
    """Steer round mates and obstacles, and pass the result through the safety filter."""
    wish = _smooth(params, link, state)
    velocity = _steer(params, view, link, state, wish)
    drive_filtered(params, view, link, state, velocity)


@compilable
def drive_filtered(
    params: ControlParams, view: View, link: Link, state: ControllerState, velocity: Pair
) -> None:
    """Give the safe command that comes nearest to a velocity."""
    if params.holonomic:
        filter_point(params, view, state, velocity)
        return
    linear, angular = _turn_towards(params, view, link, state, velocity)
    linear, angular = saturate(params, linear, angular)
    filter_unicycle(params, view, state, ramp(params, state.linear, state.angular, linear, angular))


def drive_by_hand(params: ControlParams, view: View, state: ControllerState, twist: Triple) -> None:
    """Give the safe command that comes nearest to teleop's."""
    state.status = Status.FREE.value
    if params.holonomic:
        filter_point(params, view, state, twist[:2])
        return
    linear, angular = saturate(params, twist[0], twist[2])
    filter_unicycle(params, view, state, ramp(params, state.linear, state.angular, linear, angular))


@compilable
def _smooth(params: ControlParams, link: Link, state: ControllerState) -> Pair:
    state.wish_x += params.smoothing * (link.vx - state.wish_x)
    state.wish_y += params.smoothing * (link.vy - state.wish_y)
    return state.wish_x, state.wish_y


@compilable
def _steer(
    params: ControlParams, view: View, link: Link, state: ControllerState, wish: Pair
) -> Pair:
    """Bend the wish round fleet mates, then round obstacles, and remember the choice."""
    if is_cornered(params, view):
        state.dodge_x, state.dodge_y = escape(params, view)
        state.side, state.status = math.copysign(1.0, state.side), Status.AVOIDING.value
        return state.dodge_x, state.dodge_y
    is_resting = link.mode == MotionMode.REST.value and not _sees_motion(view)
    polite = (0.0, 0.0) if is_resting else make_way(params, view, wish)
    choice = dodge(params, view, link, state, polite)
    vx, vy = choice.velocity
    state.dodge_x, state.dodge_y, state.side = vx, vy, choice.side
    is_free = abs(vx - wish[0]) + abs(vy - wish[1]) < 1e-9
    state.status = Status.FREE.value if is_free else Status.AVOIDING.value
    return (0.0, 0.0) if length(vx, vy) < params.rest_speed else (vx, vy)


@compilable
def _sees_motion(view: View) -> bool:
    for place in range(view.neighbours):
        if is_moving_obstacle(view.bodies[view.near[place]]):
            return True
    return False


@compilable
def _facing(link: Link) -> Pair:
    """Give the direction that a robot should end up facing; zero if any will do."""
    if link.mode == MotionMode.REST.value:
        return 0.0, 0.0
    if link.mode == MotionMode.MARCH.value or link.mode == MotionMode.HALT.value:
        return link.ahead_x, link.ahead_y
    speed = length(link.vx, link.vy)
    if link.mode == MotionMode.BACK.value and speed > 0.0:
        return -link.vx / speed, -link.vy / speed
    if speed <= _SHUFFLING_SHARE * link.speed:
        return 0.0, 0.0
    return link.vx / speed, link.vy / speed


@compilable
def _turn_towards(
    params: ControlParams, view: View, link: Link, state: ControllerState, velocity: Pair
) -> Pair:
    """Give the command that brings the axle itself to a velocity, forwards or in reverse."""
    body, (vx, vy) = view.bodies[view.robot], velocity
    speed = length(vx, vy)
    if speed == 0.0:
        return 0.0, 0.0
    ahead, left = vx * body.cos + vy * body.sin, vy * body.cos - vx * body.sin
    # Of the two ways to drive, prefer the nearer, and the one that ends facing the march.
    is_dodging = abs(state.side) > _DODGING_SIDE
    weight = _FACING_WEIGHT_DODGING if is_dodging else _FACING_WEIGHT
    facing_x, facing_y = _facing(link)
    forwards = ahead + weight * (vx * facing_x + vy * facing_y)
    is_free = not is_dodging and state.status == Status.FREE.value
    if is_free and link.is_far and not _sees_motion(view):
        # If it reversed all the way to a distant place, it would have to stop and turn there.
        forwards += speed
    sense = 1.0 if forwards >= 0.0 else -1.0
    if speed > params.closing_rate * backing_room(params, state):
        sense = 1.0
    error = sense * left / speed
    if sense * ahead < 0.0:
        error = 1.0 if error > 1e-6 else -1.0
    eagerness = min(1.0, speed / (_EAGER_RESTS * params.rest_speed))
    most = _TURN_RATE_SHARE * params.max_angular
    gain = TURN_GAIN * params.closing_rate
    angular = clip(closing_speed(eagerness * error, gain, params.turn_acceleration), -most, most)
    # Speed waits for the heading, or a sharp turn would swing wide.
    return ahead * abs(ahead) / speed, angular


def steering_reach(params: ControlParams, bodies: list[Body]) -> tuple[float, float]:
    """Give the distances beyond which working robots, and all other bodies, change no command."""
    own = max(body.radius for body in bodies[: params.robots])
    yielding = params.clearance + _MOST_CLOSING_SHARE * params.cruise / params.yield_rate
    # Each of two mates may need its stopping distance, which is less than this.
    stopping = params.easing + 2.0 * params.fleet_speed / stopping_rate(params, params.fleet_speed)
    mates = 2.0 * own + max(yielding, params.buffer + stopping)
    speed = max((math.hypot(body.vx, body.vy) for body in bodies[params.robots :]), default=0.0)
    radius = keep_away(params, own + max(body.radius for body in bodies), speed)
    return mates, max(radius + (params.cruise + speed) * horizon(params, radius), mates)
