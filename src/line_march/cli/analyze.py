"""`line-march analyze`: the measures and the report of a recording."""

from __future__ import annotations

import argparse
import math
import os
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

from line_march.cli.common import ExitStatus, print_table
from line_march.cli.presenting import (
    add_output_options,
    conclude,
    open_output,
    room_beside,
    save_run,
)
from line_march.errors import InputError
from line_march.scenario import load_scenario

if TYPE_CHECKING:
    from line_march.analysis.measures.results import Run

_MOST_FRAMES = 5000
_MOST_ROBOTS_LISTED = 30
_FIGURES_WIDTH = len("1,000,000" + "1000.000 m")


def add_parser(subparsers: Any) -> None:
    """Register the command."""
    about = "measure a ROS bag and write a report; no ROS is needed"
    parser = subparsers.add_parser("analyze", help=about, description=about)
    add = parser.add_argument
    add("bag", metavar="BAG", help="a rosbag2 folder, or a .db3, .mcap or .bag file")
    add(
        "--scenario",
        metavar="FILE",
        help="the march, radii and start poses (default: the bag's own, or estimates)",
    )
    add(
        "--pose",
        action="append",
        default=[],
        metavar="[NAME=]TOPIC",
        help="take a robot's poses from this topic or tf:FRAME; repeat it, or use * for many",
    )
    add("--start", type=float, default=0.0, metavar="S", help="begin S seconds into the recording")
    add("--end", type=float, default=math.inf, metavar="S", help="stop S seconds into it")
    add(
        "--clock",
        type=str.lower,
        choices=("auto", "header", "receive"),
        default="auto",
        help="the poses' times (default: header stamps, fixed where they are wrong)",
    )
    add(
        "--anchor",
        type=str.lower,
        choices=("auto", "always", "never"),
        default="auto",
        help="move first poses to the scenario's (default: if odometry starts at zero)",
    )
    add(
        "--up",
        type=str.lower,
        choices=("auto", "z", "y"),
        default="auto",
        help="the axis that points up (default: z, unless motion capture shows that it is y)",
    )
    add_output_options(parser)
    parser.set_defaults(handler=_analyze)


def _analyze(args: argparse.Namespace) -> int:
    from line_march.analysis.bags import analyze_bag
    from line_march.analysis.bags.reading.locating import locate

    if not args.bag:
        raise InputError("BAG is empty; name a rosbag2 folder, or a .db3, .mcap or .bag file")
    bag = locate(Path(os.path.expanduser(args.bag)))
    scenario = None if args.scenario is None else load_scenario(args.scenario)
    title = _title(bag.absolute())
    output = open_output(args, title, source=bag)
    if bag.is_dir() and output.path.resolve().is_relative_to(bag.resolve()):
        raise InputError(
            f"{output.path}: this is inside the bag, which is never changed; "
            "name another folder with --out"
        )
    with output as folder:
        run = analyze_bag(
            bag,
            scenario,
            poses=args.pose,
            start=args.start,
            end=args.end,
            clock=args.clock,
            anchor=args.anchor,
            up=args.up,
            max_frames=_MOST_FRAMES,
        )
        save_run(run, folder, args, title)
    _print_robots(run, title)
    status = conclude(run, folder)
    # A guessed radius is nobody's safety distance.
    return ExitStatus.DONE if "safety_radius" in run.estimated else status


def _title(bag: Path) -> str:
    """Name the analysis after the bag, or after the run whose folder holds it."""
    bag = Path(os.path.normpath(bag))
    name = bag.name if bag.is_dir() else bag.name.removesuffix(".zstd").rsplit(".", 1)[0]
    return bag.parent.name if name == "bag" and bag.parent.name else name


def _print_robots(run: Run, title: str) -> None:
    from line_march.analysis.bags.listing import some
    from line_march.analysis.bags.messages import FRAMES_TOPIC
    from line_march.analysis.measures.recorded_run import sources_of

    robots, sources = run.summary.robots, sources_of(run)
    print(f"{title}: {len(robots)} robot{'s' * (len(robots) != 1)}, {run.summary.duration:.3f} s")
    # Who became which robot is a guess that the user must be able to check, however long the list.
    if not sources and len(robots) > _MOST_ROBOTS_LISTED:
        return
    room = room_beside(_FIGURES_WIDTH, columns=4)
    name_width = min(max(len("Robot"), *map(len, robots)), room // 2)
    rows = [
        (
            textwrap.fill(some([name]), name_width),
            textwrap.fill(
                some([sources.get(name, "-") if sources else FRAMES_TOPIC]), room - name_width
            ),
            f"{robot.samples:,}",
            f"{robot.path_length:.3f} m",
        )
        for name, robot in robots.items()
    ]
    print_table(("Robot", "From", "Samples", "Path"), rows)
