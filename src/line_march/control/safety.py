"""The safety filter: a control barrier function on the margin between bodies.

A robot may close on a neighbour no faster than its share of their margin × `reaction_rate`.
It never counts on the neighbour moving away, so standing still is safe against everything but
an obstacle that comes on. docs/safe.md states the guarantee.
"""

from __future__ import annotations

from line_march.compiled import compilable
from line_march.control.law import Law
from line_march.control.state import Body, Driver, Status
from line_march.control.steering import bearing
from line_march.control.unicycle import clip, shorten, to_steps

_TOLERANCE = 1e-9


@compilable
def _barrier(law: Law, bodies: list[Body], robot: int, index: int) -> tuple[float, float, float]:
    """Give the direction to a neighbour and the greatest safe speed that way; below 0, flee."""
    body, other = bodies[robot], bodies[index]
    nx, ny, distance = bearing(body, other)
    room = distance - body.radius - other.radius - law.buffer
    if index < law.robots:
        return nx, ny, 0.5 * max(0.0, room) * law.reaction_rate
    oncoming = max(0.0, -other.vx * nx - other.vy * ny)
    return nx, ny, max(0.0, room - oncoming * law.delay) * law.reaction_rate - oncoming


@compilable
def filter_unicycle(
    law: Law,
    bodies: list[Body],
    robot: int,
    near: list[int],
    count: int,
    driver: Driver,
    linear: float,
    angular: float,
) -> None:
    """Make the safe command nearest to the given one the driver's.

    Turning does not move a disc, so the barriers bound υ alone and the answer is exact.
    """
    body = bodies[robot]
    # The heading is uncertain, and goes on turning until the robot has stopped.
    stopping = law.delay + law.period + abs(driver.linear) / law.acceleration
    sweep = law.heading_doubt + max(abs(angular), abs(driver.angular)) * stopping
    low, high = -law.cruise, law.cruise
    flee_low, flee_high, low_slope, high_slope = low, high, 0.0, 0.0
    must_flee = False
    for place in range(count):
        nx, ny, most = _barrier(law, bodies, robot, near[place])
        must_flee = must_flee or most < 0.0
        facing = nx * body.cos + ny * body.sin
        ahead, behind = min(1.0, sweep + facing), min(1.0, sweep - facing)
        if most >= 0.0:
            if ahead * high > most:
                high = most / ahead
            if behind * -low > most:
                low = -most / behind
        elif facing > 0.0 and facing * flee_high > most:
            flee_high, high_slope = most / facing, facing
        elif facing < 0.0 and facing * flee_low > most:
            flee_low, low_slope = most / facing, -facing

    safe = clip(linear, flee_low, flee_high)
    if flee_low > flee_high and low_slope > 0.0 and high_slope > 0.0:
        # Pinched between two obstacles: share the shortfall equally.
        safe = (flee_low * low_slope + flee_high * high_slope) / (low_slope + high_slope)
    safe = clip(safe, low, high)
    change = law.acceleration * law.period
    safe = clip(safe, driver.linear - change, driver.linear + change)
    if abs(safe - linear) > _TOLERANCE:
        driver.status = Status.FILTERED.value
    if must_flee or not low <= safe <= high:
        for place in range(count):
            nx, ny, most = _barrier(law, bodies, robot, near[place])
            if safe * (nx * body.cos + ny * body.sin) > most + _TOLERANCE:
                driver.status = Status.UNSAFE.value

    if must_flee and law.command_step > 0.0:
        # Rounding must not take back any of the speed that fleeing needs.
        driver.linear_carry = 0.0
        if safe <= flee_low or safe >= flee_high:
            away = 0.499 if safe <= flee_low else -0.499
            safe = clip(safe + away * law.command_step, min(low, safe), max(high, safe))
    safe, driver.linear_carry = to_steps(
        law.command_step,
        safe,
        driver.linear_carry,
        max(min(low, safe), driver.linear - max(change, law.command_step)),
        min(max(high, safe), driver.linear + max(change, law.command_step)),
    )
    # Speed comes first; turning gets what is left of the wheels.
    spare = max(0.0, change - abs(safe - driver.linear)) / law.half_track
    most = min(law.max_angular, max(0.0, law.max_wheel_speed - abs(safe)) / law.half_track)
    angular = clip(clip(angular, driver.angular - spare, driver.angular + spare), -most, most)
    driver.linear = safe
    driver.angular, driver.angular_carry = to_steps(
        law.command_step, angular, driver.angular_carry, -most, most
    )


@compilable
def filter_point(
    law: Law,
    bodies: list[Body],
    robot: int,
    near: list[int],
    count: int,
    driver: Driver,
    vx: float,
    vy: float,
) -> None:
    """Project a point robot's velocity on the barriers, and make it the driver's command."""
    for _ in range(8):
        changed = False
        for place in range(count):
            nx, ny, most = _barrier(law, bodies, robot, near[place])
            excess = vx * nx + vy * ny - most
            if excess > _TOLERANCE:
                vx, vy = shorten(vx - excess * nx, vy - excess * ny, law.cruise)
                driver.status = Status.FILTERED.value
                changed = True
        if not changed:
            break
    # Where the projections have not settled, slowing down meets all that standing still meets.
    for place in range(count):
        nx, ny, most = _barrier(law, bodies, robot, near[place])
        closing = vx * nx + vy * ny
        if 0.0 <= most < closing:
            vx, vy = vx * most / closing, vy * most / closing
    dx, dy = shorten(vx - driver.linear, vy - driver.lateral, law.acceleration * law.period)
    driver.linear += dx
    driver.lateral += dy
    for place in range(count):
        nx, ny, most = _barrier(law, bodies, robot, near[place])
        if driver.linear * nx + driver.lateral * ny > most + 1e-3 * law.cruise:
            driver.status = Status.UNSAFE.value
