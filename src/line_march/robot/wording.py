"""What a robot says of itself."""

from __future__ import annotations

import math

from line_march.control import Status
from line_march.control.state import MINDS_PEOPLE, MotionMode
from line_march.fleet.messages import Condition, RobotStatus
from line_march.robot.marcher import Marcher
from line_march.scenario import POLICIES, MissionKind

MARCHING = "marching"
_PARKED_SPACINGS = 0.2
_HELD_BACK = {
    Status.AVOIDING: "waiting for room to get past something",
    Status.FILTERED: "held back by its safety filter, as something is too near",
    Status.STANDING: "no robot to follow",
    Status.GIVING_WAY: "giving way to a person",
    Status.CAUTIOUS: "slowed, as its lidar cannot see round a corner",
}


def status_of(marcher: Marcher, now: float) -> RobotStatus:
    """Describe a robot, with the ages of its pose and of its newest report that was echoed."""
    localizer = marcher.localizer
    is_placed = math.isfinite(sum(localizer.pose))
    values = {
        "odometry_jumps": str(localizer.jumps),
        "pose_age": f"{now - localizer.odometer.measured_at if is_placed else math.inf:.3f}",
        "link_age": f"{now - marcher.link.round_trip.confirmed_at:.3f}",
        "stalled": str(is_stalled(marcher, now)).lower(),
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
    if (lately := marcher.progress.hindrance(now)) in MINDS_PEOPLE:
        return _HELD_BACK[lately]
    stands = marcher.progress.stands(now)
    return (
        marcher.held(now)
        or hindrance(marcher)
        or (_why_it_waits(marcher, now) if stands else MARCHING)
    )


def is_stalled(marcher: Marcher, now: float) -> bool:
    """Say whether a robot stands that was not meant to, unlike one that waits its turn."""
    if marcher.held(now) or marcher.condition is Condition.FAILED:
        return False
    if marcher.condition is not Condition.READY or marcher.is_lead:
        return marcher.condition is not Condition.READY
    formation, plan = marcher.fleet.formation, marcher.fleet.plans.plan
    rests = formation is not None and formation.mode[marcher.index] == MotionMode.REST
    has_no_way = rests and plan is not None and bool(plan.waypoints)
    is_hindered = marcher.progress.hindrance(now) not in (Status.FREE, Status.GIVING_WAY)
    is_held_back = is_hindered and not rests and not _is_parked(marcher)
    return marcher.progress.stands(now) and (has_no_way or is_held_back)


def _why_it_waits(marcher: Marcher, now: float) -> str:
    if _is_parked(marcher):
        return "parked in line"
    if marcher.progress.hindrance(now) in _HELD_BACK:
        return _HELD_BACK[marcher.progress.hindrance(now)]
    formation = marcher.fleet.formation
    mode = formation and formation.mode[marcher.index]
    if mode == MotionMode.DRIVEN:
        return "waiting for teleop"
    if mode in (MotionMode.HALT, MotionMode.REST):
        return "the line has halted"
    return "waiting for the other robots"


def _is_parked(marcher: Marcher) -> bool:
    plan, spacing = marcher.fleet.plans.plan, marcher.fleet.scenario.march.spacing
    line = [each.robot for each in plan.line] if plan and plan.parks else []
    if plan is None or marcher.index not in line:
        return False
    place = plan.route.point_at(plan.place(line.index(marcher.index), spacing))
    return math.dist(place, marcher.localizer.pose[:2]) < _PARKED_SPACINGS * spacing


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
