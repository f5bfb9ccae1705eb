"""Where a straight march that is held up by things that stand can go on from."""

from __future__ import annotations

import numpy as np

from line_march.geometry.distance_field import Clearances, DistanceField, Points
from line_march.geometry.obstacles import ObstacleKind, still_discs
from line_march.geometry.route import Route
from line_march.geometry.walls import Ray, free_run, walls_of
from line_march.planning.fleet_plan import FleetSnapshot, blocking_discs
from line_march.planning.route_builder import PlannedRoute
from line_march.scenario import Scenario
from line_march.scenario.allowances import planning_horizon, planning_lead
from line_march.vectors import Pair

_SIGHT_SPACINGS = 3.0
"""How far beyond the head a robot's way must be clear for the march to go on straight."""
_FARTHEST_SPACINGS = 100.0


def detour_waypoints(scenario: Scenario, snapshot: FleetSnapshot) -> tuple[Pair, ...]:
    """Give the ends of a clear part of the march that holds the line; none if no detour is due."""
    march, clearances = snapshot.march, Clearances.of(scenario)
    discs = np.reshape(still_discs(scenario) + blocking_discs(scenario, snapshot), (-1, 3))
    robots = snapshot.positions[list(snapshot.working)]
    if march is None or len(discs) == 0 or len(robots) == 0:
        return ()
    sight = _SIGHT_SPACINGS * clearances.spacing
    if is_near_traffic(scenario, snapshot):
        return ()
    progress, offset, directions = march.locate(robots)
    at, beside, _ = march.locate(discs[:, :2])
    width = discs[:, 2] + clearances.least + clearances.detail
    farthest_thing = progress.max() + planning_horizon(scenario)
    is_ahead = (at > progress[:, None]) & (at - width < farthest_thing)
    if not (is_ahead & (np.abs(beside - offset[:, None]) < width)).any():
        return ()

    middle, clear = float(np.median(offset)), len(snapshot.working) * clearances.spacing + sight
    # The line is to be back in its lane before it asks for the next plan.
    clear += planning_lead(scenario)
    goal = progress.max() + clear
    in_lane = np.abs(beside - middle) < width
    for near, far in sorted(zip((at - width)[in_lane], (at + width)[in_lane])):
        if near < max(goal, farthest_thing):
            goal = max(goal, far + clear)
    ahead: Points = directions[0]
    head = robots[progress.argmax()]
    farthest = _FARTHEST_SPACINGS * clearances.spacing + clear
    run = free_run(
        walls_of(scenario.floor),
        Ray(head[0], head[1], (ahead[0], ahead[1]), 0.0),
        clearances.least,
        farthest,
    )
    goal = min(goal, march.end, progress.max() + run - clearances.radius)
    if goal < progress.max() + clearances.spacing:
        # The head has halted, and the others still have to get to it.
        goal, middle = progress.max(), offset[progress.argmax()]
    is_formed = np.ptp(offset) + np.ptp(progress) < len(robots) * clearances.spacing
    if is_formed and is_near_traffic(
        scenario, snapshot, (goal - progress.max()) / scenario.march.speed
    ):
        return ()
    first = goal - clear + sight
    along = [first, goal] if first > progress.max() + clearances.spacing else [goal]
    points = march.point_at(along) + middle * ahead[::-1] * (-1.0, 1.0)
    return tuple((x, y) for x, y in points.tolist())


def is_near_traffic(scenario: Scenario, snapshot: FleetSnapshot, seconds: float = 0.0) -> bool:
    """Tell whether something that moves is near a robot, or will be as the line marches on.

    Robots that each dodge get past that sooner than a line that keeps to a route.
    """
    assert snapshot.march is not None
    march, robots = scenario.march, snapshot.positions[list(snapshot.working)]
    times = np.linspace(0.0, seconds, 2 + int(2.0 * seconds * march.speed / march.spacing))
    for cart in snapshot.obstacles:
        velocity = (cart.vx, cart.vy) - march.speed * snapshot.march.direction_at(0.0)
        places = np.outer(times, velocity) + np.array([cart.x, cart.y])
        apart = np.linalg.norm(robots[:, None] - places, axis=2).min(initial=np.inf) - cart.radius
        if cart.kind is ObstacleKind.MOVING and apart < _SIGHT_SPACINGS * march.spacing:
            return True
    return False


def straight_lane(
    field: DistanceField, march: Route, waypoints: Points, robots: Points
) -> PlannedRoute | None:
    """Give the lane through a detour's waypoints, if it is free from well behind the head on.

    On a route that began at the head, the tail would be in line only once it had got that far.
    """
    clearances, goal = field.clearances, waypoints[-1]
    stations, _, directions = march.locate(waypoints)
    behind = stations[-1] - march.locate(robots)[0]
    points = goal - np.outer(np.arange(0.0, behind.max(), clearances.detail), directions[0])
    points = points[
        np.logical_and.accumulate(field.room(points) >= clearances.least + clearances.detail)
    ]
    reach = (len(points) - 1) * clearances.detail
    if reach <= max(behind.min(), 0.0) + clearances.spacing:
        return None
    route = Route.through(points[::-1])
    return PlannedRoute(route, tuple((stations - stations[-1] + route.end).tolist()), False)
