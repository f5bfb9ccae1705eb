"""Notice early what a formed line can pass without breaking up, and ask for a way round it."""

from __future__ import annotations

from line_march.compiled import compilable
from line_march.control.avoidance.yielding import keep_away
from line_march.control.params import ControlParams
from line_march.control.policies.safe.progress import ask_for_a_plan
from line_march.control.state import Body, Mission, is_moving_obstacle
from line_march.geometry.obstacles import is_worth_overtaking
from line_march.geometry.route import RoutePlace, Segments, locate
from line_march.scenario.ceilings import MAX_ROUTED_ROBOTS
from line_march.vectors import length

_ASKING_SPACINGS = 0.5
"""Where no way round is found, the line asks again each time that it has marched this far."""


@compilable
def look_out(
    params: ControlParams,
    mission: Mission,
    time: float,
    bodies: list[Body],
    lane: tuple[Segments, RoutePlace],
) -> None:
    """Look along a way from the head's place on it, whose offset is that of the whole line."""
    (segments, head), march = lane, mission.march
    if params.robots > MAX_ROUTED_ROBOTS or march.speed <= 0.0:
        return
    for index in range(params.robots, len(bodies)):
        other, is_moving = bodies[index], is_moving_obstacle(bodies[index])
        if march.has_ways and not is_moving:
            continue
        fix, pace = locate(segments, other.x, other.y, head.segment), length(other.vx, other.vy)
        width = keep_away(params, params.most_radius + other.radius, pace)
        # The way round what moves is longer, and begins earlier.
        gap, lookout = fix.progress - head.progress - width, (1 + is_moving) * params.lookout
        if not 0.0 < gap < lookout:
            continue
        if is_moving:
            along = other.vx * fix.direction[0] + other.vy * fix.direction[1]
            if not is_worth_overtaking(along, pace, march.speed):
                continue
            # What counts is where it will be when the head has caught up with it.
            seconds = (gap + width) / (march.speed - along)
            x, y = other.x + seconds * other.vx, other.y + seconds * other.vy
            fix = locate(segments, x, y, fix.segment)
        ahead = fix.progress - head.progress - width
        if abs(fix.offset - head.offset) < width and ahead < lookout:
            ask_for_a_plan(march, time, _ASKING_SPACINGS * params.spacing / march.speed)
