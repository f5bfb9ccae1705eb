"""`line-march fleet`: watch, start and stop a fleet that runs on ROS 2, and make its keys."""

from __future__ import annotations

import argparse
import os
import sys
from typing import Any, NoReturn

from line_march.cli.ros import missing_ros_packages
from line_march.errors import InputError


def add_parser(subparsers: Any) -> None:
    """Register the command."""
    about = "watch, start and stop a fleet of robots, and make its keys"
    parser = subparsers.add_parser("fleet", help=about, description=about)
    actions = parser.add_subparsers(metavar="ACTION", dest="action", required=True)
    for name, about in (
        ("status", "show each robot's condition, pose age, link and battery"),
        ("start", "begin the run if all robots are ready, or lift a stop"),
        ("stop", "stop every robot until the next start"),
    ):
        action = actions.add_parser(name, help=about, description=about)
        add_timeout_option(action)
        if name == "status":
            action.add_argument("--once", action="store_true", help="print one table and end")
        action.set_defaults(handler=_talk)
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
