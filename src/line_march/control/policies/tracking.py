"""What the published method shares with its baselines: tracking a place, and the repulsion."""

from __future__ import annotations

import math

from line_march.compiled import compilable
from line_march.control.ordering import sort_descending
from line_march.control.params import ControlParams
from line_march.control.policies.stages import Decide, PolicyStages
from line_march.control.state import (
    Body,
    ControllerState,
    Lineup,
    Link,
    Mission,
    MotionMode,
    Status,
    View,
    reset_links,
    stand,
)
from line_march.control.unicycle import look_ahead_point, point_command, saturate_separately
from line_march.geometry.route import direction_of, locate
from line_march.vectors import Pair, clip, length, rotate, shorten, to_world

_LEAST_MARGIN_SHARE = 1e-3
"""The share of the repulsion's zone at which ζ stops growing."""


@compilable
def locate_points(
    params: ControlParams, mission: Mission, bodies: list[Body], lineup: Lineup
) -> float:
    """Begin a decision: put the look-ahead points on the route, and give the marching speed."""
    march = mission.march
    reset_links(lineup, march.speed, direction_of(mission.route, 0))
    front = -math.inf
    for robot in range(params.robots):
        x, y = look_ahead_point(bodies[robot])
        fix = locate(mission.route, x, y, 0)
        lineup.progress[robot], lineup.offset[robot] = fix.progress, fix.offset
        if bodies[robot].working:
            front = max(front, fix.progress)
    sort_descending(lineup.order, lineup.progress, lineup.sort_room)
    if math.isinf(march.finish):
        return march.speed
    return clip(params.alpha * (march.finish - front), 0.0, march.speed)


@compilable
def follow(params: ControlParams, speed: float, lineup: Lineup, robot: int, leader: int) -> None:
    """Send a robot to one spacing behind its leader."""
    lineup.links[robot].leader = leader
    lineup.links[leader].followed = True
    ahead = lineup.progress[leader] - lineup.progress[robot] - params.spacing
    track(params, speed, lineup.links[robot], ahead, lineup.offset[leader] - lineup.offset[robot])


@compilable
def track(params: ControlParams, speed: float, link: Link, ahead: float, left: float) -> None:
    """Set the marching term v_lm of a robot whose place is that far ahead and to the left."""
    direction = link.ahead_x, link.ahead_y
    link.vx, link.vy = to_world(speed + params.alpha * ahead, params.beta * left, direction)
    link.mode = MotionMode.MARCH.value


@compilable
def repulsion(distance: float, safety_distance: float, kappa1: float, kappa2: float) -> float:
    """Give ζ. Where the paper leaves it undefined, it is large, finite and outward."""
    zone = (kappa1 - 1.0) * safety_distance
    margin = distance - safety_distance
    if margin > zone:
        return 0.0
    return kappa2 / max(margin, _LEAST_MARGIN_SHARE * zone) - kappa2 / zone


@compilable
def _drive_by_repulsion(
    params: ControlParams, view: View, link: Link, state: ControllerState
) -> None:
    """Add the swinging repulsion v_ca to the marching term, and turn the sum into a command."""
    if link.mode == MotionMode.REST.value:
        stand(state)
        return
    vx, vy = link.vx, link.vy
    push_x, push_y = _push(params, view, link)
    state.status = Status.FREE.value
    if push_x != 0.0 or push_y != 0.0:
        angle = state.swing * math.sin(state.swing_rate * view.time)
        push_x, push_y = rotate(push_x, push_y, angle)
        vx, vy = vx + push_x, vy + push_y
        state.status = Status.AVOIDING.value

    if params.holonomic:
        state.linear, state.lateral = shorten(vx, vy, params.max_linear)
    else:
        linear, angular = point_command(view.bodies[view.robot], vx, vy)
        state.linear, state.angular = saturate_separately(params, linear, angular)


@compilable
def _push(params: ControlParams, view: View, link: Link) -> Pair:
    body = view.bodies[view.robot]
    x, y = look_ahead_point(body)
    push_x = push_y = 0.0
    for place in range(view.neighbours):
        other = view.bodies[view.near[place]]
        other_x, other_y = look_ahead_point(other)
        dx, dy = x - other_x, y - other_y
        distance = length(dx, dy)
        push = repulsion(distance, body.radius + other.radius, params.kappa1, params.kappa2)
        if distance == 0.0:
            # Two points on one spot have no direction between them: part them by label.
            side = 1.0 if view.robot < view.near[place] else -1.0
            dx, dy, distance = -side * link.ahead_y, side * link.ahead_x, 1.0
        push_x += push * dx / distance
        push_y += push * dy / distance
    return push_x, push_y


def with_repulsion(decide: Decide) -> PolicyStages:
    """Make a policy of a decision, whose robots drive as the paper's do."""
    return PolicyStages(decide, _drive_by_repulsion, _repulsion_reach)


def _repulsion_reach(params: ControlParams, bodies: list[Body]) -> tuple[float, float]:
    """Give the distances beyond which working robots, and all other bodies, do not repel."""
    robots = bodies[: params.robots]
    radius = max(body.radius for body in robots)
    points = 2.0 * max(body.look_ahead for body in robots)
    widest = max(body.radius for body in bodies)
    return params.kappa1 * 2.0 * radius + points, params.kappa1 * (radius + widest) + points
