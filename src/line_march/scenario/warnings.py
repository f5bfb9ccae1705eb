"""Point out what is allowed, but unlikely to give what the user wants."""

from __future__ import annotations

import math
from collections.abc import Iterator

from line_march.scenario.allowances import BUFFER_SHARE, following_room, noise_allowance
from line_march.scenario.checks import safety_distance
from line_march.scenario.drives import bound
from line_march.scenario.keys import Scenario
from line_march.scenario.resolve import model_defaults


def scenario_warnings(scenario: Scenario) -> list[str]:
    """Give one line for each doubt: key, cause and fix."""
    maps = filter(None, (scenario.map, scenario.keepout, scenario.speed_mask))
    notes = [note for each in maps for note in each.notes]
    return [
        *(f"map: {note}" for note in notes),
        *_period(scenario),
        *_spacing(scenario),
        *_drive(scenario),
        *_timetable(scenario),
    ]


def _period(scenario: Scenario) -> Iterator[str]:
    period, gains = scenario.period, scenario.gains
    if not scenario.is_published_method:
        name, rate = "closing_rate", gains.closing_rate or 0.0
    else:
        name, rate = max(("alpha", gains.alpha), ("beta", gains.beta), key=lambda gain: gain[1])
    # From here on, one step corrects more than the whole error.
    if rate * period >= 1:
        yield (
            f"period: {period:g} s is too long for gains.{name} = {rate:g}, so robots will "
            f"overshoot their places; use {0.5 / rate:.2g} s or less, or lower the gain"
        )
    elif scenario.is_published_method and len(scenario.robots) > 1:
        zone = (gains.kappa1 - 1) * 2 * min(robot.safety_radius for robot in scenario.robots)
        speed = min(
            scenario.common_limits.top_speed, scenario.march.speed + rate * _extent(scenario)
        )
        if speed * period > zone:
            yield (
                f"period: {period:g} s is too long for these gains: at up to {speed:.3g} m/s a "
                f"robot can cross the {zone:.3g} m in which repulsion acts in one step; use "
                f"{0.5 * zone / speed:.2g} s or less, or set limits.linear"
            )


def _extent(scenario: Scenario) -> float:
    """Estimate the largest error that a gain will act on."""
    x, y, _ = zip(*scenario.starts)
    return math.hypot(max(x) - min(x), max(y) - min(y))


def _spacing(scenario: Scenario) -> Iterator[str]:
    if scenario.is_published_method or len(scenario.robots) < 2:
        return
    spacing, least = scenario.march.spacing, _least_safe_spacing(scenario)
    if spacing < least:
        yield (
            f"march.spacing: {spacing:g} m leaves the safe policy too little room to follow at "
            f"{scenario.march.speed:g} m/s, so the line will stretch; use {1.05 * least:.3g} m or "
            "more, or march slower"
        )


def _least_safe_spacing(scenario: Scenario) -> float:
    """Give the gap at which the safety filter just lets a robot follow at the marching speed."""
    room = noise_allowance(scenario) + following_room(scenario)
    return safety_distance(scenario) + room / (1 - BUFFER_SHARE)


def _drive(scenario: Scenario) -> Iterator[str]:
    limits, speed, top_speed = (
        scenario.limits,
        scenario.march.speed,
        scenario.common_limits.top_speed,
    )
    stock = model_defaults(scenario.robot_model)
    if speed > 0.9 * top_speed and len(scenario.robots) > 1:
        yield (
            f"march.{scenario.march.speed_key}: {speed:g} m/s leaves little of the top speed of "
            f"{top_speed:g} m/s for catching up; march at about half of that"
        )
    raised = [
        f"limits.{name}"
        for name in ("linear", "angular", "wheel_speed", "wheel_acceleration", "reverse")
        if bound(getattr(limits, name)) > bound(stock[f"limits.{name}"])
    ]
    if raised:
        yield (
            f"{', '.join(raised)}: more than a stock {scenario.model} can do; "
            "keep to the defaults unless the drive has been changed"
        )
    for name in scenario.limits_by_model:
        model = scenario.known_models[name]
        radius = min(
            r.safety_radius for r, its in zip(scenario.robots, scenario.model_names) if its == name
        )
        if radius < model.body_radius:
            yield (
                f"safety_radius: {radius:g} m does not cover a {name}, so robots can touch "
                f"while the margin is positive; use {model.body_radius:g} m or more"
            )
        if scenario.period > 0.5 * (model.command_timeout or math.inf):
            yield (
                f"period: a {name} stops {model.command_timeout:g} s after a command, so one "
                "late command will jolt it; use less than half of that"
            )


def _timetable(scenario: Scenario) -> Iterator[str]:
    for label, failure in enumerate(scenario.failures, 1):
        if failure.start > scenario.duration:
            yield (
                f"failures[{label}].start: {failure.start:g} s is after the run has ended; "
                "start it earlier, or lengthen duration"
            )
            return
