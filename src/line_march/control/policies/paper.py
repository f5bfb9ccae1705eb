"""The published method: Algorithms 1 to 3."""

from __future__ import annotations

from line_march.compiled import compilable
from line_march.control.params import ControlParams
from line_march.control.policies.tracking import follow, locate_points, track, with_repulsion
from line_march.control.state import Body, Lineup, Mission


@compilable
def decide(
    params: ControlParams, mission: Mission, time: float, bodies: list[Body], lineup: Lineup
) -> None:
    """Let each robot in turn take the lowest-labelled free robot ahead."""
    speed = locate_points(params, mission, bodies, lineup)
    links, progress = lineup.links, lineup.progress
    has_head = False
    for robot in range(params.robots):
        if not bodies[robot].working:
            continue
        is_foremost = True
        for other in range(params.robots):
            if progress[other] > progress[robot] and bodies[other].working:
                is_foremost = False
                if not links[other].followed:
                    follow(params, speed, lineup, robot, other)
                    break
        if is_foremost and not has_head:
            has_head = True
            track(params, speed, links[robot], 0.0, 0.0)


STAGES = with_repulsion(decide)
