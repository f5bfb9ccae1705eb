"""The first plan of a scenario, and the refusal of one whose goal cannot be reached."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, NoReturn

import numpy as np

from line_march.errors import HeadingError, ScenarioError
from line_march.geometry.distance_field import DistanceField, Points, arc_lengths
from line_march.geometry.route import Route, straight_march
from line_march.planning.blockage import lack_of_room, named_discs, spell_spot, why_shut
from line_march.planning.fleet_plan import FleetPlan, FleetSnapshot
from line_march.planning.replanner import replan
from line_march.planning.route_builder import tight_crossing
from line_march.planning.search import ways_to
from line_march.planning.smoothing import smooth
from line_march.planning.waypoints import route_waypoints
from line_march.scenario import Scenario
from line_march.scenario.checks import require_starts
from line_march.vectors import Pair


class TripEstimate(NamedTuple):
    """The way to the goal, or one lap of a loop, if nothing gets in the way."""

    length: float
    time: float


@lru_cache(maxsize=2)
def initial_plan(scenario: Scenario) -> FleetPlan:
    """Plan a scenario's route from its start poses, or raise a `ScenarioError`."""
    count, given = len(scenario.robots), scenario.march.route or ()
    require_starts(scenario, "planning the route beforehand")
    starts, field = np.array(scenario.starts)[:, :2].copy(), _field(scenario)
    headings, waypoints = tuple(each[2] for each in scenario.starts), route_waypoints(scenario)
    for index, waypoint in waypoints.items():
        # Cleaning moves a waypoint a little, and is no reason to refuse it.
        if field.room([waypoint, given[index]]).max() < field.clearances.least:
            raise ScenarioError(
                f"march.route[{index + 1}]: this waypoint is "
                f"{lack_of_room(field, named_discs(scenario), given[index])}; move it at least "
                f"{field.clearances.least:.2f} m away",
                given[index],
            )
    if scenario.march.loop:
        _check_loop(scenario, field)
    try:
        plan = replan(scenario, None, _at_rest(starts)._replace(headings=headings))
    except HeadingError as error:
        raise ScenarioError(f"march.heading: {error}; change it, or the goal", given[-1]) from None
    if plan.stranded:
        robot, (index, first) = plan.stranded[0], next(iter(waypoints.items()))
        if ways_to(field, first, starts[robot : robot + 1])[0] is None:
            _refuse(scenario, field, starts[robot], f"'{scenario.names[robot]}'", index)
        raise ScenarioError(
            f"march.route[{len(given)}]: the way to this goal has no room for a line of "
            f"{(count - 1) * scenario.march.spacing:g} m; move the goal, or narrow march.spacing",
            given[-1],
        )
    if len(plan.stations) < len(plan.waypoints):
        _way_on(scenario, field, plan)
    return plan


def first_route(scenario: Scenario) -> Route:
    """Give the whole way as it is planned at the start, or raise a `ScenarioError`."""
    if scenario.march.route is None:
        return straight_march(scenario)
    plan = initial_plan(scenario)
    pieces = [plan.route.points, *_way_on(scenario, _field(scenario), plan)]
    return Route.through(np.vstack(pieces), plan.route.start)


def estimate_trip(scenario: Scenario) -> TripEstimate:
    """Measure a scenario's route. The head's progress runs on from one plan to the next."""
    plan, march = initial_plan(scenario), scenario.march
    waits = sum((march.waits or ())[: None if march.loop else -1])
    if march.loop:
        lap = float(arc_lengths(_lap(scenario, _field(scenario)))[-1])
        return TripEstimate(lap, lap / march.speed + waits)
    gathering = plan.longest_way(march.spacing) / scenario.common_limits.top_speed
    start = 0.0 if len(plan.line[0].points) else plan.line[0].join
    # Where the route doubles back the tail takes over, which saves the length of the line.
    for _ in plan.waypoints:
        if plan.parks:
            break
        places = np.empty((len(scenario.robots), 2))
        for rank, approach in enumerate(plan.line):
            progress = max(plan.place(rank, march.spacing), plan.route.start)
            places[approach.robot] = plan.route.point_at(progress)
        following = replan(scenario, plan, _at_rest(places))
        if following.stranded:
            break
        plan = following
    length = (plan.route if plan.parks else first_route(scenario)).end - start
    return TripEstimate(length, max(length / march.speed, gathering) + waits)


def _field(scenario: Scenario) -> DistanceField:
    starts = [start[:2] for start in scenario.starts]
    return DistanceField(scenario, [*starts, *(scenario.march.route or ())])


def _at_rest(positions: Points) -> FleetSnapshot:
    return FleetSnapshot(0.0, positions, (True,) * len(positions), (0.0,) * len(positions), None)


def _check_loop(scenario: Scenario, field: DistanceField) -> None:
    """Refuse a loop that cannot be closed, or on which the head would meet the tail."""
    waypoints, spacing = list(route_waypoints(scenario).values()), scenario.march.spacing
    # To and fro, the whole line has to fit between the two ends.
    way = _lap(scenario, field)
    lap = arc_lengths(way)[-1] / (2.0 if len(set(waypoints)) == 2 else 1.0)
    line = (len(scenario.robots) - 1) * spacing
    if lap < line + 2.0 * spacing:
        raise ScenarioError(
            f"march.loop: the way through the waypoints is {lap:.1f} m long, and a line of "
            f"{line:g} m needs {line + 2.0 * spacing:g} m; move them further apart",
            waypoints[0],
        )
    if crossing := tight_crossing(field.clearances, way, line):
        (x, y), between = crossing
        raise ScenarioError(
            f"march.loop: the way crosses itself at {spell_spot((x, y))} after {between:.1f} m, "
            f"so the head of a line of {line:g} m would run into its tail; widen the loop, or "
            "shorten the line",
            (x, y),
        )


def _lap(scenario: Scenario, field: DistanceField) -> Points:
    waypoints = list(route_waypoints(scenario).values())
    ways = _ways_through(scenario, field, np.array(waypoints[-1]), waypoints)
    return np.vstack([ways[0], *(way[1:] for way in ways[1:])])


def _way_on(scenario: Scenario, field: DistanceField, plan: FleetPlan) -> list[Points]:
    """Give the ways between the waypoints that the first route does not lead through."""
    ahead = plan.waypoints[len(plan.stations) :]
    return _ways_through(scenario, field, plan.route.points[-1], ahead)


def _ways_through(
    scenario: Scenario, field: DistanceField, last: Points, waypoints: Sequence[Pair]
) -> list[Points]:
    ways = []
    for waypoint in waypoints:
        (rough,) = ways_to(field, waypoint, last[None])
        if rough is None:
            given = route_waypoints(scenario)
            index = next((i for i, each in given.items() if each == waypoint), max(given))
            _refuse(scenario, field, last, "the waypoint before", index)
        ways += smooth(field, [rough])
        last = np.array(waypoint)
    return ways


def _refuse(
    scenario: Scenario, field: DistanceField, start: Points, who: str, index: int
) -> NoReturn:
    goal = np.array(route_waypoints(scenario)[index])
    cause, fix, spot = why_shut(scenario, field, named_discs(scenario), start, goal)
    raise ScenarioError(
        f"march.route[{index + 1}]: this waypoint cannot be reached from {who}: {cause}; {fix}",
        spot,
    )
