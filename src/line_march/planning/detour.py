"""Where a straight march that is held up by things that stand can go on from."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from line_march.geometry.distance_field import (
    Clearances,
    Disc,
    DistanceField,
    Points,
    standing_discs,
)
from line_march.geometry.route import Route
from line_march.geometry.walls import Ray, free_run, walls_of
from line_march.planning.fleet_plan import FleetSnapshot
from line_march.planning.route_builder import PlannedRoute
from line_march.scenario import Scenario
from line_march.vectors import Pair

_SIGHT_SPACINGS = 3.0
"""How far beyond the head a robot's way must be clear for the march to go on straight."""
_FARTHEST_SPACINGS = 100.0


def detour_waypoints(
    scenario: Scenario, snapshot: FleetSnapshot, failed: Sequence[Disc]
) -> tuple[Pair, ...]:
    """Give the ends of a clear part of the march that holds the line; none if no detour is due."""
    march, clearances = snapshot.march, Clearances.of(scenario)
    discs = np.reshape(standing_discs(scenario, failed), (-1, 3))
    robots = snapshot.positions[list(snapshot.working)]
    if march is None or len(discs) == 0 or len(robots) == 0:
        return ()
    if _meets_a_moving_obstacle(scenario, snapshot.time, robots):
        return ()
    progress, offset, directions = march.locate(robots)
    at, beside, _ = march.locate(discs[:, :2])
    width, sight = discs[:, 2] + clearances.least, _SIGHT_SPACINGS * clearances.spacing
    is_ahead = (at > progress[:, None]) & (at - width < progress.max() + sight)
    if not (is_ahead & (np.abs(beside - offset[:, None]) < width)).any():
        return ()

    middle, clear = float(np.median(offset)), len(robots) * clearances.spacing + sight
    goal = progress.max() + clear
    in_lane = np.abs(beside - middle) < width
    for near, far in sorted(zip((at - width)[in_lane], (at + width)[in_lane])):
        if near < goal:
            goal = max(goal, far + clear)
    ahead: Points = directions[0]
    head = robots[progress.argmax()]
    farthest = _FARTHEST_SPACINGS * clearances.spacing + clear
    run = free_run(
        walls_of(scenario.map),
        Ray(head[0], head[1], (ahead[0], ahead[1]), 0.0),
        clearances.least,
        farthest,
    )
    goal = min(goal, march.end, progress.max() + run - clearances.radius)
    if goal < progress.max() + clearances.spacing:
        # The head has halted, and the others still have to get to it.
        goal, middle = progress.max(), offset[progress.argmax()]
    along = [at for at in (goal - clear + sight, goal) if at == goal or at > progress.max() + sight]
    points = march.point_at(along) + middle * ahead[::-1] * (-1.0, 1.0)
    return tuple((x, y) for x, y in points.tolist())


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


def _meets_a_moving_obstacle(scenario: Scenario, time: float, robots: Points) -> bool:
    """That may be what holds a robot up, and a line that dodges gets past it sooner."""
    for obstacle in scenario.obstacles:
        if any(obstacle.velocity):
            centre = np.add(obstacle.position, np.multiply(obstacle.velocity, time))
            nearest = np.linalg.norm(robots - centre, axis=1).min() - obstacle.radius
            if nearest < _SIGHT_SPACINGS * scenario.march.spacing:
                return True
    return False
