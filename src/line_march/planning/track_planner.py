"""Line the fleet up behind a head that teleop or an outsider drives."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from line_march.geometry.distance_field import DistanceField, Points, arc_lengths
from line_march.geometry.route import Route
from line_march.planning.bending import Marched, bend_round
from line_march.planning.fleet_plan import (
    Approach,
    FleetPlan,
    FleetSnapshot,
    blocking_discs,
    waiting,
)
from line_march.planning.head_track import STEP_SPACINGS
from line_march.planning.joining import in_order_of_arrival, join_route
from line_march.planning.route_builder import PlannedRoute, part_of, through_the_file
from line_march.planning.smoothing import resample
from line_march.scenario import Scenario

_ON_ROUTE_SPACINGS = 0.5
"""A head that is further from the old route begins a new track."""


def plan_track(scenario: Scenario, old: FleetPlan | None, snapshot: FleetSnapshot) -> FleetPlan:
    """Give the track behind the head so far, and each other robot's way onto it."""
    goal_id = (0 if old is None else old.goal_id) + snapshot.by_hand
    nobody = replace(waiting(snapshot, old), goal_id=goal_id, is_driven=True)
    head = _head(scenario, old, snapshot)
    if head is None:
        return nobody
    positions, failed = snapshot.positions, blocking_discs(scenario, snapshot)
    field = DistanceField(scenario, positions, failed)
    others = {r: at for r, at in enumerate(positions) if snapshot.working[r] and r != head}
    marched = _marched(old, snapshot, head, scenario.march.spacing)
    if marched is not None:
        marched = bend_round(field, marched, failed, keeps_side=True)
    if marched is None:
        track = _first_track(field, snapshot, head, np.reshape(list(others.values()), (-1, 2)))
        marched = Marched(
            _planned(track, 0.0, field.clearances.spacing), np.full(len(positions), np.nan)
        )
    route = marched.planned.route
    followers = join_route(field, marched.planned, others, marched.progress, math.inf)
    line = (Approach(head, np.empty((0, 2)), route.end), *in_order_of_arrival(route, followers))
    return replace(nobody, route=route, line=line)


def _head(scenario: Scenario, old: FleetPlan | None, snapshot: FleetSnapshot) -> int | None:
    """Choose the lead, the first of the line, or else the robot with the fewest before it."""
    working = [robot for robot, works in enumerate(snapshot.working) if works]
    if scenario.march.lead is not None:
        lead = scenario.names.index(scenario.march.lead)
        return lead if lead in working else None
    for robot, _, _ in () if old is None else old.line:
        if robot in working:
            return robot

    def mates_ahead(robot: int) -> int:
        others = snapshot.positions[working] - snapshot.positions[robot]
        return int(np.count_nonzero(others @ _facing(snapshot, robot) > 0.0))

    return min(working, key=mates_ahead, default=None)


def _marched(
    old: FleetPlan | None, snapshot: FleetSnapshot, head: int, spacing: float
) -> Marched | None:
    """Keep the old route up to the head, if the head is on it."""
    if old is None:
        return None
    route, progress = old.route, np.full(len(snapshot.positions), np.nan)
    for rank, (robot, approach, join) in enumerate(old.line):
        if not snapshot.working[robot] or (old.is_driven and len(approach)):
            continue
        near = join if old.is_driven else old.place(rank, spacing) - snapshot.left[robot]
        progress[robot] = route.locate(snapshot.positions[robot], near)[0][0]
    end, position = float(np.minimum(progress[head], route.end)), snapshot.positions[head]
    if (
        not end > route.start
        or math.dist(route.point_at(end), position) > _ON_ROUTE_SPACINGS * spacing
    ):
        return None
    track = np.vstack([part_of(route, route.start, end)[:-1], position])
    return Marched(_planned(track, route.start, spacing), progress)


def _first_track(
    field: DistanceField, snapshot: FleetSnapshot, head: int, others: Points
) -> Points:
    """Lead up to the head from behind, through the robots that stand in file there."""
    position = snapshot.positions[head]
    step = STEP_SPACINGS * field.clearances.spacing * _facing(snapshot, head)
    file = through_the_file(field, np.array([position, position + step]), others)
    return np.vstack(file or [position - step, position])


def _planned(track: Points, start: float, spacing: float) -> PlannedRoute:
    step = STEP_SPACINGS * spacing
    is_coarse = np.diff(arc_lengths(track)).max() > 2.0 * step
    route = Route.through(resample(track, step) if is_coarse else track, start)
    return PlannedRoute(route, (route.end,), False)


def _facing(snapshot: FleetSnapshot, robot: int) -> Points:
    return np.array([math.cos(snapshot.headings[robot]), math.sin(snapshot.headings[robot])])
