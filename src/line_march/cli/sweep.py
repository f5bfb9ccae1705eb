"""`line-march sweep`: many runs, over seeds, policies and a grid of scenario keys."""

from __future__ import annotations

import argparse
import contextlib
import math
import statistics
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

from line_march.cli.common import (
    ExitStatus,
    add_policies_option,
    at_least,
    print_table,
    progress,
    refuse_unreachable,
    warn,
    warn_about,
)
from line_march.errors import InputError
from line_march.scenario import load_scenario

if TYPE_CHECKING:
    from line_march.sweep.runner import Outcome, Sweep

_MOST_RUNS = 1_000_000


def add_parser(subparsers: Any) -> None:
    """Register the command."""
    about = "run the random campaign, or one scenario over seeds and a grid of its keys"
    parser = subparsers.add_parser("sweep", help=about, description=about)
    add = parser.add_argument
    add("scenario", metavar="SCENARIO", nargs="?", help="without it, the standard campaign")
    add("--runs", metavar="N", type=at_least(1), help="seeds to run (campaign 100, scenario 1)")
    add("--seed", metavar="S", type=at_least(0), help="the first seed (0, or the scenario's)")
    add_policies_option(parser, "one or more policies")
    add(
        "--set",
        metavar="KEY=V[,V...]",
        action="append",
        default=[],
        help="the values of one key, as in march.spacing=0.5,0.6; repeat it for a grid",
    )
    add(
        "--map",
        metavar="MAP",
        action="append",
        default=[],
        help="run the campaign of trips through this map's YAML file, or through random `rooms`",
    )
    add(
        "--fleet",
        choices=("burger", "turtlebot4", "mixed", "random"),
        action="append",
        default=[],
        help="run the campaign with these robots; repeat it to compare",
    )
    add("--onboard", action="store_true", help="run the robots' whole program; alone, its campaign")
    add("--people", action="store_true", help="run the campaign of onboard trips among people")
    add("--out", metavar="DIR", help="the folder; the same command with it resumes the sweep")
    add("--jobs", metavar="N", type=at_least(1), help="processes (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.set_defaults(handler=_sweep)


def _sweep(args: argparse.Namespace) -> int:
    from line_march.analysis.output.folder import OutputFolder, new_folder
    from line_march.sweep.ledger import FAILURES, PLOT, SweepFolder
    from line_march.sweep.plot import plot_sweep
    from line_march.sweep.runner import run_sweep

    sweep = _read_sweep(args)
    folder = SweepFolder(Path(args.out) if args.out else new_folder("sweep"), sweep)
    missing, done = folder.missing(), len(folder.outcomes)
    total = len(missing) + done
    print(
        f"{total:,} runs into {folder.path}" + (f", {done:,} done before" * bool(done)), flush=True
    )
    outcomes = run_sweep(sweep, missing, args.jobs, args.scheduler)
    try:
        with progress("sweep", total) as set_done, contextlib.closing(outcomes):
            for outcome in outcomes:
                folder.add(outcome)
                set_done(len(folder.outcomes))
    except KeyboardInterrupt:
        warn(f"to resume, repeat the command with --out {folder.path}")
        raise

    folder.write_results()
    groups = folder.groups()
    with OutputFolder(folder.path, names=()) as output:
        plot_sweep(groups, output.stage(PLOT))
    header = ["", "runs", "unsafe", "not in line at the end", "median time to line", "least margin"]
    print_table(header, ([label, *_cells(group)] for label, group in groups.items()))
    if shut_out := sum(bool(outcome.shut_out) for outcome in folder.outcomes.values()):
        print(f"In {shut_out:,} of the runs, failed robots left some of the others no way.")
    if broken := sum(bool(outcome.broken_checks) for outcome in folder.outcomes.values()):
        print(f"In {broken:,} of the runs, a robot stopped too late or stood without a reason.")
    if touched := sum(bool(outcome.contacts) for outcome in folder.outcomes.values()):
        print(f"In {touched:,} of the runs, a robot drove into a person.")
    print(f"Plot: {folder.path / PLOT}")
    if (folder.path / FAILURES).exists():
        print(f"Failing cases, each a scenario to run: {folder.path / FAILURES}")
    is_safe = all(outcome.is_safe for outcome in folder.outcomes.values())
    return ExitStatus.DONE if is_safe else ExitStatus.UNSAFE


def _read_sweep(args: argparse.Namespace) -> Sweep:
    from line_march.control.policies.registry import find_stages
    from line_march.sweep.runner import MADE_FLOORS, Sweep

    # Other processes, in other folders, must find a policy's file too.
    choices = [
        str(Path(choice).expanduser().resolve()) if choice.endswith(".py") else choice
        for choice in args.policy
    ]
    choices = [choice if "." in choice else choice.lower() for choice in choices]
    scenario = None
    if args.scenario is not None:
        scenario = load_scenario(args.scenario)
        warn_about(scenario, args.scenario)
        refuse_unreachable(scenario, args.scenario)
    policies = list(dict.fromkeys(choices)) or [scenario.policy if scenario else "safe"]
    first = args.seed if args.seed is not None else scenario.seed if scenario else 0
    runs = args.runs or (1 if scenario else 100)
    grid: dict[str, list[Any]] = {}
    for setting in args.set:
        key, values = _read_setting(setting)
        if key in grid:
            raise InputError(f"--set {key} is given twice; list its values once, with commas")
        grid[key] = values
    if args.map:
        if scenario is not None or "map" in grid:
            raise InputError("--map draws its own trips; for a scenario, use --set map=FILE alone")
        grid["map"] = [
            floor if floor == MADE_FLOORS else str(Path(floor).expanduser().resolve())
            for floor in args.map
        ]
    if "fleet" in grid or (args.fleet and scenario is not None):
        raise InputError(
            "choose the campaign's robots with --fleet, a scenario's with --set model="
        )
    if args.people and scenario is not None:
        raise InputError("--people draws its own trips; a scenario lists its people itself")
    if args.fleet:
        grid["fleet"] = list(dict.fromkeys(args.fleet))

    total = runs * len(policies) * math.prod(len(values) for values in grid.values())
    if total > _MOST_RUNS:
        raise InputError(f"this sweep has {total:,} runs; split it into parts of {_MOST_RUNS:,}")
    seeds, onboard = range(first, first + runs), args.onboard or args.people
    sweep = Sweep(scenario, tuple(policies), grid, seeds, onboard, args.people)
    # A mistyped key or value is refused before anything is run or written.
    for case in sweep.cases()[::runs]:
        find_stages(sweep.scenario_of(case).policy)
    return sweep


def _read_setting(setting: str) -> tuple[str, list[Any]]:
    key, _, text = (part.strip() for part in setting.partition("="))
    if key in ("policy", "seed"):
        raise InputError(f"--set {setting}: use --{key} for that")
    try:
        # The values stay text, which the scenario reads as it does a file's.
        values = yaml.load(f"[{text}]", Loader=yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError):
        values = None
    if not values or not isinstance(values, list):
        raise InputError(
            f"--set {setting}: write a key and its values, as in march.spacing=0.5,0.6"
        )
    return key, values


def _cells(outcomes: list[Outcome]) -> list[str]:
    # A run that never formed a line counts as the slowest.
    times = [math.inf if run.time_to_line is None else run.time_to_line for run in outcomes]
    median = statistics.median(times)
    margins = [run.min_margin for run in outcomes if run.min_margin is not None]
    return [
        f"{len(outcomes):,}",
        f"{sum(not run.is_safe for run in outcomes):,}",
        f"{sum(not run.ends_well for run in outcomes):,}",
        "never" if math.isinf(median) else f"{median:.1f} s",
        f"{min(margins):.3f} m" if margins else "none",
    ]
