"""`line-march fleet`: watch, start, stop and lead a fleet that runs on ROS 2, and make its keys."""

from __future__ import annotations

import argparse
import json
import os
import sys
from typing import Any, NoReturn

from line_march.cli.ros import missing_ros_packages
from line_march.errors import InputError
from line_march.scenario.kinds import Name
from line_march.scenario.problem import Problem
from line_march.scenario.world_keys import HEADING, POINT


def add_parser(subparsers: Any) -> None:
    """Register the command."""
    about = "watch, start, stop and lead a fleet of robots, and make its keys"
    parser = subparsers.add_parser("fleet", help=about, description=about)
    actions = parser.add_subparsers(metavar="ACTION", dest="action", required=True)
    for name, about in (
        ("status", "show each robot's condition, pose age, link and battery"),
        ("start", "begin the run if all robots are ready, or lift a stop"),
        ("stop", "stop every robot until the next start"),
        ("cancel", "halt the line in formation, and drop its goal"),
    ):
        action = actions.add_parser(name, help=about, description=about)
        add_timeout_option(action)
        if name == "status":
            action.add_argument("--once", action="store_true", help="print one table and end")
        action.set_defaults(handler=_talk)
    about = "lead the line to a point or a named place, and wait until it is there"
    goto = actions.add_parser("goto", help=about, description=about)
    goto.add_argument("x", metavar="X|PLACE", help="metres, or one of the scenario's places")
    goto.add_argument("y", metavar="Y", nargs="?", help="metres")
    goto.add_argument(
        "--heading", metavar="RADIANS", help="the direction that the line parks along"
    )
    about = "fail after so long without progress (the launch's own, which is 60)"
    goto.add_argument("--patience", metavar="SECONDS", type=_seconds, help=about)
    add_timeout_option(goto)
    goto.set_defaults(handler=_goto)
    about = "make SROS 2 keys and permissions for a base station and these robots"
    keys = actions.add_parser("keys", help=about, description=about)
    keys.add_argument("folder", metavar="FOLDER", help="the keystore; an existing one is added to")
    keys.add_argument("robots", metavar="ROBOT", nargs="+", help="the name of every robot")
    keys.add_argument("--rehearsal", action="store_true", help="also make a key for sim_node")
    keys.set_defaults(handler=_make_keys)


def add_timeout_option(parser: argparse.ArgumentParser) -> None:
    """Add --timeout."""
    about = "how long to look for the fleet (10)"
    parser.add_argument("--timeout", metavar="SECONDS", type=_seconds, default=10.0, help=about)


def _seconds(text: str) -> float:
    if not text.replace(".", "", 1).isdecimal() or float(text) <= 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above 0")
    return float(text)


def _talk(args: argparse.Namespace) -> NoReturn:
    _become("console", "once" if getattr(args, "once", False) else args.action, str(args.timeout))


def _goto(args: argparse.Namespace) -> NoReturn:
    goal = {"x": args.x, "patience": args.patience}
    try:
        if args.y is None:
            Name().read(args.x)
        else:
            goal["x"], goal["y"] = POINT.read([args.x, args.y])
    except Problem as problem:
        cause = problem.text if args.y else f"{args.x!r} is no place's name"
        raise InputError(f"give X and Y in metres, or the name of a place: {cause}") from None
    try:
        goal["heading"] = None if args.heading is None else HEADING.read(args.heading)
    except Problem as problem:
        raise InputError(f"--heading, in radians: {problem.text}") from None
    _become("goto", str(args.timeout), json.dumps(goal))


def _make_keys(args: argparse.Namespace) -> NoReturn:
    _become("keymaker", os.path.expanduser(args.folder), str(int(args.rehearsal)), *args.robots)


def _become(module: str, *words: str) -> NoReturn:
    """Hand the process over, as this package has no ROS."""
    if missing := missing_ros_packages():
        raise InputError(
            f"this command needs ROS 2 and the built workspace, but Python finds no {missing}; "
            "source the workspace's install/setup.bash"
        )
    os.execv(sys.executable, [sys.executable, "-m", f"line_march_ros.nodes.{module}", *words])
