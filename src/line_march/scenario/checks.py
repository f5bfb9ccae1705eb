"""Refuse scenarios whose keys are each valid, but do not go together."""

from __future__ import annotations

import heapq
import math

from line_march.errors import ScenarioError
from line_march.scenario.ceilings import MAX_STEPS
from line_march.scenario.keys import Scenario
from line_march.scenario.model_checks import check_mixture
from line_march.scenario.overlap import find_overlap
from line_march.scenario.people_checks import check_people
from line_march.scenario.problem import Problem, nearest, spell
from line_march.scenario.route_checks import check_floor
from line_march.scenario.world_checks import check_world

_LEAST_SPEED = 1e-6


def check(scenario: Scenario) -> None:
    """Raise a `Problem` for the first thing that cannot work."""
    _check_steps(scenario)
    check_mixture(scenario)
    _check_speed(scenario)
    _check_spacing(scenario)
    _check_names(scenario)
    _check_start(scenario)
    _check_failures(scenario)
    check_floor(scenario)
    check_world(scenario)
    check_people(scenario)


def safety_distance(scenario: Scenario) -> float:
    """Give the largest sum of two robots' safety radii; a lone robot's counts twice."""
    radii = heapq.nlargest(2, (robot.safety_radius for robot in scenario.robots))
    return radii[0] + radii[-1]


def require_starts(scenario: Scenario, cause: str) -> None:
    """Raise a `ScenarioError` if a robot has no start pose. `cause` is what needs them."""
    if problem := _lack_of_starts(scenario, cause):
        raise ScenarioError(problem.message("scenario"))


def _lack_of_starts(scenario: Scenario, cause: str) -> Problem | None:
    for index, robot in enumerate(scenario.robots):
        if robot.pose is None:
            return Problem(f"missing; add it, as {cause} needs it", "robots", index, "pose")
    return None


def _check_steps(scenario: Scenario) -> None:
    duration, period = scenario.duration, scenario.period
    if duration < period:
        raise Problem(
            f"{duration:g} s is less than one period of {period:g} s; "
            "lengthen it, or shorten period",
            "duration",
        )
    if scenario.is_endless and not scenario.march.is_led:
        raise Problem(
            "none is for a fleet that waits to be led; give seconds, or a march with a speed alone",
            "duration",
        )
    if scenario.steps > MAX_STEPS and not scenario.is_endless:
        raise Problem(
            f"{duration:g} s at a period of {period:g} s is {scenario.steps:,} steps, and the "
            f"limit is {MAX_STEPS:,}; shorten it, or lengthen period",
            "duration",
        )


def _check_speed(scenario: Scenario) -> None:
    speed, limits = scenario.march.speed, scenario.limits
    model, slowest = min(scenario.limits_by_model.items(), key=lambda each: each[1].top_speed)
    if speed < _LEAST_SPEED:
        raise Problem(
            "is zero, so the line has no direction; give one such as [0.1, 0.0]",
            "march",
            "velocity",
        )
    # The length of a turned vector may round up.
    if speed > slowest.top_speed * (1 + 1e-12):
        limit = "linear" if slowest.top_speed == slowest.linear else "wheel_speed"
        raise Problem(
            f"this {model} cannot reach {speed:g} m/s, as limits.{limit} is "
            f"{slowest.top_speed:g} m/s; march slower, at about half of that",
            "march",
            scenario.march.speed_key,
        )
    if limits.command_step is not None:
        for name, limit_value in (("linear", limits.top_speed), ("angular", limits.angular)):
            if limit_value is not None and limit_value < limits.command_step:
                raise Problem(
                    f"{limits.command_step:g} is above the {name} limit of {limit_value:g}, so "
                    f"every {name} command would be zero; lower it, or raise the limit",
                    "limits",
                    "command_step",
                )


def _check_spacing(scenario: Scenario) -> None:
    least = safety_distance(scenario)
    if scenario.march.spacing <= least:
        raise Problem(
            f"{scenario.march.spacing:g} m is not above {least:g} m, the sum of two safety radii; "
            "widen it, or lower safety_radius",
            "march",
            "spacing",
        )


def _check_names(scenario: Scenario) -> None:
    """Robots, obstacles and people share one set of names, as they do in Gazebo."""
    seen: dict[str, tuple[str, int]] = {}
    for section in ("robots", "obstacles", "people"):
        for index, name in enumerate(each.name for each in getattr(scenario, section)):
            if name in seen:
                raise Problem(
                    f"duplicate name '{name}', which {spell(seen[name])} has too; rename one",
                    section,
                    index,
                    "name",
                )
            seen[name] = section, index


def _check_start(scenario: Scenario) -> None:
    placed = [index for index, robot in enumerate(scenario.robots) if robot.pose]
    if scenario.march.distance is not None or scenario.policy == "virtual_structure":
        cause = "march.distance" if scenario.march.distance else scenario.policy
        if problem := _lack_of_starts(scenario, cause):
            raise problem
    robots = [(*scenario.starts[each][:2], scenario.robots[each].safety_radius) for each in placed]
    obstacles = [(*obstacle.position, obstacle.radius) for obstacle in scenario.obstacles]
    pair = find_overlap(robots, obstacles)
    if pair is None:
        return
    first, second = pair
    if second < len(robots):
        index, other = placed[second], f"robot '{scenario.names[placed[first]]}'"
    else:
        index = placed[first]
        other = f"obstacle '{scenario.obstacles[second - len(robots)].name}'"
    one, two = ((robots + obstacles)[each] for each in pair)
    raise Problem(
        f"'{scenario.names[index]}' starts inside {other}, {math.dist(one[:2], two[:2]):.4g} m "
        f"from its centre; move them at least {one[2] + two[2]:g} m apart",
        "robots",
        index,
        "pose",
        spot=scenario.starts[index][:2],
    )


def _check_failures(scenario: Scenario) -> None:
    names = set(scenario.names)
    for index, failure in enumerate(scenario.failures):
        if failure.robot not in names:
            meant = nearest(failure.robot, scenario.names[:1000])
            fix = f"did you mean '{meant}'?" if meant else "use a name from robots"
            raise Problem(f"unknown robot '{failure.robot}'; {fix}", "failures", index, "robot")
        if failure.end is not None and failure.end <= failure.start:
            raise Problem(
                f"{failure.end:g} s is not after the start at {failure.start:g} s; give a later "
                "time, or leave it out for a failure that lasts",
                "failures",
                index,
                "end",
            )
