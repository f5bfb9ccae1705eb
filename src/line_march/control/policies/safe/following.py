"""The chain of the `safe` policy on a planned route: each robot drives along its own way.

Every way ends at its robot's place in the line. So a fleet is in line when all have equally
far left to go, and a robot that has less than those before it waits.
"""

from __future__ import annotations

import math

from line_march.compiled import compilable
from line_march.control.halting import halting_speed
from line_march.control.params import ControlParams
from line_march.control.policies.safe.progress import ask_for_a_plan, time_held_up
from line_march.control.state import NOBODY, Body, Lineup, Mission, MotionMode, reset_links
from line_march.geometry.route import LENGTH, START, RoutePlace, Segments, direction_of, locate
from line_march.vectors import Pair, clip, length, shorten, to_world

_SLACK_SPACINGS = 0.1
"""How much a robot may gain on one before it that is held up."""
_SLOWEST_SHARE = 0.7
"""While some robot lags by a spacing, the line keeps to this share of the top speed."""
_SHARPEST_PREVIEW = 0.7
"""The cosine of the largest turn that a robot begins before it gets there."""
_STRIDE_SPACINGS = 0.08
_PATIENCE_SPACINGS = 0.6
"""A robot that gains no stride in the time of this much marching is held up."""
_TRYING_SHARE = 0.25


@compilable
def follow_ways(
    params: ControlParams, mission: Mission, time: float, bodies: list[Body], lineup: Lineup
) -> None:
    """Send each robot along its way, as fast as those before it allow."""
    march = mission.march
    reset_links(lineup, march.speed, (1.0, 0.0))
    speed = _line_speed(params, mission, bodies)
    leader, allowance = NOBODY, 0.0
    for robot in lineup.order:
        body, way, link = bodies[robot], mission.ways[robot], lineup.links[robot]
        if body.working == way.is_planned_round:
            ask_for_a_plan(march, time, 0.0)
        if way.first == way.last:
            link.mode = MotionMode.REST.value if body.working else MotionMode.STAND.value
            continue
        segments = mission.way_table[way.first : way.last]
        fix = locate(segments, body.x, body.y, way.segment)
        way.segment, way.left = fix.segment, way.end - fix.progress
        closing = params.closing_rate * way.left
        if way.leads:
            leader, allowance = NOBODY, halting_speed(speed, params.halting_rate, way.left)
            allowance -= max(closing, 0.0)
            if march.renews and way.left < march.renew_within:
                ask_for_a_plan(march, time, params.spacing / params.cruise * _SLACK_SPACINGS)
        forward = clip(closing + allowance, 0.0, params.cruise)
        if closing < 0.0 and march.parks:
            forward = closing
        # A robot that has just failed keeps its place in the chain until there is a way round it.
        pace = body.vx * fix.direction[0] + body.vy * fix.direction[1]
        slack = params.closing_rate * _SLACK_SPACINGS * params.spacing
        allowance = min(allowance, max(pace, 0.0) + slack - closing)
        if not body.working:
            continue
        sideways = -params.sideways_rate * fix.offset
        forward, sideways = shorten(forward, sideways, params.cruise)
        direction = _preview(segments, fix, forward * params.preview_time)
        link.vx, link.vy = to_world(forward, sideways, direction)
        link.leader, link.mode, leader = leader, MotionMode.FOLLOW.value, robot

        is_trying = length(forward, sideways) > _TRYING_SHARE * march.speed
        gain = -abs(way.left) - abs(fix.offset)
        waited = time_held_up(params, way, is_trying, gain, _STRIDE_SPACINGS * params.spacing)
        if waited * march.speed > _PATIENCE_SPACINGS * params.spacing:
            ask_for_a_plan(march, time, 0.0)


@compilable
def _line_speed(params: ControlParams, mission: Mission, bodies: list[Body]) -> float:
    """Give the marching speed, or less where that would leave nothing to catch up with."""
    speed = mission.march.speed
    if speed <= _SLOWEST_SHARE * params.cruise:
        return speed
    head, last = math.inf, -math.inf
    for robot in range(params.robots):
        way = mission.ways[robot]
        if bodies[robot].working and way.first < way.last:
            head, last = way.left if way.leads else head, max(last, way.left)
    return (
        _SLOWEST_SHARE * params.cruise if last - head > _SLACK_SPACINGS * params.spacing else speed
    )


@compilable
def _preview(segments: Segments, fix: RoutePlace, distance: float) -> Pair:
    """Give the way's direction a little further on, where it will be when the robot has turned."""
    segment, direction = fix.segment, fix.direction
    while segment + 1 < len(segments):
        if segments[segment, START] + segments[segment, LENGTH] > fix.progress + distance:
            break
        segment += 1
        x, y = direction_of(segments, segment)
        if x * fix.direction[0] + y * fix.direction[1] < _SHARPEST_PREVIEW:
            break
        direction = x, y
    return direction
