"""A baseline: a chain that never changes."""

from __future__ import annotations

from line_march.compiled import compilable
from line_march.control.params import Law
from line_march.control.policies.stages import Method
from line_march.control.policies.tracking import (
    drive_by_repulsion,
    follow,
    locate_points,
    repulsion_reach,
    track,
)
from line_march.control.state import Body, Lineup, Mission


@compilable
def decide(law: Law, mission: Mission, time: float, bodies: list[Body], lineup: Lineup) -> None:
    """Let each robot follow the label before its own, failed or not."""
    speed = locate_points(law, mission, bodies, lineup)
    if bodies[0].working:
        track(law, speed, lineup.links[0], 0.0, 0.0)
    for robot in range(1, law.robots):
        if bodies[robot].working:
            follow(law, speed, lineup, robot, robot - 1)


METHOD = Method(decide, drive_by_repulsion, repulsion_reach)
