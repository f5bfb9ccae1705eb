"""The default policy: a chain by position, steering round things, and the safety filter."""

from __future__ import annotations

from line_march.compiled import compilable
from line_march.control.driving import drive_safely, steering_reach
from line_march.control.params import ControlParams
from line_march.control.policies.safe.following import follow_ways
from line_march.control.policies.safe.formation import march_straight
from line_march.control.policies.stages import PolicyStages
from line_march.control.state import Body, Lineup, Mission


@compilable
def decide(
    params: ControlParams, mission: Mission, time: float, bodies: list[Body], lineup: Lineup
) -> None:
    """Follow the plan's ways where it has any, and else march straight."""
    if mission.march.has_ways:
        follow_ways(params, mission, time, bodies, lineup)
    else:
        march_straight(params, mission, time, bodies, lineup)


STAGES = PolicyStages(decide, drive_safely, steering_reach)
