"""How a robot picks a velocity that leads past obstacles and failed robots."""

from __future__ import annotations

import math
from typing import NamedTuple

from line_march.compiled import compilable
from line_march.control.avoidance.yielding import keep_away, polite_speed
from line_march.control.params import ControlParams
from line_march.control.state import (
    Body,
    ControllerState,
    Link,
    MotionMode,
    View,
    bearing,
    is_moving_obstacle,
    is_still_obstacle,
)
from line_march.geometry.obstacles import CRAWLING_SHARE, ObstacleSource
from line_march.geometry.walls import Ray, free_run, has_walls
from line_march.vectors import Pair, clip, length, rotate, shorten, to_world

# Costs are in units of the squared top speed.
_BLOCKED_COST = 6.0
_SWITCH_COST = 6.0
_TIE_COST = 1e-3
"""Settles a head-on tie to the right, whatever the rounding."""
_CHANGE_WEIGHT = 2.0
"""Time that a robot spends changing its mind is lost for getting away."""
_CROWDING_WEIGHT = 30.0
"""It is high, as the filter stops a robot that dodges towards a mate, in the obstacle's way."""
_DEPTH_WEIGHT = 40.0
_HEMMED_IN_COST = 5.0
"""With more trouble than this on the best grazing velocity, a robot tries every direction."""

SPOKES = 24
SPOKE_ANGLE = 2.0 * math.pi / SPOKES
_GRAZE = 1e-3
"""How far outside a disc's cone a velocity aims, so that rounding does not put it inside."""
_SIDE_FADING = 0.3
"""How fast the side is forgotten once the way is free, as a share of the closing rate."""
_LEAST_WISH_SHARE = 0.7
_LEAST_DRIFT_SHARE = 0.4
_MOST_PUSH_SHARE = 0.5
_ARRIVING_SHARE = 0.95
_ARRIVING_FORESIGHT = 0.15
_EASING_SHARE = 0.2
_WALL_WEIGHT = 12.0
_DEAD_END_WEIGHT = 4.0
_DEAD_END_HORIZONS = 2.0


class Dodge(NamedTuple):
    """A velocity that a robot could take, and the side on which it would pass."""

    cost: float
    velocity: Pair
    side: float
    is_hemmed_in: bool


class Cone(NamedTuple):
    """An obstacle as one robot sees it. The velocities that hit it form a cone."""

    toward: Pair
    distance: float
    radius: float
    """The distance to keep from its centre."""
    velocity: Pair


@compilable
def horizon(params: ControlParams, radius: float) -> float:
    """Give the time that a robot allows itself to get round a disc."""
    return 2.0 / params.dodging_rate + 2.0 * radius / params.cruise


@compilable
def dodge(
    params: ControlParams, view: View, link: Link, state: ControllerState, wish: Pair
) -> Dodge:
    """Give the velocity nearest to a wish that clears every obstacle and failed robot."""
    if not _is_in_the_way(params, view, link, wish):
        # The side fades slowly, as grazing a disc frees the way for a moment now and then.
        fading = min(1.0, _SIDE_FADING * params.dodging_rate * params.period)
        return Dodge(0.0, wish, state.side - clip(state.side, -fading, fading), False)
    if link.mode == MotionMode.FOLLOW.value and _can_wait(params, view, link, wish):
        return Dodge(0.0, (0.0, 0.0), 0.0, False)
    best = _march_on(params, view, link, state, wish)
    best = _graze(params, view, state, wish, best)
    return _look_all_round(params, view, state, wish, best) if best.is_hemmed_in else best


@compilable
def _is_in_the_way(params: ControlParams, view: View, link: Link, wish: Pair) -> bool:
    """Tell whether a wish runs into something that it does not allow for already."""
    body = view.bodies[view.robot]
    is_parking = link.mode == MotionMode.HALT.value or link.mode == MotionMode.BACK.value
    is_near_place = is_parking and length(*wish) < _ARRIVING_SHARE * params.cruise
    for place in range(view.neighbours):
        other = view.bodies[view.near[place]]
        if other.working:
            continue
        foresight = 1.0
        if is_still_obstacle(other):
            is_planned_round = (
                params.plans_round_lidar or other.source != ObstacleSource.LIDAR.value
            )
            is_on_its_way = link.mode == MotionMode.FOLLOW.value and is_planned_round
            if is_on_its_way or link.mode == MotionMode.REST.value:
                continue
            if is_near_place:
                # The robot stops at its place, so what lies beyond that is not in the way.
                foresight = _ARRIVING_FORESIGHT
        if _hit(params, body, other, wish, foresight) >= 0.0:
            return True
        if is_moving_obstacle(other) and _lateness(params, body, other, wish) > 0.0:
            return True
    return False


@compilable
def _can_wait(params: ControlParams, view: View, link: Link, wish: Pair) -> bool:
    """Tell whether all that is in the way will soon have gone by, and will not hit the robot."""
    body = view.bodies[view.robot]
    is_passing = False
    for place in range(view.neighbours):
        other = view.bodies[view.near[place]]
        if not is_moving_obstacle(other):
            continue
        if _hit(params, body, other, (0.0, 0.0), 1.0) >= 0.0:
            return False
        if _hit(params, body, other, wish, 1.0) >= 0.0:
            if length(other.vx, other.vy) < CRAWLING_SHARE * link.speed:
                return False
            is_passing = True
    return is_passing


@compilable
def _march_on(
    params: ControlParams, view: View, link: Link, state: ControllerState, wish: Pair
) -> Dodge:
    """A robot that is ahead of its place marches on rather than go back round what it passed.

    Where it can, it eases towards its lane meanwhile, as a cart may keep beside it for long.
    """
    is_ahead = wish[0] * link.ahead_x + wish[1] * link.ahead_y < link.speed
    if link.mode == MotionMode.MARCH.value and is_ahead:
        most, aside = _EASING_SHARE * link.speed, wish[1] * link.ahead_x - wish[0] * link.ahead_y
        for left in (clip(aside, -most, most), 0.0):
            march = to_world(link.speed, left, (link.ahead_x, link.ahead_y))
            if _risk(params, view, march) == 0.0:
                cost = crowding(params, view, march, _CROWDING_WEIGHT)
                return Dodge(cost, march, state.side, False)
    return Dodge(math.inf, (0.0, 0.0), 0.0, False)


@compilable
def _graze(
    params: ControlParams, view: View, state: ControllerState, wish: Pair, best: Dodge
) -> Dodge:
    """Try the velocities that graze one of the discs, on either side (velocity obstacles).

    One that runs into another disc loses, so a gap that is too narrow is passed as one obstacle.
    """
    for place in range(view.neighbours):
        other = view.bodies[view.near[place]]
        if other.working:
            continue
        cone = _cone(params, view.bodies[view.robot], other)
        ux, uy = cone.velocity
        sin = min(1.0, (1.0 + _GRAZE) * cone.radius / cone.distance)
        cos = math.sqrt(1.0 - sin * sin) - _GRAZE
        for candidate in range(4):
            edge = to_world(cos, sin if candidate % 2 else -sin, cone.toward)
            # Sides are those of the wish: keeping to a disc's side would circle it for ever.
            side = 1.0 if (wish[0] - ux) * edge[1] > (wish[1] - uy) * edge[0] else -1.0
            velocity = _on_edge(params, cone, edge, wish, candidate >= 2)
            cost = _SWITCH_COST * max(0.0, -side * state.side) + _TIE_COST * side
            cost += _effort(params, state, wish, velocity)
            if cost < best.cost:
                trouble = _trouble(params, view, velocity)
                if cost + trouble < best.cost:
                    best = Dodge(cost + trouble, velocity, side, trouble > _HEMMED_IN_COST)
    return best


@compilable
def _look_all_round(
    params: ControlParams, view: View, state: ControllerState, wish: Pair, best: Dodge
) -> Dodge:
    """Try every direction at top speed, for the way out with the most room."""
    body = view.bodies[view.robot]
    for spoke in range(SPOKES):
        velocity = rotate(params.cruise * body.cos, params.cruise * body.sin, spoke * SPOKE_ANGLE)
        cost = _effort(params, state, wish, velocity) + _trouble(params, view, velocity)
        if cost < best.cost:
            best = Dodge(cost, velocity, best.side, True)
    return best


@compilable
def _effort(params: ControlParams, state: ControllerState, wish: Pair, velocity: Pair) -> float:
    vx, vy = velocity
    detour = (vx - wish[0]) ** 2 + (vy - wish[1]) ** 2
    change = (vx - state.dodge_x) ** 2 + (vy - state.dodge_y) ** 2
    return (detour + _CHANGE_WEIGHT * change) / params.cruise**2


@compilable
def _trouble(params: ControlParams, view: View, velocity: Pair) -> float:
    return _risk(params, view, velocity) + crowding(params, view, velocity, _CROWDING_WEIGHT)


@compilable
def _cone(params: ControlParams, body: Body, other: Body) -> Cone:
    """Inside the radius to keep, the obstacle seems to come on, which sends the robot back out."""
    nx, ny, distance = bearing(body, other)
    radius = keep_away(params, body.radius + other.radius, length(other.vx, other.vy))
    push = min(params.dodging_rate * max(0.0, radius - distance), _MOST_PUSH_SHARE * params.cruise)
    return Cone((nx, ny), max(distance, 1e-9), radius, (other.vx - push * nx, other.vy - push * ny))


@compilable
def _on_edge(params: ControlParams, cone: Cone, edge: Pair, wish: Pair, fastest: bool) -> Pair:
    """Give a velocity along one edge of a cone: the fastest, or one near the wish."""
    (ux, uy), (edge_x, edge_y) = cone.velocity, edge
    drift = ux * edge_x + uy * edge_y
    spare = math.sqrt(max(0.0, params.cruise**2 - ux * ux - uy * uy + drift * drift))
    pace = spare - drift
    if not fastest:
        # The nearest point alone would rest in front of a wall, or ride ahead of an obstacle.
        wx, wy = wish[0] - ux, wish[1] - uy
        least = max(_LEAST_WISH_SHARE * length(wx, wy), _LEAST_DRIFT_SHARE * length(ux, uy))
        pace = clip(max(wx * edge_x + wy * edge_y, least), -spare - drift, pace)
    pace = max(pace, 0.0)
    return shorten(ux + pace * edge_x, uy + pace * edge_y, params.cruise)


@compilable
def _risk(params: ControlParams, view: View, velocity: Pair) -> float:
    """Give 0 for a velocity that clears all obstacles, else more the sooner and deeper it hits."""
    risk = 0.0
    for place in range(view.neighbours):
        other = view.bodies[view.near[place]]
        if is_moving_obstacle(other):
            late = _lateness(params, view.bodies[view.robot], other, velocity)
            risk += _DEPTH_WEIGHT * late
        if not other.working:
            depth = _hit(params, view.bodies[view.robot], other, velocity, 1.0)
            if depth >= 0.0:
                risk = max(risk, _BLOCKED_COST) + _DEPTH_WEIGHT * depth
    return risk


@compilable
def _lateness(params: ControlParams, body: Body, other: Body, velocity: Pair) -> float:
    """Give the share of the clearance that is lost as a robot cannot take up a velocity at once.

    The cones leave that out, and so promise a fast base a way across in front of an obstacle.
    """
    dx, dy = body.vx - velocity[0], body.vy - velocity[1]
    lag = params.preview_time + 0.5 * length(dx, dy) / params.fleet_braking
    x, y = other.x - body.x - lag * dx, other.y - body.y - lag * dy
    wx, wy = velocity[0] - other.vx, velocity[1] - other.vy
    radii = body.radius + other.radius
    when = (x * wx + y * wy) / max(wx * wx + wy * wy, 1e-18)
    if not lag < when < horizon(params, radii):
        return 0.0
    margin = length(x - when * wx, y - when * wy) - radii
    return clip(1.0 - margin / params.clearance, 0.0, 2.0)


@compilable
def _hit(params: ControlParams, body: Body, other: Body, velocity: Pair, foresight: float) -> float:
    """Give how soon and deep a velocity hits a disc within a share of the horizon; -1 if not."""
    (nx, ny), distance, radius, (ux, uy) = _cone(params, body, other)
    wx, wy = velocity[0] - ux, velocity[1] - uy
    closing = wx * nx + wy * ny
    speed = length(wx, wy)
    if closing <= 0.0 or speed == 0.0:  # The square of a wish that has died away can be zero.
        return -1.0
    miss = distance * abs(wy * nx - wx * ny) / speed
    if miss >= radius:
        return -1.0
    entry = distance * closing / speed - math.sqrt(radius * radius - miss * miss)
    patience = foresight * horizon(params, radius)
    if entry >= speed * patience:
        return -1.0
    # How much of the clearance the real motion would use up, and how soon.
    wx, wy = velocity[0] - other.vx, velocity[1] - other.vy
    when = clip(distance * (wx * nx + wy * ny) / max(wx * wx + wy * wy, 1e-18), 0.0, patience)
    closest = length(distance * nx - when * wx, distance * ny - when * wy)
    used = (radius - closest) / (radius - body.radius - other.radius)
    urgency = 1.0 - max(0.0, entry) / (speed * patience)
    return urgency * max(0.0, used) ** 2


@compilable
def crowding(params: ControlParams, view: View, velocity: Pair, weight: float) -> float:
    """Give the cost of the walls and, by that weight, of the mates that would stop a velocity."""
    cost, speed = 0.0, length(*velocity)
    if has_walls(view.walls) and speed > 0.0:
        body, most = view.bodies[view.robot], speed * horizon(params, 0.0)
        ray = Ray(body.x, body.y, (velocity[0] / speed, velocity[1] / speed), 0.0)
        run = free_run(view.walls, ray, body.radius + 2.0 * params.buffer, most)
        cost = _WALL_WEIGHT * (1.0 - run / most) * speed / params.cruise
        cost += _DEAD_END_WEIGHT * _dead_end(params, view, ray, speed) / params.clearance
    for place in range(view.neighbours):
        mate = view.bodies[view.near[place]]
        if mate.working:
            nx, ny, most = polite_speed(params, view, mate)
            excess = velocity[0] * nx + velocity[1] * ny - most
            cost += weight * max(0.0, excess) / params.cruise
    return cost


@compilable
def _dead_end(params: ControlParams, view: View, ray: Ray, speed: float) -> float:
    """Give how deep in a moving obstacle's path a robot stands, if a wall soon ends its way."""
    body, depth = view.bodies[view.robot], 0.0
    most = _DEAD_END_HORIZONS * speed * horizon(params, body.radius)
    run = free_run(view.walls, ray, body.radius + params.buffer, most)
    x, y = ray.x + run * ray.direction[0], ray.y + run * ray.direction[1]
    for place in range(view.neighbours if run < most else 0):
        other = view.bodies[view.near[place]]
        dx, dy = x - other.x, y - other.y
        if is_moving_obstacle(other) and dx * other.vx + dy * other.vy > 0.0:
            aside = abs(dx * other.vy - dy * other.vx) / length(other.vx, other.vy)
            depth = max(depth, body.radius + other.radius + params.clearance - aside)
    return depth
