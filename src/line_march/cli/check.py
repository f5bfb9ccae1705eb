"""`line-march check`: validate a scenario without running it."""

from __future__ import annotations

import argparse
import os
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from line_march.cli.common import (
    ExitStatus,
    add_policy_option,
    add_scenario_argument,
    describe,
    load_and_warn,
    title_of,
)
from line_march.errors import InputError
from line_march.scenario import Scenario, dump_scenario

if TYPE_CHECKING:
    from line_march.geometry.route import Route


def add_parser(subparsers: Any) -> None:
    """Register the command."""
    about = "validate a scenario without running it"
    parser = subparsers.add_parser("check", help=about, description=about)
    add_scenario_argument(parser)
    add_policy_option(parser)
    parser.add_argument(
        "--print",
        action="store_true",
        help="print the scenario with every default filled in, as a start for your own",
    )
    parser.add_argument(
        "--picture",
        metavar="FILE",
        help="draw the map, the starts and the planned way into a .png or .pdf file",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace that FILE")
    parser.set_defaults(handler=_check)


def _check(args: argparse.Namespace) -> int:
    picture = None if args.picture is None else _picture_path(args.picture, args.overwrite)
    scenario = load_and_warn(args.scenario, args.policy)
    try:
        route = _planned_way(scenario, picture is not None)
    except InputError as error:
        # The picture helps most when there is no way.
        _draw(scenario, None, args.scenario, picture)
        raise InputError(f"{args.scenario}: {error}") from None
    _draw(scenario, route, args.scenario, picture)
    if args.print:
        print(dump_scenario(scenario), end="")
    else:
        print(f"{args.scenario} is valid: {describe(scenario)}, policy {scenario.policy}")
    return ExitStatus.DONE


def _picture_path(name: str, overwrite: bool) -> Path:
    path = Path(os.path.expanduser(name))
    if path.suffix.lower() not in (".png", ".pdf"):
        raise InputError(f"--picture is {name!r}; name a .png or .pdf file")
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path}: this exists already; name another file, or give --overwrite")
    if find_spec("matplotlib") is None:
        raise InputError("--picture needs matplotlib; install line-march with pip")
    return path


def _planned_way(scenario: Scenario, is_drawn: bool) -> Route | None:
    """Plan a route, which refuses a goal that cannot be reached. Some fleets have no way yet."""
    if not scenario.has_starts:
        return None
    if scenario.march.is_led or (scenario.march.is_straight and not is_drawn):
        return None
    from line_march.planning.initial_plan import first_route

    return first_route(scenario)


def _draw(scenario: Scenario, route: Route | None, source: str, path: Path | None) -> None:
    if path is None:
        return
    from line_march.analysis.output.folder import write_atomically
    from line_march.analysis.report.plan_picture import plan_picture

    picture = plan_picture(scenario, route, title_of(source), path.suffix[1:].lower())
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, picture)
    except OSError as error:
        raise InputError(
            f"{path}: cannot write here: {error.strerror}; name another file"
        ) from None
    # Standard output may be going into a scenario file.
    print(f"Picture: {path.absolute()}", file=sys.stderr)
