"""How a `safe` robot picks a velocity that leads past fleet mates and obstacles."""

from __future__ import annotations

import math

from line_march.compiled import compilable
from line_march.control.law import Law
from line_march.control.state import Body, Driver
from line_march.control.unicycle import clip, length, shorten

# Costs are in units of the squared top speed.
_BLOCKED_COST = 6.0
_SWITCH_COST = 1.0
_CHANGE_WEIGHT = 0.5
_CROWDING_WEIGHT = 2.0


@compilable
def horizon(law: Law, radius: float) -> float:
    """Give the time that a robot allows itself to get round a disc."""
    return 2.0 / law.closing_rate + 2.0 * radius / law.cruise


@compilable
def keep_away(law: Law, safety_distance: float, speed: float) -> float:
    """Give the distance at which to pass an obstacle; a moving one adds the time to turn."""
    return safety_distance + law.clearance + 0.5 * speed / law.closing_rate


@compilable
def make_way(
    law: Law, bodies: list[Body], robot: int, near: list[int], count: int, vx: float, vy: float
) -> tuple[float, float]:
    """Bend a velocity so that it slides along close fleet mates, and backs off from too close."""
    body = bodies[robot]
    for sweep in range(2):
        bent = False
        for place in range(count):
            other = bodies[near[place]]
            if not other.working:
                continue
            nx, ny, most = _approach(law, body, other)
            excess = vx * nx + vy * ny - most
            if excess > 0.0:
                # Dead ahead, everyone keeps right: that breaks any symmetry.
                left = vy * nx - vx * ny
                lost = clip(vx * nx + vy * ny, 0.0, excess) if sweep == 0 else 0.0
                slide = 0.5 * lost if left > 0.1 * lost else -0.5 * lost
                vx, vy = vx - excess * nx - slide * ny, vy - excess * ny + slide * nx
                bent = True
        if not bent:
            break
    return shorten(vx, vy, law.cruise)


@compilable
def _approach(law: Law, body: Body, mate: Body) -> tuple[float, float, float]:
    """Give the direction to a fleet mate, and the greatest polite speed in that direction."""
    nx, ny, distance = bearing(body, mate)
    room = distance - body.radius - mate.radius - law.clearance
    retreat = mate.vx * nx + mate.vy * ny
    return nx, ny, law.yield_rate * room + (retreat if retreat > 0.0 else 0.5 * retreat)


@compilable
def bearing(body: Body, other: Body) -> tuple[float, float, float]:
    """Give the unit vector from one body to another, and their distance."""
    dx, dy = other.x - body.x, other.y - body.y
    distance = length(dx, dy)
    if distance == 0.0:
        return -body.cos, -body.sin, 0.0
    return dx / distance, dy / distance, distance


@compilable
def dodge(
    law: Law,
    bodies: list[Body],
    robot: int,
    near: list[int],
    count: int,
    driver: Driver,
    wish_x: float,
    wish_y: float,
) -> tuple[float, float]:
    """Give the velocity nearest to a wish that clears every obstacle and failed robot.

    The candidates graze one of the discs, on either side (velocity obstacles). One that runs
    into another disc loses, so a gap that is too narrow is passed as one obstacle.
    """
    body = bodies[robot]
    if _risk(law, bodies, robot, near, count, wish_x, wish_y) == 0.0:
        driver.side = 0
        return wish_x, wish_y

    best, best_x, best_y, best_side = math.inf, 0.0, 0.0, 0
    for place in range(count):
        other = bodies[near[place]]
        if other.working:
            continue
        nx, ny, distance, radius, ux, uy = _cone(law, body, other)
        sin = min(1.0, 1.001 * radius / distance)
        cos = math.sqrt(1.0 - sin * sin) - 1e-3
        for candidate in range(4):
            side = 1 if candidate % 2 else -1
            edge_x, edge_y = cos * nx - side * sin * ny, cos * ny + side * sin * nx
            vx, vy = _on_edge(law, edge_x, edge_y, ux, uy, wish_x, wish_y, candidate >= 2)
            effort = (vx - wish_x) ** 2 + (vy - wish_y) ** 2
            effort += _CHANGE_WEIGHT * ((vx - driver.dodge_x) ** 2 + (vy - driver.dodge_y) ** 2)
            # The last term settles a head-on tie to the right, whatever the rounding.
            cost = effort / law.cruise**2 + _SWITCH_COST * (side == -driver.side) + 1e-3 * side
            if cost < best:
                cost += _risk(law, bodies, robot, near, count, vx, vy)
            if cost < best:
                cost += _crowding(law, bodies, robot, near, count, vx, vy)
            if cost < best:
                best, best_x, best_y, best_side = cost, vx, vy, side
    driver.side = best_side
    return best_x, best_y


@compilable
def _cone(law: Law, body: Body, other: Body) -> tuple[float, float, float, float, float, float]:
    """Give an obstacle's direction, distance, radius to keep and velocity.

    Inside that radius the obstacle seems to come on, which sends the robot back out.
    """
    nx, ny, distance = bearing(body, other)
    radius = keep_away(law, body.radius + other.radius, length(other.vx, other.vy))
    push = min(law.closing_rate * max(0.0, radius - distance), 0.5 * law.cruise)
    return nx, ny, max(distance, 1e-9), radius, other.vx - push * nx, other.vy - push * ny


@compilable
def _on_edge(
    law: Law,
    edge_x: float,
    edge_y: float,
    ux: float,
    uy: float,
    wish_x: float,
    wish_y: float,
    fastest: bool,
) -> tuple[float, float]:
    """Give a velocity along the edge of a cone that moves at u: the fastest, or near the wish."""
    drift = ux * edge_x + uy * edge_y
    spare = math.sqrt(max(0.0, law.cruise**2 - ux * ux - uy * uy + drift * drift))
    pace = spare - drift
    if not fastest:
        # The nearest point alone would come to rest in front of a wall.
        wx, wy = wish_x - ux, wish_y - uy
        pace = clip(max(wx * edge_x + wy * edge_y, 0.7 * length(wx, wy)), -spare - drift, pace)
    pace = max(pace, 0.0)
    return shorten(ux + pace * edge_x, uy + pace * edge_y, law.cruise)


@compilable
def _risk(
    law: Law, bodies: list[Body], robot: int, near: list[int], count: int, vx: float, vy: float
) -> float:
    """Give 0 for a velocity that clears all obstacles, else more the sooner and deeper it hits."""
    risk = 0.0
    for place in range(count):
        other = bodies[near[place]]
        if other.working:
            continue
        nx, ny, distance, radius, ux, uy = _cone(law, bodies[robot], other)
        wx, wy = vx - ux, vy - uy
        closing = wx * nx + wy * ny
        if closing <= 0.0:
            continue
        speed = length(wx, wy)
        miss = distance * abs(wy * nx - wx * ny) / speed
        if miss >= radius:
            continue
        entry = distance * closing / speed - math.sqrt(radius * radius - miss * miss)
        urgency = 1.0 - max(0.0, entry) / (speed * horizon(law, radius))
        if urgency > 0.0:
            depth = (min(radius, distance) - miss) / radius * speed / law.cruise
            risk += _BLOCKED_COST * (1.0 + urgency * (1.0 + 4.0 * depth))
    return risk


@compilable
def _crowding(
    law: Law, bodies: list[Body], robot: int, near: list[int], count: int, vx: float, vy: float
) -> float:
    cost = 0.0
    for place in range(count):
        if bodies[near[place]].working:
            nx, ny, most = _approach(law, bodies[robot], bodies[near[place]])
            cost += _CROWDING_WEIGHT * max(0.0, vx * nx + vy * ny - most) / law.cruise
    return cost
