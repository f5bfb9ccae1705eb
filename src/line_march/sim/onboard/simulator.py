"""Run a scenario onboard, and measure it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from line_march.analysis.measures.meter import meter_for
from line_march.analysis.measures.results import Run
from line_march.analysis.measures.trajectory import Trajectory
from line_march.control.policies.own import Policy, Velocities
from line_march.control.policies.registry import offer_class
from line_march.errors import InputError
from line_march.planning.initial_plan import initial_plan
from line_march.scenario import MissionKind, Scenario
from line_march.scenario.route_checks import refuse_led
from line_march.sim.onboard.checks import Checks
from line_march.sim.onboard.fleet import OnboardFleet

_FRAMES_IN_BLOCK = 64
_SECONDS_AT_THE_GOAL = 3.0


def run_onboard(
    scenario: Scenario,
    policy: type[Policy] | Velocities | None = None,
    max_frames: int | None = None,
    on_frames: Callable[[Trajectory], None] | None = None,
    *,
    compiled: bool = True,
    until_decided: bool = False,
) -> Run:
    """Run to the end or, `until_decided`, until a distance is broken or the line is at its goal."""
    refuse_led(scenario)
    scenario = replace(scenario, onboard=True)
    if isinstance(policy, type):
        scenario = replace(scenario, policy=offer_class(policy))
    elif policy is not None:
        raise InputError("an onboard run takes a class derived from Policy, and no plain function")
    if scenario.march.kind is MissionKind.ROUTE:
        initial_plan(scenario)
    steps = round(scenario.simulated_time / scenario.period)
    meter = meter_for(scenario, steps + 1, max_frames, compiled)
    fleet = OnboardFleet(scenario)
    checks, observer = Checks(fleet), fleet.observer
    last_change = max((each.end or each.start for each in scenario.failures), default=0.0)
    for step, time in enumerate(fleet.frames(), 1):
        checks.check(time)
        if not fleet.is_over and step % _FRAMES_IN_BLOCK:
            continue
        frames = observer.take_frames()
        meter.add(frames)
        if on_frames is not None:
            on_frames(frames)
        is_calm = not fleet.events_left and fleet.network.time - fleet.world.began > last_change
        if fleet.is_over or (until_decided and _is_decided(meter.result(), is_calm)):
            break
    run, broken = meter.result(), tuple(checks.broken.values())
    summary = replace(observer.pose_errors.added_to(run.summary), broken_checks=broken)
    return observer.transcript.added_to(replace(run, summary=summary, notes=(*run.notes, *broken)))


def _is_decided(run: Run, is_calm: bool) -> bool:
    summary = run.summary
    if not (summary.is_safe and is_calm):
        return not summary.is_safe
    path, scenario = run.trajectory, run.scenario
    if not (summary.ends_in_line and path.working[-1].all()):
        return False
    if scenario.march.is_straight:
        route = path.legs[-1].route
        head = route.locate(np.column_stack([path.x[-1], path.y[-1]]))[0].max()
        return bool(route.end - head < scenario.position_tolerance)
    since = max(
        [summary.time_to_goal or math.inf, *(each.until or each.at for each in scenario.events)]
    )
    return bool(path.time[-1] - since > _SECONDS_AT_THE_GOAL)
