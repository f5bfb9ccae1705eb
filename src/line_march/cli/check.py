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
    naming,
    refuse_lost_people,
    title_of,
    warn,
)
from line_march.errors import InputError, MapAsScenarioError, ScenarioError
from line_march.scenario import MissionKind, Scenario, dump_scenario
from line_march.scenario.files import load_refused
from line_march.scenario.maps import FloorMap, read_map

if TYPE_CHECKING:
    from line_march.geometry.route import Route

# What a trip is allowed beyond its ideal time.
_SPARE_SHARE, _FORMING_TIME = 1.1, 20.0


def add_parser(subparsers: Any) -> None:
    """Register the command."""
    about = "validate a scenario without running it, or a map"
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
    source = args.scenario
    picture = None if args.picture is None else _picture_path(args.picture, args.overwrite)
    try:
        scenario = load_and_warn(source, args.policy)
        with naming(source, ScenarioError):
            route = _planned_way(scenario, picture is not None)
    except ScenarioError as error:
        if isinstance(error, MapAsScenarioError) and not (args.print or args.policy):
            return _check_map(source, picture)
        # The picture helps most when something is wrong.
        if picture and (refused := load_refused(source)):
            _draw(refused, source, picture, spot=error.spot)
        raise
    _draw(scenario, source, picture, route)
    if args.print:
        print(dump_scenario(scenario), end="")
    else:
        print(f"{source} is valid: {describe(scenario)}, policy {scenario.policy}")
    _tell_trip(scenario, source, is_quiet=args.print)
    return ExitStatus.DONE


def _check_map(source: str, picture: Path | None) -> int:
    floor_map = read_map(source)
    for note in floor_map.notes:
        warn(note)
    _draw(floor_map, source, picture)
    print(f"{source} is a valid map: it {floor_map.describe_extent()}")
    return ExitStatus.DONE


def _tell_trip(scenario: Scenario, source: str, is_quiet: bool) -> None:
    """Give the length and the time of a way that has an end, and warn if the run is too short."""
    march = scenario.march
    # On a map, a straight march may end sooner, at a wall.
    if march.distance is not None and scenario.map is None:
        length, time = march.distance, march.distance / march.speed
    elif march.kind is MissionKind.ROUTE and scenario.has_starts:
        from line_march.planning.initial_plan import estimate_trip

        length, time = estimate_trip(scenario)
    else:
        return
    if not is_quiet:
        what = "A lap" if march.loop else "The way"
        print(f"{what} is {length:.1f} m long, and takes about {time:.0f} s")
    if time > scenario.duration and not march.loop:
        ample = _SPARE_SHARE * time + _FORMING_TIME
        warn(
            f"{source}: duration: the trip cannot finish in {scenario.duration:g} s, as its "
            f"{length:.1f} m take about {time:.0f} s; give it {ample:.0f} s"
        )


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
    refuse_lost_people(scenario)
    if not scenario.has_starts:
        return None
    if scenario.march.is_led or (scenario.march.is_straight and not is_drawn):
        return None
    from line_march.planning.initial_plan import first_route

    return first_route(scenario)


def _draw(
    subject: Scenario | FloorMap,
    source: str,
    path: Path | None,
    route: Route | None = None,
    spot: tuple[float, float] | None = None,
) -> None:
    if path is None:
        return
    from line_march.analysis.output.folder import write_atomically
    from line_march.analysis.report.plan_picture import plan_picture

    picture = plan_picture(subject, route, spot, title_of(source), path.suffix[1:].lower())
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, picture)
    except OSError as error:
        raise InputError(
            f"{path}: cannot write here: {error.strerror}; name another file"
        ) from None
    # Standard output may be going into a scenario file.
    print(f"Picture: {path.absolute()}", file=sys.stderr)
