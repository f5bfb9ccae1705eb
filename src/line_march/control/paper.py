"""The published method, and the two baselines that it is compared with."""

from __future__ import annotations

import math

from line_march.compiled import compilable
from line_march.control.law import Law
from line_march.control.state import Body, Chain, Course, Driver, Link, Status
from line_march.control.unicycle import (
    clip,
    length,
    look_ahead_point,
    point_command,
    rotate,
    saturate_separately,
    shorten,
)


@compilable
def plan_paper(law: Law, course: Course, bodies: list[Body], chain: Chain) -> None:
    """Let each robot in turn take the lowest-labelled free robot ahead: Algorithms 1 to 3."""
    speed = _locate(law, course, bodies, chain)
    links, along = chain.links, chain.along
    has_head = False
    for robot in range(law.robots):
        if not bodies[robot].working:
            continue
        is_foremost = True
        for other in range(law.robots):
            if along[other] > along[robot] and bodies[other].working:
                is_foremost = False
                if not links[other].followed:
                    _follow(law, course, speed, chain, robot, other)
                    break
        if is_foremost and not has_head:
            has_head = True
            _track(law, course, speed, links[robot], 0.0, 0.0)


@compilable
def plan_fixed_chain(law: Law, course: Course, bodies: list[Body], chain: Chain) -> None:
    """Let each robot follow the label before its own, failed or not."""
    speed = _locate(law, course, bodies, chain)
    if bodies[0].working:
        _track(law, course, speed, chain.links[0], 0.0, 0.0)
    for robot in range(1, law.robots):
        if bodies[robot].working:
            _follow(law, course, speed, chain, robot, robot - 1)


@compilable
def plan_virtual_structure(
    law: Law, course: Course, time: float, bodies: list[Body], chain: Chain
) -> None:
    """Let each robot track the place of its label in a line that moves whatever happens."""
    _locate(law, course, bodies, chain)
    front = course.origin_x * course.x + course.origin_y * course.y + course.speed * time
    middle = course.origin_y * course.x - course.origin_x * course.y
    speed = course.speed if front < course.finish else 0.0
    for robot in range(law.robots):
        if bodies[robot].working:
            ahead = min(front, course.finish) - robot * law.spacing - chain.along[robot]
            _track(law, course, speed, chain.links[robot], ahead, middle - chain.across[robot])


@compilable
def _locate(law: Law, course: Course, bodies: list[Body], chain: Chain) -> float:
    """Put the look-ahead points in the frame of the march; give the speed left by the finish."""
    front = -math.inf
    for robot in range(law.robots):
        x, y = look_ahead_point(bodies[robot])
        chain.along[robot] = x * course.x + y * course.y
        chain.across[robot] = y * course.x - x * course.y
        if bodies[robot].working:
            front = max(front, chain.along[robot])
    if math.isinf(course.finish):
        return course.speed
    return clip(law.alpha * (course.finish - front), 0.0, course.speed)


@compilable
def _follow(law: Law, course: Course, speed: float, chain: Chain, robot: int, leader: int) -> None:
    chain.links[robot].leader = leader
    chain.links[leader].followed = True
    ahead = chain.along[leader] - chain.along[robot] - law.spacing
    left = chain.across[leader] - chain.across[robot]
    _track(law, course, speed, chain.links[robot], ahead, left)


@compilable
def _track(law: Law, course: Course, speed: float, link: Link, ahead: float, left: float) -> None:
    """Set the marching term v_lm of a robot whose place is that far ahead and to the left."""
    forward, sideways = speed + law.alpha * ahead, law.beta * left
    link.vx = forward * course.x - sideways * course.y
    link.vy = forward * course.y + sideways * course.x
    link.moves = True


@compilable
def repulsion(distance: float, safety_distance: float, kappa1: float, kappa2: float) -> float:
    """Give ζ. Where the paper leaves it undefined, it is large, finite and outward."""
    zone = (kappa1 - 1.0) * safety_distance
    margin = distance - safety_distance
    if margin > zone:
        return 0.0
    return kappa2 / max(margin, 1e-3 * zone) - kappa2 / zone


@compilable
def drive_paper(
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
    """Add the swinging repulsion v_ca to the marching term, and turn the sum into a command."""
    body = bodies[robot]
    x, y = look_ahead_point(body)
    push_x = push_y = 0.0
    for place in range(count):
        other = bodies[near[place]]
        other_x, other_y = look_ahead_point(other)
        dx, dy = x - other_x, y - other_y
        safety_distance = body.radius + other.radius
        if dx * dx + dy * dy > (law.kappa1 * safety_distance) ** 2:
            continue
        distance = length(dx, dy)
        push = repulsion(distance, safety_distance, law.kappa1, law.kappa2)
        if distance == 0.0:
            # Two points on one spot have no direction between them: part them by label.
            side = 1.0 if robot < near[place] else -1.0
            dx, dy, distance = -side * course.y, side * course.x, 1.0
        push_x += push * dx / distance
        push_y += push * dy / distance

    vx, vy = link.vx, link.vy
    driver.status = Status.FREE.value
    if push_x != 0.0 or push_y != 0.0:
        angle = driver.swing * math.sin(driver.swing_rate * time)
        push_x, push_y = rotate(push_x, push_y, angle)
        vx, vy = vx + push_x, vy + push_y
        driver.status = Status.AVOIDING.value

    if law.holonomic:
        driver.linear, driver.lateral = shorten(vx, vy, law.max_linear)
    else:
        linear, angular = point_command(body, vx, vy)
        driver.linear, driver.angular = saturate_separately(law, linear, angular)
