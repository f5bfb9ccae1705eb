"""A baseline: a chain that never changes."""

from __future__ import annotations

from line_march.compiled import compilable
from line_march.control.params import ControlParams
from line_march.control.policies.tracking import follow, locate_points, track, with_repulsion
from line_march.control.state import Body, Lineup, Mission


@compilable
def decide(
    params: ControlParams, mission: Mission, time: float, bodies: list[Body], lineup: Lineup
) -> None:
    """Let each robot follow the label before its own, failed or not."""
    speed = locate_points(params, mission, bodies, lineup)
    if bodies[0].working:
        track(params, speed, lineup.links[0], 0.0, 0.0)
    for robot in range(1, params.robots):
        if bodies[robot].working:
            follow(params, speed, lineup, robot, robot - 1)


STAGES = with_repulsion(decide)
