"""How a robot gets away from a moving obstacle that has come too near to be dodged."""

from __future__ import annotations

import math

from line_march.compiled import compilable
from line_march.control.avoidance.velocity_obstacles import SPOKE_ANGLE, SPOKES, crowding
from line_march.control.params import TURN_GAIN, ControlParams
from line_march.control.state import Body, View, bearing, is_moving_obstacle
from line_march.control.stopping import speed_towards_mate, stopping_rate
from line_march.vectors import Pair, clip, length, rotate

_CLEARANCE_SHARE, _TURNING_SHARE = 0.7, 0.85
"""How much of the two parts of the distance to keep is left, when a robot begins to escape."""
_MARGIN_WEIGHT = 8.0
_GAIN_WEIGHT = 1.0
_MATE_WEIGHT = 5.0
"""Lower than in dodging: the filter keeps mates apart, but cannot hold off an obstacle."""
_LOOK_AHEAD_CLOSINGS = 2.0
_REFUSED_WEIGHT = 40.0


@compilable
def is_cornered(params: ControlParams, view: View) -> bool:
    """Tell whether an obstacle that comes on has used up most of the distance to keep."""
    body = view.bodies[view.robot]
    for place in range(view.neighbours):
        other = view.bodies[view.near[place]]
        if not is_moving_obstacle(other):
            continue
        nx, ny, distance = bearing(body, other)
        oncoming = -other.vx * nx - other.vy * ny
        least = (
            _CLEARANCE_SHARE * params.clearance + _TURNING_SHARE * oncoming / params.dodging_rate
        )
        least += _TURNING_SHARE * oncoming * params.about_turn
        if oncoming > 0.0 and distance - body.radius - other.radius < least:
            return True
    return False


@compilable
def escape(params: ControlParams, view: View) -> Pair:
    """Give the velocity at top speed that keeps the most room, counting the time to turn to it.

    Dodging takes a robot to change its velocity at once. So it can swing from one side of an
    obstacle to the other, and spend on turning the time that it needs to get away.
    """
    body = view.bodies[view.robot]
    best, least_cost = (0.0, 0.0), math.inf
    for spoke in range(SPOKES):
        velocity = rotate(params.cruise * body.cos, params.cruise * body.sin, spoke * SPOKE_ANGLE)
        # A robot that may reverse is never more than a quarter turn from any direction.
        cycle = SPOKES // 2 if math.isinf(params.reverse) else SPOKES
        turn = min(spoke % cycle, -spoke % cycle) * SPOKE_ANGLE
        wait = (
            0.0
            if params.holonomic
            else turn / min(params.max_angular, TURN_GAIN * params.closing_rate)
        )
        worst = last = math.inf
        refused, allowed = 0.0, _between_mates(params, view, velocity)
        for place in range(view.neighbours):
            other = view.bodies[view.near[place]]
            if not other.working:
                nearest, final = _margins(params, body, other, allowed, wait)
                worst, last = min(worst, nearest), min(last, final)
                refused += _over_the_bound(params, body, other, allowed, wait)
        cost = -(_MARGIN_WEIGHT * worst + _GAIN_WEIGHT * last) / params.clearance
        cost += crowding(params, view, velocity, _MATE_WEIGHT) + _REFUSED_WEIGHT * refused
        if cost < least_cost:
            best, least_cost = velocity, cost
    return best


@compilable
def _between_mates(params: ControlParams, view: View, velocity: Pair) -> Pair:
    """Give as much of a velocity as the filter will leave, for the sake of the fleet mates."""
    body, share = view.bodies[view.robot], 1.0
    rate = stopping_rate(params, 0.5 * params.cruise)
    for place in range(view.neighbours):
        mate = view.bodies[view.near[place]]
        nx, ny, distance = bearing(body, mate)
        closing = velocity[0] * nx + velocity[1] * ny
        if mate.working and closing > 0.0:
            room = distance - body.radius - mate.radius - params.buffer
            share = min(share, speed_towards_mate(params, rate, mate, (nx, ny), room) / closing)
    return share * velocity[0], share * velocity[1]


@compilable
def _over_the_bound(
    params: ControlParams, body: Body, other: Body, velocity: Pair, wait: float
) -> float:
    """Give by what share of the top speed a velocity retreats too little, after a wait.

    The filter would then drive the robot the other way along its heading, into the obstacle's path.
    """
    nx, ny, distance = bearing(body, other)
    oncoming = max(0.0, -other.vx * nx - other.vy * ny)
    room = distance - body.radius - other.radius - params.buffer - oncoming * (wait + params.lag)
    most = max(0.0, room) * params.reaction_rate - oncoming
    return max(0.0, velocity[0] * nx + velocity[1] * ny - most) / params.cruise


@compilable
def _margins(params: ControlParams, body: Body, other: Body, velocity: Pair, wait: float) -> Pair:
    """Give the least and the last margin to a disc, for a robot that first has to turn."""
    # While it changes its velocity, it carries on the way that it was going.
    change = length(velocity[0] - body.vx, velocity[1] - body.vy) / params.fleet_braking
    x = other.x + (wait + change) * other.vx - body.x - 0.5 * change * body.vx
    y = other.y + (wait + change) * other.vy - body.y - 0.5 * change * body.vy
    vx, vy = other.vx - velocity[0], other.vy - velocity[1]
    time = _LOOK_AHEAD_CLOSINGS / params.dodging_rate
    when = clip(-(x * vx + y * vy) / max(vx * vx + vy * vy, 1e-18), 0.0, time)
    radii = body.radius + other.radius
    return length(x + when * vx, y + when * vy) - radii, length(
        x + time * vx, y + time * vy
    ) - radii
