"""The chain of the `safe` policy on a planned route: each robot drives along its own way.

Every way ends at its robot's place in the line. So a fleet is in line when all have equally
far left to go, and a robot that has less than those before it waits.
"""

from __future__ import annotations

import math

from line_march.compiled import compilable
from line_march.control.halting import halting_speed, place_speed, sideways_speed
from line_march.control.params import ControlParams
from line_march.control.policies.safe.bends import into_the_bend
from line_march.control.policies.safe.lookout import look_out
from line_march.control.policies.safe.progress import ask_for_a_plan, time_held_up
from line_march.control.state import NOBODY, Body, Lineup, Mission, MotionMode, reset_links
from line_march.geometry.route import locate
from line_march.vectors import clip, length, shorten

_SLACK_SPACINGS = 0.1
"""How much a robot may gain on one before it that is held up."""
_SLOWEST_SHARE = 0.7
"""While some robot lags by a spacing, the line keeps to this share of the top speed."""
_STRIDE_SPACINGS = 0.08
_PATIENCE_SPACINGS = 0.6
"""A robot that gains no stride in the time of this much marching is held up."""
_TRYING_SHARE = 0.25
_SETTING_OFF_SHARE = 0.35
"""Asked for less at first, a head that faces backwards would shuffle instead of turning round."""


@compilable
def follow_ways(
    params: ControlParams, mission: Mission, time: float, bodies: list[Body], lineup: Lineup
) -> None:
    """Send each robot along its way, as fast as those before it allow."""
    march = mission.march
    reset_links(lineup, march.speed, (1.0, 0.0))
    speed = _line_speed(params, mission, bodies)
    # Each robot goes by the one before it that holds the line back most: its speed, and its way.
    leader, set_speed, set_left = NOBODY, 0.0, 0.0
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
        pace = max(0.0, body.vx * fix.direction[0] + body.vy * fix.direction[1])
        most = float(mission.way_speeds[way.first + way.segment])
        if way.leads:
            leader, set_left = NOBODY, max(way.left, 0.0)
            set_speed = min(speed, most, halting_speed(params, way.left))
            ramped = pace + params.gentle_acceleration * params.lag
            if body.cos * fix.direction[0] + body.sin * fix.direction[1] < 0.0:
                ramped = max(ramped, _SETTING_OFF_SHARE * march.speed)
            set_speed = min(set_speed, ramped)
            if march.renews and way.left < march.renew_within:
                ask_for_a_plan(march, time, params.spacing / params.cruise * _SLACK_SPACINGS)
            if abs(fix.offset) < _SLACK_SPACINGS * params.spacing and way.left > params.spacing:
                look_out(params, mission, time, bodies, (segments, fix))
        due = set_speed + place_speed(params, way.left - set_left)
        forward = clip(due, 0.0, min(params.cruise, most))
        if way.left < 0.0 and march.parks:
            forward = place_speed(params, way.left)
        # A robot that has just failed keeps its place in the chain until there is a way round it.
        held = pace + place_speed(params, _SLACK_SPACINGS * params.spacing)
        if held < due:
            set_speed, set_left = held, way.left
        if not body.working:
            continue
        forward, sideways = shorten(forward, sideways_speed(params, -fix.offset), params.cruise)
        link.vx, link.vy = into_the_bend(
            params,
            segments,
            fix,
            (forward, sideways),
            min(pace, forward) if body.is_slowed else forward,
        )
        link.leader, link.mode, leader = leader, MotionMode.FOLLOW.value, robot

        is_trying = length(forward, sideways) > _TRYING_SHARE * march.speed and not body.is_slowed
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
