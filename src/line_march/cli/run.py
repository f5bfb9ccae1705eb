"""`line-march run`: one scenario, in the built-in simulator or on the ROS nodes."""

from __future__ import annotations

import argparse
import contextlib
import math
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from line_march.cli.common import (
    add_policy_option,
    add_scenario_argument,
    at_least,
    describe,
    load_and_warn,
    naming,
    progress,
    refuse_unreachable,
    title_of,
    warn,
)
from line_march.cli.presenting import add_output_options, conclude, open_output, save_run
from line_march.cli.ros import require_ros, run_on_nodes
from line_march.errors import InputError
from line_march.scenario import Scenario

if TYPE_CHECKING:
    from line_march.analysis.measures.results import Run
    from line_march.analysis.measures.trajectory import Trajectory
    from line_march.analysis.output.saving import OutputFolder

# Enough for smooth plots, and a bound on memory whatever the fleet and the duration.
_MOST_FRAMES = 5000
_MOST_POSES = 1_000_000
_FEWEST_FRAMES = 20
_MOVING_WINDOW = 2.0  # s


def add_parser(subparsers: Any) -> None:
    """Register the command."""
    about = "simulate a scenario, measure it and write a report"
    parser = subparsers.add_parser("run", help=about, description=about)
    add_scenario_argument(parser)
    add_policy_option(parser)
    add_output_options(parser)
    add = parser.add_argument
    add("--csv", action="store_true", help="also save every step in DIR/trajectory.csv")
    add("--bag", action="store_true", help="also save a rosbag2 in DIR/bag")
    add("--jobs", metavar="N", type=at_least(1), help="with --ros, use N processes (default: 1)")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--ros", action="store_true", help="run the ROS 2 nodes against the simulator")
    add("--onboard", action="store_true", help="run the robots' whole program, without ROS")
    parser.set_defaults(handler=_run)


def frames_to_keep(scenario: Scenario) -> int:
    """Say how many frames to hold for plots. Measures, CSV and bags use every step."""
    return max(_FEWEST_FRAMES, min(_MOST_FRAMES, _MOST_POSES // scenario.body_count))


def simulate_once(scenario: Scenario, on_frames: Callable[[Trajectory], None]) -> Run:
    """Simulate in whichever way keeps the user waiting least."""
    from line_march.sim.simulator import is_worth_compiling, simulate

    return simulate(
        scenario,
        max_frames=frames_to_keep(scenario),
        on_frames=on_frames,
        compiled=is_worth_compiling(scenario),
    )


def _run(args: argparse.Namespace) -> int:
    scenario = load_and_warn(args.scenario, args.policy)
    refuse_unreachable(scenario, args.scenario)
    if args.onboard:
        scenario = replace(scenario, onboard=True)
    if args.ros and replace(scenario, people=()).runs_onboard:
        raise InputError(f"{args.scenario}: --ros has no world and no events; leave it out")
    if args.ros:
        require_ros()
    elif args.jobs:
        raise InputError("--jobs shares the ROS 2 nodes among processes, and so needs --ros")
    title = title_of(args.scenario)
    with open_output(args, title) as folder:
        where = ", on the ROS 2 nodes" if args.ros else ", onboard" * scenario.runs_onboard
        print(f"{title}: {describe(scenario)}, policy {scenario.policy}{where}", flush=True)
        run = _march(scenario, folder, args)
        save_run(run, folder, args, title)
    _warn_if_time_ran_out(run)
    return conclude(run, folder)


def _warn_if_time_ran_out(run: Run) -> None:
    """More time would not help a fleet that stands, so speak only of one that is under way."""
    import numpy as np

    from line_march.geometry.route import locate, nearest_segment

    scenario, summary, path = run.scenario, run.summary, run.trajectory
    march, route = scenario.march, path.legs[-1].route
    if not (summary.arrived is False or march.distance) or not summary.final_order:
        return
    before = max(0, int(np.searchsorted(path.time, path.time[-1] - _MOVING_WINDOW)) - 1)
    moved = np.hypot(path.x[-1] - path.x[before], path.y[-1] - path.y[before]).max()
    if moved <= scenario.velocity_tolerance * (path.time[-1] - path.time[before]):
        return
    head = path.names.index(summary.final_order[0])
    position, end = (path.x[-1, head], path.y[-1, head]), route.end
    # A route may pass a place twice, and may end short of the goal where it doubles back.
    segment = nearest_segment(route.segments, *position, march.speed * summary.duration)
    if march.route and math.dist(route.points[-1], march.route[-1]) > scenario.position_tolerance:
        from line_march.planning.initial_plan import estimate_trip

        end = estimate_trip(scenario).length
    left = end - locate(route.segments, *position, segment).progress
    state = (
        f"with {left:.1f} m of the way left"
        if left > scenario.position_tolerance
        else "before the line had formed at its goal"
    )
    warn(f"time ran out after {summary.duration:g} s, {state}; lengthen duration")


def _march(scenario: Scenario, folder: OutputFolder, args: argparse.Namespace) -> Run:
    from line_march.analysis.output.folder import BAG, CSV

    with contextlib.ExitStack() as stack:
        stack.enter_context(naming(args.scenario))
        set_done = stack.enter_context(progress("Marching", scenario.simulated_time))
        listeners: list[Callable[[Trajectory], None]] = []
        if args.csv:
            from line_march.analysis.output.csv_writer import CsvWriter

            listeners.append(stack.enter_context(CsvWriter(folder.stage(CSV))).add)
        if args.bag:
            from line_march.analysis.bags import BagWriter

            listeners.append(stack.enter_context(BagWriter(folder.stage(BAG), scenario)).add)

        def on_frames(chunk: Trajectory) -> None:
            for listener in listeners:
                listener(chunk)
            set_done(chunk.time[-1])

        if args.ros:
            frames = frames_to_keep(scenario)
            return run_on_nodes(scenario, args.policy, frames, on_frames, args.jobs or 1)
        return simulate_once(scenario, on_frames)
