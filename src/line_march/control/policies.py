"""One period of control: the fleet decides, then each robot drives."""

from __future__ import annotations

import math

from line_march.compiled import compilable
from line_march.control.formation import plan_safe
from line_march.control.law import FIXED_CHAIN, PAPER, SAFE, Law
from line_march.control.ordering import sort_descending
from line_march.control.paper import (
    drive_paper,
    plan_fixed_chain,
    plan_paper,
    plan_virtual_structure,
)
from line_march.control.safety import filter_point, filter_unicycle
from line_march.control.state import NOBODY, Body, Chain, Course, Driver, Link, Status
from line_march.control.steering import dodge, horizon, keep_away, make_way
from line_march.control.unicycle import clip, length, ramp, saturate


@compilable
def decide(law: Law, course: Course, time: float, bodies: list[Body], chain: Chain) -> None:
    """Rebuild the chain, and give each robot its marching term."""
    for link in chain.links:
        link.leader, link.followed, link.moves, link.vx, link.vy = NOBODY, False, False, 0.0, 0.0
    if law.policy == SAFE:
        plan_safe(law, course, bodies, chain)
        return
    if law.policy == PAPER:
        plan_paper(law, course, bodies, chain)
    elif law.policy == FIXED_CHAIN:
        plan_fixed_chain(law, course, bodies, chain)
    else:
        plan_virtual_structure(law, course, time, bodies, chain)
    sort_descending(chain.order, chain.along, chain.spare)


@compilable
def seed_order(law: Law, course: Course, bodies: list[Body], chain: Chain) -> None:
    """Order the robots by position alone, so that the first chain owes nothing to the labels."""
    for robot in range(law.robots):
        chain.along[robot] = bodies[robot].x * course.x + bodies[robot].y * course.y
    sort_descending(chain.order, chain.along, chain.spare)


@compilable
def drive(
    law: Law,
    course: Course,
    time: float,
    bodies: list[Body],
    robot: int,
    near: list[int],
    count: int,
    link: Link,
    driver: Driver,
) -> None:
    """Work out one robot's command from its link and the first `count` bodies in `near`."""
    if not (link.moves and bodies[robot].working):
        stand(driver)
    elif law.policy == SAFE:
        _drive_safe(law, course, bodies, robot, near, count, link, driver)
    else:
        drive_paper(law, course, time, bodies, robot, near, count, link, driver)


@compilable
def stand(driver: Driver) -> None:
    """Command zero, and forget the motion so far."""
    driver.linear = driver.lateral = driver.angular = 0.0
    driver.wish_x = driver.wish_y = driver.dodge_x = driver.dodge_y = 0.0
    driver.linear_carry = driver.angular_carry = 0.0
    driver.side = 0.0
    driver.status = Status.STANDING.value


@compilable
def _drive_safe(
    law: Law,
    course: Course,
    bodies: list[Body],
    robot: int,
    near: list[int],
    count: int,
    link: Link,
    driver: Driver,
) -> None:
    driver.wish_x += law.smoothing * (link.vx - driver.wish_x)
    driver.wish_y += law.smoothing * (link.vy - driver.wish_y)
    vx, vy = make_way(law, bodies, robot, near, count, driver.wish_x, driver.wish_y)
    vx, vy = dodge(law, course, bodies, robot, near, count, driver, vx, vy)
    driver.dodge_x, driver.dodge_y = vx, vy
    is_free = abs(vx - driver.wish_x) + abs(vy - driver.wish_y) < 1e-9
    driver.status = Status.FREE.value if is_free else Status.AVOIDING.value
    if length(vx, vy) < law.rest_speed:
        vx = vy = 0.0

    if law.holonomic:
        filter_point(law, bodies, robot, near, count, driver, vx, vy)
    else:
        linear, angular = _turn_towards(law, course, bodies[robot], vx, vy, abs(driver.side) > 0.8)
        linear, angular = saturate(law, linear, angular)
        linear, angular = ramp(law, driver.linear, driver.angular, linear, angular)
        filter_unicycle(law, bodies, robot, near, count, driver, linear, angular)


@compilable
def _turn_towards(
    law: Law, course: Course, body: Body, vx: float, vy: float, is_dodging: bool
) -> tuple[float, float]:
    """Give the command that brings the axle itself to a velocity, forwards or in reverse."""
    speed = length(vx, vy)
    if speed == 0.0:
        return 0.0, 0.0
    ahead, left = vx * body.cos + vy * body.sin, vy * body.cos - vx * body.sin
    # Of the two ways to drive, prefer the nearer, and the one that ends facing the march.
    # In front of an obstacle there is no time to turn round.
    preference = 0.2 if is_dodging else 1.2
    sense = 1.0 if ahead + preference * (vx * course.x + vy * course.y) >= 0.0 else -1.0
    error = sense * left / speed
    if sense * ahead < 0.0:
        error = 1.0 if error > 1e-6 else -1.0
    eagerness = min(1.0, speed / (6.0 * law.rest_speed))
    most = 0.8 * law.max_angular
    angular = clip(3.0 * law.closing_rate * eagerness * error, -most, most)
    # Speed waits for the heading, or a sharp turn would swing wide.
    return ahead * abs(ahead) / speed, angular


def mate_reach(law: Law, bodies: list[Body]) -> float:
    """Give the distance beyond which no working robot changes another's command."""
    robots = bodies[: law.robots]
    diameter = 2.0 * max(body.radius for body in robots)
    if law.policy != SAFE:
        return law.kappa1 * diameter + 2.0 * max(body.look_ahead for body in robots)
    steering = law.clearance + 1.5 * law.cruise / law.yield_rate
    return diameter + max(steering, law.buffer + 2.0 * law.cruise / law.reaction_rate)


def obstacle_reach(law: Law, bodies: list[Body]) -> float:
    """Give the distance beyond which no obstacle or failed robot changes a command."""
    robots = bodies[: law.robots]
    distance = max(body.radius for body in robots) + max(body.radius for body in bodies)
    if law.policy != SAFE:
        return law.kappa1 * distance + 2.0 * max(body.look_ahead for body in robots)
    speed = max((math.hypot(body.vx, body.vy) for body in bodies[law.robots :]), default=0.0)
    radius = keep_away(law, distance, speed)
    return max(radius + (law.cruise + speed) * horizon(law, radius), mate_reach(law, bodies))
