"""The chain of the `safe` policy: who follows whom, where the line lies and how fast it goes."""

from __future__ import annotations

import math

from line_march.compiled import compilable
from line_march.control.avoidance.yielding import keep_away
from line_march.control.halting import (
    distance_to_halt,
    halting_speed,
    place_error,
    place_speed,
    sideways_speed,
    speed_in_zones,
)
from line_march.control.ordering import select, sort_descending
from line_march.control.params import ControlParams
from line_march.control.policies.safe.lanes import free_lane
from line_march.control.policies.safe.lookout import look_out
from line_march.control.policies.safe.progress import watch_for_traps
from line_march.control.state import (
    NOBODY,
    Body,
    Lineup,
    MarchState,
    Mission,
    MotionMode,
    is_still_obstacle,
    reset_links,
)
from line_march.geometry.route import RoutePlace, direction_of, locate
from line_march.vectors import Pair, clip, length, shorten, to_world

HYSTERESIS = 0.1
"""How many spacings a robot must get ahead of its leader before the two swap."""
SLOWEST_PACE = 0.4
"""The share of the marching speed that a line keeps while it waits for stragglers."""
PATIENCE = 6.0
"""How many spacings a straggler may fall behind its place before the line stops waiting."""
_ASIDE_WEIGHT = 4.0 / 3.0
"""Coming from the side takes a third longer than the drive alone, for the two turns."""
_WAITING_RESTS = 5.0
"""Below this many times `rest_speed`, the line is too slow for a robot to wait for it."""
_BESIDE_SPACINGS = 0.15
"""How near a robot comes to what stands on its place, before it rests."""
_SCATTERS_OF_PATIENCE = 3.0
"""A scattered fleet waits for stragglers that are this many times its scatter further behind."""
_RESERVES_OF_TRUST = 3.0
"""A formed line lets robots lag by this many reserves more, as they catch up by themselves."""
_TRUST_LOST_PER_SCATTER = 4.0


@compilable
def march_straight(
    params: ControlParams, mission: Mission, time: float, bodies: list[Body], lineup: Lineup
) -> None:
    """Chain the working robots by position, and send each to one spacing behind its leader's place.

    Following the leader's place, not its body, is what keeps a disturbance from growing down
    the line.
    """
    march, direction = mission.march, direction_of(mission.route, 0)
    reset_links(lineup, march.speed, direction)
    count = _sort_by_position(params, mission, bodies, lineup)
    if count == 0:
        return
    middle = _middle(params, lineup.votes, count)
    _link_and_vote(params, march, bodies, lineup, middle)
    front = _front(params, march, lineup.votes, count)
    finish = _finish(params, mission, bodies, lineup, direction)
    speed = min(march.speed, halting_speed(params, finish - front))
    is_marching = speed >= params.rest_speed
    speed = min(speed, speed_in_zones(params, mission.walls, bodies))
    if is_marching and count < params.robots:
        middle = free_lane(params, mission, bodies, lineup, middle)
    # Up to a spacing too far ahead, a robot waits for the line instead of backing into it.
    waiting = place_speed(params, params.spacing)
    waiting *= min(1.0, speed / (_WAITING_RESTS * params.rest_speed))

    place, is_formed = min(front, finish), count > 1
    for robot in lineup.order:
        if not bodies[robot].working:
            continue
        link = lineup.links[robot]
        forward = speed + place_speed(params, place - lineup.progress[robot])
        if forward < 0.0:
            forward = min(0.0, forward + waiting)
        sideways = sideways_speed(params, middle - lineup.offset[robot])
        link.is_far = is_marching and length(forward, sideways) >= params.cruise
        forward, sideways = shorten(forward, sideways, params.cruise)
        link.vx, link.vy = to_world(forward, sideways, direction)
        link.mode = MotionMode.MARCH.value if is_marching else MotionMode.HALT.value
        astray = length(place - lineup.progress[robot], middle - lineup.offset[robot])
        is_formed = is_formed and astray < HYSTERESIS * params.spacing
        if bodies[robot].is_slowed and lineup.progress[robot] < place:
            # Those behind it queue up, or they would overtake it and scatter.
            pace = bodies[robot].vx * direction[0] + bodies[robot].vy * direction[1]
            place, speed = lineup.progress[robot], clip(pace, 0.0, speed)
        place -= params.spacing
    if is_marching and is_formed:
        head = RoutePlace(front, middle, direction, 0)
        look_out(params, mission, time, bodies, (mission.route, head))
    if not is_marching:
        _rest_beside_taken_places(params, bodies, lineup, (min(front, finish), middle))
    watch_for_traps(params, mission, time, bodies, lineup, middle)


@compilable
def _finish(
    params: ControlParams, mission: Mission, bodies: list[Body], lineup: Lineup, direction: Pair
) -> float:
    """Give the progress at which the head halts: as ordered, or before a wall."""
    for robot in lineup.order:
        if bodies[robot].working:
            left = distance_to_halt(params, mission.walls, bodies[robot], direction)
            return min(mission.march.finish, lineup.progress[robot] + left)
    return mission.march.finish


@compilable
def _rest_beside_taken_places(
    params: ControlParams, bodies: list[Body], lineup: Lineup, head: Pair
) -> None:
    """Let a robot rest if something stands on its place, and it has got as near as it can.

    `head` is the progress and the offset of the first place.
    """
    for other in bodies:
        if not is_still_obstacle(other):
            continue
        place, middle = head
        for robot in lineup.order:
            body, link = bodies[robot], lineup.links[robot]
            if not body.working:
                continue
            x, y = to_world(place, middle, (link.ahead_x, link.ahead_y))
            radius = keep_away(params, body.radius + other.radius, 0.0)
            # A robot would creep for ever towards a place that is only just free.
            is_taken = length(x - other.x, y - other.y) < radius + 2.0 * params.buffer
            apart = length(body.x - other.x, body.y - other.y)
            if is_taken and apart < radius + _BESIDE_SPACINGS * params.spacing:
                link.mode, link.vx, link.vy = MotionMode.REST.value, 0.0, 0.0
            place -= params.spacing


@compilable
def _sort_by_position(
    params: ControlParams, mission: Mission, bodies: list[Body], lineup: Lineup
) -> int:
    """Order all robots, and count those that work. Each votes for a line at its own offset."""
    count = 0
    for rank in range(params.robots):
        robot = lineup.order[rank]
        fix = locate(mission.route, bodies[robot].x, bodies[robot].y, 0)
        lineup.progress[robot], lineup.offset[robot] = fix.progress, fix.offset
        lineup.sort_key[robot] = fix.progress - HYSTERESIS * params.spacing * rank
        if bodies[robot].working:
            lineup.votes[count] = fix.offset
            count += 1
    sort_descending(lineup.order, lineup.sort_key, lineup.sort_room)
    return count


@compilable
def _link_and_vote(
    params: ControlParams, march: MarchState, bodies: list[Body], lineup: Lineup, middle: float
) -> None:
    """Link the working robots. Each votes for the head's place that would leave it in its own."""
    count, leader = 0, NOBODY
    for robot in lineup.order:
        if bodies[robot].working:
            # One that comes from far aside is behind by as much as the line marches meanwhile.
            aside = max(0.0, abs(lineup.offset[robot] - middle) - HYSTERESIS * params.spacing)
            behind = _ASIDE_WEIGHT * aside * march.speed / params.cruise
            lineup.votes[count] = lineup.progress[robot] + count * params.spacing - behind
            lineup.links[robot].leader = leader
            count, leader = count + 1, robot


@compilable
def _front(params: ControlParams, march: MarchState, votes: list[float], count: int) -> float:
    """Choose the head's place along the march.

    Halfway between the extremes is reached soonest. A scattered fleet goes there; one that is
    mostly in line only changes its pace towards it.
    """
    median = select(votes, count, count // 2)
    lead = lag = 0.0
    patience = PATIENCE * params.spacing
    for vote in range(count):
        lead = max(lead, votes[vote] - median)
        if median - votes[vote] < patience:
            lag = max(lag, median - votes[vote])
    shift = 0.5 * (lead - lag)
    # The reserve is the lag at which a robot reaches top speed. Until then it needs no help.
    reserve = place_error(params, max(0.0, params.cruise - march.speed))
    if abs(shift) <= reserve and lead + lag < patience:
        return median

    least = median
    for vote in range(count):
        least = min(least, votes[vote])
    scatter = _scatter(votes, count, median)
    if median - least < patience + _SCATTERS_OF_PATIENCE * scatter:
        shift = 0.5 * (lead - (median - least))
    if shift < 0.0:
        # If the line slowed for each robot that dodges, a long one would crawl past an obstacle.
        trust = _RESERVES_OF_TRUST * reserve - _TRUST_LOST_PER_SCATTER * scatter
        shift = min(0.0, shift + max(0.0, trust))
    slower = place_error(params, (1.0 - SLOWEST_PACE) * march.speed)
    faster = min(place_error(params, march.speed), reserve)
    return median + clip(_beyond(shift, reserve), -slower - scatter, faster + scatter)


@compilable
def _middle(params: ControlParams, votes: list[float], count: int) -> float:
    """Choose the line's place across the march in the same way; a few who dodge do not move it."""
    median = select(votes, count, count // 2)
    if count % 2 == 0:
        # Selection has left the lower half in front. The mean of both middles has no bias.
        lower = votes[0]
        for vote in range(count // 2):
            lower = max(lower, votes[vote])
        median = 0.5 * (median + lower)
    left = right = 0.0
    for vote in range(count):
        left, right = max(left, votes[vote] - median), max(right, median - votes[vote])
    shift = _beyond(0.5 * (left - right), HYSTERESIS * params.spacing)
    if shift == 0.0:
        return median
    scatter = _scatter(votes, count, median)
    return median + clip(shift, -scatter, scatter)


@compilable
def _beyond(value: float, slack: float) -> float:
    return math.copysign(max(0.0, abs(value) - slack), value)


@compilable
def _scatter(votes: list[float], count: int, median: float) -> float:
    """Give the median distance from the median, which is zero once half the fleet is in line."""
    for vote in range(count):
        votes[vote] = abs(votes[vote] - median)
    return select(votes, count, (count - 1) // 2)
