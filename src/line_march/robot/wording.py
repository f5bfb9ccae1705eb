"""What a robot says of itself."""

from __future__ import annotations

import math

from line_march.control import Status
from line_march.control.state import MotionMode
from line_march.fleet.messages import Condition, RobotStatus
from line_march.robot.marcher import Marcher
from line_march.scenario import POLICIES, MissionKind


def status_of(marcher: Marcher, now: float) -> RobotStatus:
    """Describe a robot, with the ages of its pose and of its newest report that was echoed."""
    localizer = marcher.localizer
    is_placed = math.isfinite(sum(localizer.pose))
    values = {
        "odometry_jumps": str(localizer.jumps),
        "pose_age": f"{now - localizer.odometer.measured_at if is_placed else math.inf:.3f}",
        "link_age": f"{now - marcher.link.round_trip.confirmed_at:.3f}",
    }
    is_warning = marcher.status is Status.UNSAFE or hindrance(marcher) is not None
    return RobotStatus(marcher.condition, explain(marcher, now), values, is_warning)


def explain(marcher: Marcher, now: float) -> str:
    """Say why the robot stands, or that it marches."""
    if marcher.condition is not Condition.READY:
        return marcher.health.explain(now, marcher.condition)
    if marcher.is_lead:
        return "leads the line, and is driven from outside"
    if marcher.collision_monitor.reason:
        return marcher.collision_monitor.reason
    if marcher.status is Status.UNSAFE:
        return "no safe command exists: taking the least bad one"
    usual = "no robot to follow" if marcher.status is Status.STANDING else "marching"
    return marcher.held(now) or hindrance(marcher) or usual


def hindrance(marcher: Marcher) -> str | None:
    """Say why the fleet's decision holds a robot back for longer than a moment, if it does."""
    scenario, formation = marcher.fleet.scenario, marcher.fleet.formation
    if formation is None or marcher.condition is not Condition.READY:
        return None
    if scenario.policy not in POLICIES and not formation.moves.any():
        return "the policy has given up: the node that decides has logged why"
    if not scenario.march.is_straight and formation.mode[marcher.index] == MotionMode.REST:
        if scenario.march.kind is MissionKind.ROUTE:
            return "no way to the goal is open: waiting for one"
        return "waiting to be led, or for a way to open"
    certainty = marcher.localizer.certainty
    return None if certainty.is_sure else f"slowed, as its pose is {certainty.words}"
