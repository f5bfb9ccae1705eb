"""One robot's period under `safe`: from its marching term, in stages, to a safe command."""

from __future__ import annotations

import math

from line_march.compiled import compilable
from line_march.control.avoidance.escape import escape, is_cornered
from line_march.control.avoidance.velocity_obstacles import dodge, horizon
from line_march.control.avoidance.yielding import keep_away, make_way
from line_march.control.params import TURN_GAIN, Law
from line_march.control.safety import filter_point, filter_unicycle
from line_march.control.state import Body, Driver, Gait, Link, Status, View, is_moving_obstacle
from line_march.control.unicycle import backing_room, ramp, saturate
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


@compilable
def drive_safely(law: Law, view: View, link: Link, driver: Driver) -> None:
    """Steer round mates and obstacles, and pass the result through the safety filter."""
    wish = _smooth(law, link, driver)
    velocity = _steer(law, view, link, driver, wish)
    drive_filtered(law, view, link, driver, velocity)


@compilable
def drive_filtered(law: Law, view: View, link: Link, driver: Driver, velocity: Pair) -> None:
    """Give the safe command that comes nearest to a velocity."""
    if law.holonomic:
        filter_point(law, view, driver, velocity)
        return
    linear, angular = _turn_towards(law, view, link, driver, velocity)
    linear, angular = saturate(law, linear, angular)
    filter_unicycle(law, view, driver, ramp(law, driver.linear, driver.angular, linear, angular))


def drive_by_hand(law: Law, view: View, link: Link, driver: Driver) -> None:
    """Give the safe command that comes nearest to teleop's."""
    driver.status = Status.FREE.value
    if law.holonomic:
        filter_point(law, view, driver, (link.vx, link.vy))
        return
    linear, angular = saturate(law, link.vx, link.vy)
    filter_unicycle(law, view, driver, ramp(law, driver.linear, driver.angular, linear, angular))


@compilable
def _smooth(law: Law, link: Link, driver: Driver) -> Pair:
    driver.wish_x += law.smoothing * (link.vx - driver.wish_x)
    driver.wish_y += law.smoothing * (link.vy - driver.wish_y)
    return driver.wish_x, driver.wish_y


@compilable
def _steer(law: Law, view: View, link: Link, driver: Driver, wish: Pair) -> Pair:
    """Bend the wish round fleet mates, then round obstacles, and remember the choice."""
    if is_cornered(law, view):
        driver.dodge_x, driver.dodge_y = escape(law, view)
        driver.side, driver.status = math.copysign(1.0, driver.side), Status.AVOIDING.value
        return driver.dodge_x, driver.dodge_y
    is_resting = link.gait == Gait.REST.value and not _sees_motion(view)
    polite = (0.0, 0.0) if is_resting else make_way(law, view, wish)
    choice = dodge(law, view, link, driver, polite)
    vx, vy = choice.velocity
    driver.dodge_x, driver.dodge_y, driver.side = vx, vy, choice.side
    is_free = abs(vx - wish[0]) + abs(vy - wish[1]) < 1e-9
    driver.status = Status.FREE.value if is_free else Status.AVOIDING.value
    return (0.0, 0.0) if length(vx, vy) < law.rest_speed else (vx, vy)


@compilable
def _sees_motion(view: View) -> bool:
    for place in range(view.neighbours):
        if is_moving_obstacle(view.bodies[view.near[place]]):
            return True
    return False


@compilable
def _facing(link: Link) -> Pair:
    """Give the direction that a robot should end up facing; zero if any will do."""
    if link.gait == Gait.REST.value:
        return 0.0, 0.0
    if link.gait != Gait.FOLLOW.value:
        return link.ahead_x, link.ahead_y
    speed = length(link.vx, link.vy)
    if speed <= _SHUFFLING_SHARE * link.speed:
        return 0.0, 0.0
    return link.vx / speed, link.vy / speed


@compilable
def _is_far_from_place(law: Law, link: Link) -> bool:
    """A plan has no field for this, but the formation cuts such a term to exactly the top speed."""
    return link.gait == Gait.MARCH.value and abs(length(link.vx, link.vy) - law.cruise) < 1e-9


@compilable
def _turn_towards(law: Law, view: View, link: Link, driver: Driver, velocity: Pair) -> Pair:
    """Give the command that brings the axle itself to a velocity, forwards or in reverse."""
    body, (vx, vy) = view.bodies[view.robot], velocity
    speed = length(vx, vy)
    if speed == 0.0:
        return 0.0, 0.0
    ahead, left = vx * body.cos + vy * body.sin, vy * body.cos - vx * body.sin
    # Of the two ways to drive, prefer the nearer, and the one that ends facing the march.
    is_dodging = abs(driver.side) > _DODGING_SIDE
    weight = _FACING_WEIGHT_DODGING if is_dodging else _FACING_WEIGHT
    facing_x, facing_y = _facing(link)
    forwards = ahead + weight * (vx * facing_x + vy * facing_y)
    is_free = not is_dodging and driver.status == Status.FREE.value
    if is_free and _is_far_from_place(law, link) and not _sees_motion(view):
        # If it reversed all the way to a distant place, it would have to stop and turn there.
        forwards += speed
    sense = 1.0 if forwards >= 0.0 else -1.0
    if speed > law.closing_rate * backing_room(law, driver):
        sense = 1.0
    error = sense * left / speed
    if sense * ahead < 0.0:
        error = 1.0 if error > 1e-6 else -1.0
    eagerness = min(1.0, speed / (_EAGER_RESTS * law.rest_speed))
    most = _TURN_RATE_SHARE * law.max_angular
    angular = clip(TURN_GAIN * law.closing_rate * eagerness * error, -most, most)
    # Speed waits for the heading, or a sharp turn would swing wide.
    return ahead * abs(ahead) / speed, angular


def steering_reach(law: Law, bodies: list[Body]) -> tuple[float, float]:
    """Give the distances beyond which working robots, and all other bodies, change no command."""
    own = max(body.radius for body in bodies[: law.robots])
    yielding = law.clearance + _MOST_CLOSING_SHARE * law.cruise / law.yield_rate
    mates = 2.0 * own + max(yielding, law.buffer + 2.0 * law.cruise / law.reaction_rate)
    speed = max((math.hypot(body.vx, body.vy) for body in bodies[law.robots :]), default=0.0)
    radius = keep_away(law, own + max(body.radius for body in bodies), speed)
    return mates, max(radius + (law.cruise + speed) * horizon(law, radius), mates)
