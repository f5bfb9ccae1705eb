"""Notice that a robot gets nowhere, and ask for a new plan."""

from __future__ import annotations

from line_march.compiled import compilable
from line_march.control.params import ControlParams
from line_march.control.state import (
    Body,
    Lineup,
    MarchState,
    Mission,
    MotionMode,
    Way,
    is_still_obstacle,
)
from line_march.geometry.obstacles import CRAWLING_SHARE
from line_march.scenario.ceilings import MAX_ROUTED_ROBOTS
from line_march.vectors import length

_TRAPPED_STRIDE, _TRAPPED_TIME = 0.5, 2.5
"""In spacings: a trapped robot gains less than the first while the line marches the second."""
_HURRYING_SHARE = 0.9
_ACROSS_SLOPE = 0.3


@compilable
def watch_for_traps(
    params: ControlParams,
    mission: Mission,
    time: float,
    bodies: list[Body],
    lineup: Lineup,
    lane: float,
) -> None:
    """Ask for a detour when things that stand or crawl hold a robot of a straight march up."""
    is_open = True
    for body in bodies:
        crawls = length(body.vx, body.vy) < CRAWLING_SHARE * mission.march.speed
        is_open = is_open and not (is_still_obstacle(body) or (crawls and not body.working))
    if is_open or params.robots > MAX_ROUTED_ROBOTS:
        return
    march, stride = mission.march, _TRAPPED_STRIDE * params.spacing
    for robot in range(params.robots):
        link = lineup.links[robot]
        forward = link.vx * link.ahead_x + link.vy * link.ahead_y
        # The line waits for a robot that comes from the side, which then need not go forwards.
        sideways = abs(link.vy * link.ahead_x - link.vx * link.ahead_y)
        effort = max(forward, sideways if forward > -_ACROSS_SLOPE * sideways else 0.0)
        is_trying = link.mode != MotionMode.STAND.value and effort > _HURRYING_SHARE * march.speed
        is_trying = is_trying and not bodies[robot].is_slowed
        way, gain = mission.ways[robot], lineup.progress[robot] - abs(lineup.offset[robot] - lane)
        if forward < 0.0:
            # Ground that a robot was told to give up is not ground that it has failed to gain.
            way.best = min(way.best, gain)
        waited = time_held_up(params, way, is_trying, gain, stride)
        if waited * march.speed > _TRAPPED_TIME * params.spacing:
            ask_for_a_plan(march, time, 0.0)


@compilable
def time_held_up(
    params: ControlParams, way: Way, is_trying: bool, gain: float, stride: float
) -> float:
    """Give for how long a robot has tried in vain to gain a stride on its best so far."""
    if gain > way.best + stride:
        way.best, way.waited = gain, 0.0
    elif is_trying:
        way.waited += params.period
    return way.waited


@compilable
def ask_for_a_plan(march: MarchState, time: float, rest: float) -> None:
    """Mark the plan as stale, once it has been in force for `rest` seconds."""
    if time > march.planned_at + rest:
        march.is_stale = True
