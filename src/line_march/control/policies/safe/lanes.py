"""A straight march changes lane to pass a failed robot, and so stays in line while it does."""

from __future__ import annotations

import math

from line_march.compiled import compilable
from line_march.control.avoidance.yielding import keep_away
from line_march.control.params import ControlParams
from line_march.control.state import Body, Lineup, Mission, is_still_obstacle
from line_march.geometry.route import locate
from line_march.geometry.walls import has_walls
from line_march.vectors import Pair

_ROOM = 1.15
"""The new lane lies this much further off than a robot would dodge, so that none does."""
_KEEP_RIGHT = 0.5
"""How much nearer the left lane must be, in widths of the shift, before the line takes it."""
_MOST_SHIFTS = 1.5
"""The furthest that the line moves aside, as a multiple of what one failed robot asks for."""


@compilable
def free_lane(
    params: ControlParams, mission: Mission, bodies: list[Body], lineup: Lineup, lane: float
) -> float:
    """Give the offset at which to march: `lane`, unless a failed robot stands in it.

    Where walls or other still things leave no lane nearby, each robot dodges by itself.
    """
    head, tail, radius = -math.inf, math.inf, 0.0
    for robot in range(params.robots):
        if bodies[robot].working:
            head, tail = max(head, lineup.progress[robot]), min(tail, lineup.progress[robot])
            radius = max(radius, bodies[robot].radius)
    if has_walls(mission.walls):
        return lane
    width = 0.0
    for robot in range(params.robots):
        reach = _ROOM * keep_away(params, radius + bodies[robot].radius, 0.0)
        is_beside = tail < lineup.progress[robot] < head + params.spacing
        if not bodies[robot].working and is_beside and abs(lineup.offset[robot] - lane) < reach:
            width = max(width, reach)
    if width == 0.0:
        return lane
    span = tail, head + params.spacing
    right = _next_free(params, mission, bodies, span, radius, (lane, -1.0))
    left = _next_free(params, mission, bodies, span, radius, (lane, 1.0))
    nearest = left if left - lane < lane - right - _KEEP_RIGHT * width else right
    return nearest if abs(nearest - lane) <= _MOST_SHIFTS * width else lane


@compilable
def _next_free(
    params: ControlParams,
    mission: Mission,
    bodies: list[Body],
    span: Pair,
    radius: float,
    start: Pair,
) -> float:
    """From an offset and towards a side, give the first one that is free along a span."""
    (lane, side), has_moved = start, True
    while has_moved:
        has_moved = False
        for index in range(len(bodies)):
            other = bodies[index]
            if not is_still_obstacle(other):
                continue
            fix = locate(mission.route, other.x, other.y, 0)
            reach = _ROOM * keep_away(params, radius + other.radius, 0.0)
            if index >= params.robots:
                # In a lane that only just fits, robots would dodge to and fro and crowd each other.
                reach += params.clearance
            edge = fix.offset + side * reach
            is_in_lane = abs(fix.offset - lane) < reach and side * (edge - lane) > 0.0
            if is_in_lane and span[0] < fix.progress < span[1] + reach:
                lane, has_moved = edge, True
    return lane
