"""A baseline: a line of places that moves whatever happens."""

from __future__ import annotations

from line_march.compiled import compilable
from line_march.control.params import ControlParams
from line_march.control.policies.tracking import locate_points, track, with_repulsion
from line_march.control.state import Body, Lineup, Mission
from line_march.geometry.route import locate


@compilable
def decide(
    params: ControlParams, mission: Mission, time: float, bodies: list[Body], lineup: Lineup
) -> None:
    """Let each robot track the place of its label."""
    locate_points(params, mission, bodies, lineup)
    march = mission.march
    origin = locate(mission.route, march.origin_x, march.origin_y, 0)
    front = origin.progress + march.speed * time
    speed = march.speed if front < march.finish else 0.0
    for robot in range(params.robots):
        if bodies[robot].working:
            ahead = min(front, march.finish) - robot * params.spacing - lineup.progress[robot]
            track(params, speed, lineup.links[robot], ahead, origin.offset - lineup.offset[robot])


STAGES = with_repulsion(decide)
