"""How a `safe` robot picks a velocity that leads past fleet mates and obstacles."""

from __future__ import annotations

import math

from line_march.compiled import compilable
from line_march.control.law import Law
from line_march.control.state import Body, Course, Driver
from line_march.control.unicycle import clip, length, shorten

# Costs are in units of the squared top speed.
_BLOCKED_COST = 6.0
_SWITCH_COST = 3.0
_CHANGE_WEIGHT = 0.5
_CROWDING_WEIGHT = 5.0
_DEPTH_WEIGHT = 10.0
_SPOKES = 24
_SPOKE_ANGLE = 2.0 * math.pi / _SPOKES


@compilable
def horizon(law: Law, radius: float) -> float:
    """Give the time that a robot allows itself to get round a disc."""
    return 2.0 / law.closing_rate + 2.0 * radius / law.cruise


@compilable
def keep_away(law: Law, safety_distance: float, speed: float) -> float:
    """Give the distance at which to pass an obstacle; a moving one adds the time to turn."""
    return safety_distance + law.clearance + speed / law.closing_rate


@compilable
def make_way(
    law: Law, bodies: list[Body], robot: int, near: list[int], count: int, vx: float, vy: float
) -> tuple[float, float]:
    """Bend a velocity so that it slides along close fleet mates, and backs off from too close."""
    for sweep in range(2):
        bent = False
        for place in range(count):
            other = bodies[near[place]]
            if not other.working:
                continue
            nx, ny, most = _approach(law, bodies, robot, other, near, count)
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
def _approach(
    law: Law, bodies: list[Body], robot: int, mate: Body, near: list[int], count: int
) -> tuple[float, float, float]:
    """Give the direction to a fleet mate, and the greatest polite speed in that direction."""
    nx, ny, distance = bearing(bodies[robot], mate)
    margin = distance - bodies[robot].radius - mate.radius
    retreat = mate.vx * nx + mate.vy * ny
    most = law.yield_rate * (margin - law.clearance) + max(retreat, 0.5 * retreat)
    # To ask for more than the safety filter allows would only get the robot stopped.
    own_rate = 0.5 * law.reaction_rate
    most = min(most, max(0.0, margin - law.buffer) * own_rate)

    # A mate that an obstacle drives this way needs room to flee at that speed.
    for place in range(count):
        other = bodies[near[place]]
        if other.working or (other.vx == 0.0 and other.vy == 0.0):
            continue
        mx, my, apart = bearing(other, mate)
        outside = apart - keep_away(law, mate.radius + other.radius, length(other.vx, other.vy))
        nearness = clip(1.0 - outside / (2.0 * law.clearance), 0.0, 1.0)
        pressure = nearness * max(0.0, other.vx * mx + other.vy * my) * -(mx * nx + my * ny)
        if pressure > 0.0:
            room = margin - law.clearance - pressure / own_rate
            most = min(most, law.yield_rate * room - pressure)
    return nx, ny, most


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
    course: Course,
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
        # The side fades slowly, as grazing a disc frees the way for a moment now and then.
        fading = min(1.0, 0.3 * law.closing_rate * law.period)
        driver.side -= clip(driver.side, -fading, fading)
        return wish_x, wish_y

    best, best_x, best_y, best_side = math.inf, 0.0, 0.0, 0.0
    is_hemmed_in = False
    # A robot that is ahead of its place marches on rather than go back round what it has passed.
    vx, vy = course.speed * course.x, course.speed * course.y
    is_ahead = wish_x * course.x + wish_y * course.y < course.speed
    if is_ahead and _risk(law, bodies, robot, near, count, vx, vy) == 0.0:
        best, best_x, best_y = _trouble(law, bodies, robot, near, count, vx, vy), vx, vy
        best_side = driver.side
    for place in range(count):
        other = bodies[near[place]]
        if other.working:
            continue
        nx, ny, distance, radius, ux, uy = _cone(law, body, other)
        sin = min(1.0, 1.001 * radius / distance)
        cos = math.sqrt(1.0 - sin * sin) - 1e-3
        for candidate in range(4):
            across = sin if candidate % 2 else -sin
            edge_x, edge_y = cos * nx - across * ny, cos * ny + across * nx
            # Sides are those of the wish: keeping to a disc's side would circle it for ever.
            side = 1.0 if (wish_x - ux) * edge_y > (wish_y - uy) * edge_x else -1.0
            vx, vy = _on_edge(law, edge_x, edge_y, ux, uy, wish_x, wish_y, candidate >= 2)
            # The last term settles a head-on tie to the right, whatever the rounding.
            cost = _SWITCH_COST * max(0.0, -side * driver.side) + 1e-3 * side
            cost += _effort(law, driver, wish_x, wish_y, vx, vy)
            if cost < best:
                trouble = _trouble(law, bodies, robot, near, count, vx, vy)
                if cost + trouble < best:
                    best, best_x, best_y, best_side = cost + trouble, vx, vy, side
                    is_hemmed_in = trouble > 0.5 * _CROWDING_WEIGHT

    # Hemmed in: look all round at top speed for the way out with the most room.
    for spoke in range(_SPOKES if is_hemmed_in else 0):
        cos, sin = math.cos(spoke * _SPOKE_ANGLE), math.sin(spoke * _SPOKE_ANGLE)
        vx = law.cruise * (cos * body.cos - sin * body.sin)
        vy = law.cruise * (sin * body.cos + cos * body.sin)
        cost = _effort(law, driver, wish_x, wish_y, vx, vy)
        cost += _trouble(law, bodies, robot, near, count, vx, vy)
        if cost < best:
            best, best_x, best_y = cost, vx, vy
    driver.side = best_side
    return best_x, best_y


@compilable
def _effort(law: Law, driver: Driver, wish_x: float, wish_y: float, vx: float, vy: float) -> float:
    detour = (vx - wish_x) ** 2 + (vy - wish_y) ** 2
    change = (vx - driver.dodge_x) ** 2 + (vy - driver.dodge_y) ** 2
    return (detour + _CHANGE_WEIGHT * change) / law.cruise**2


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
        # The nearest point alone would rest in front of a wall, or ride ahead of an obstacle.
        wx, wy = wish_x - ux, wish_y - uy
        least = max(0.7 * length(wx, wy), 0.4 * length(ux, uy))
        pace = clip(max(wx * edge_x + wy * edge_y, least), -spare - drift, pace)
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
        patience = horizon(law, radius)
        if entry >= speed * patience:
            continue
        # How much of the clearance the real motion would use up, and how soon.
        wx, wy = vx - other.vx, vy - other.vy
        when = clip(distance * (wx * nx + wy * ny) / max(wx * wx + wy * wy, 1e-18), 0.0, patience)
        closest = length(distance * nx - when * wx, distance * ny - when * wy)
        used = (radius - closest) / (radius - bodies[robot].radius - other.radius)
        urgency = 1.0 - max(0.0, entry) / (speed * patience)
        risk = max(risk, _BLOCKED_COST) + _DEPTH_WEIGHT * urgency * max(0.0, used) ** 2
    return risk


@compilable
def _trouble(
    law: Law, bodies: list[Body], robot: int, near: list[int], count: int, vx: float, vy: float
) -> float:
    """Give the cost of what a velocity runs into: obstacles, and fleet mates that would stop it."""
    cost = _risk(law, bodies, robot, near, count, vx, vy)
    for place in range(count):
        if bodies[near[place]].working:
            nx, ny, most = _approach(law, bodies, robot, bodies[near[place]], near, count)
            cost += _CROWDING_WEIGHT * max(0.0, vx * nx + vy * ny - most) / law.cruise
    return cost
