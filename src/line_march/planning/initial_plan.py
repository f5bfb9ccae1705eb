"""The first plan of a scenario, and the refusal of one whose goal cannot be reached."""

from __future__ import annotations

from functools import lru_cache
from typing import NoReturn

import numpy as np
from scipy import ndimage

from line_march.errors import ScenarioError
from line_march.geometry.distance_field import DistanceField, Points, arc_lengths
from line_march.geometry.route import Route, straight_march
from line_march.planning.fleet_plan import FleetPlan, FleetSnapshot
from line_march.planning.replanner import replan
from line_march.planning.search import Search, ways_to
from line_march.planning.smoothing import smooth
from line_march.scenario import Scenario
from line_march.scenario.checks import require_starts

_GAP_HALVINGS = 8


@lru_cache(maxsize=2)
def initial_plan(scenario: Scenario) -> FleetPlan:
    """Plan a scenario's route from its start poses, or raise a `ScenarioError`."""
    count, waypoints = len(scenario.robots), scenario.march.route or ()
    require_starts(scenario, "planning the route beforehand")
    starts = np.array(scenario.starts)[:, :2].copy()
    field = DistanceField(scenario, [*starts, *waypoints])
    for label, room in enumerate(field.room(waypoints), 1):
        if room < field.clearances.least:
            raise ScenarioError(
                f"march.route[{label}]: this waypoint is {max(room, 0.0):.2f} m from a wall or an "
                f"obstacle; move it at least {field.clearances.least:.2f} m away"
            )
    if scenario.march.loop:
        _check_loop(scenario, field)
    plan = replan(scenario, None, FleetSnapshot(0.0, starts, (True,) * count, (0.0,) * count, None))
    if plan.stranded:
        robot = plan.stranded[0]
        if ways_to(field, waypoints[0], starts[robot : robot + 1])[0] is None:
            _refuse(field, starts[robot], f"'{scenario.names[robot]}'", waypoints, 0)
        raise ScenarioError(
            f"march.route[{len(waypoints)}]: the way to this goal has no room for a line of "
            f"{(count - 1) * scenario.march.spacing:g} m; move the goal, or narrow march.spacing"
        )
    if len(plan.stations) < len(plan.waypoints):
        _way_on(scenario, field, plan)
    return plan


def _check_loop(scenario: Scenario, field: DistanceField) -> None:
    """Refuse a loop that cannot be closed, or on which the head would meet the tail."""
    waypoints, spacing = scenario.march.route or (), scenario.march.spacing
    lap = 0.0
    for index, waypoint in enumerate(waypoints):
        last = np.array(waypoints[index - 1])
        (way,) = ways_to(field, waypoint, last[None])
        if way is None:
            _refuse(field, last, "the waypoint before", waypoints, index)
        lap += arc_lengths(smooth(field, [way])[0])[-1]
    # To and fro, the whole line has to fit between the two ends.
    lap /= 2.0 if len(set(waypoints)) == 2 else 1.0
    line = (len(scenario.robots) - 1) * spacing
    if lap < line + 2.0 * spacing:
        raise ScenarioError(
            f"march.loop: the way through the waypoints is {lap:.1f} m long, and a line of "
            f"{line:g} m needs {line + 2.0 * spacing:g} m; move them further apart"
        )


def first_route(scenario: Scenario) -> Route:
    """Give the whole way as it is planned at the start, or raise a `ScenarioError`."""
    if scenario.march.route is None:
        return straight_march(scenario)
    plan = initial_plan(scenario)
    field = DistanceField(scenario, [*plan.route.points, *scenario.march.route])
    pieces = [plan.route.points, *_way_on(scenario, field, plan)]
    return Route.through(np.vstack(pieces), plan.route.start)


def _way_on(scenario: Scenario, field: DistanceField, plan: FleetPlan) -> list[Points]:
    """Give the ways between the waypoints that the first route does not lead through."""
    waypoints, pieces = scenario.march.route or (), []
    last = plan.route.points[-1]
    for waypoint in plan.waypoints[len(plan.stations) :]:
        (rough,) = ways_to(field, waypoint, last[None])
        if rough is None:
            _refuse(field, last, "the waypoint before", waypoints, waypoints.index(waypoint))
        pieces += smooth(field, [rough])
        last = np.array(waypoint)
    return pieces


def _refuse(
    field: DistanceField,
    start: Points,
    who: str,
    waypoints: tuple[tuple[float, float], ...],
    index: int,
) -> NoReturn:
    cause = why_shut(field, start, np.array(waypoints[index]))
    raise ScenarioError(
        f"march.route[{index + 1}]: this waypoint cannot be reached from {who}: {cause}; "
        "move it, or open a way"
    )


def why_shut(field: DistanceField, start: Points, goal: Points) -> str:
    """Say why there is no way between two points."""
    gap = _narrowest_gap(field, start, goal)
    needed = 2.0 * field.clearances.least + 1.5 * field.clearances.detail
    if gap > 0.0:
        return f"the best way has a gap of about {gap:.2f} m, and these robots need {needed:.2f} m"
    return "walls shut it off altogether"


def _narrowest_gap(field: DistanceField, start: Points, goal: Points) -> float:
    """Give the width of the tightest place on the way that has the most room."""
    corners = []
    for point in (start, goal):
        # How near to a wall a robot starts says nothing of the gaps on its way.
        search = Search(field, point, field.clearances.comfort)
        node = search.enter(point)
        spot = point if node is None else search.points_of(node)
        corners.append(tuple(np.round(field.to_grid(spot)).astype(int)[::-1]))
    passable, shut = 0.0, field.clearances.least + field.clearances.detail
    for _ in range(_GAP_HALVINGS):
        room = 0.5 * (passable + shut)
        regions, _ = ndimage.label(field.walls.distance >= room, np.ones((3, 3)))
        if regions[corners[0]] == regions[corners[1]] != 0:
            passable = room
        else:
            shut = room
    return 2.0 * passable
