"""What planning hands to control: the route, and each robot's own way to its place on it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from line_march.geometry.obstacles import Disc, ObstacleKind, SensedObstacle
from line_march.geometry.planar import Floats
from line_march.geometry.route import START, Leg, Route, X, Y
from line_march.scenario import Scenario
from line_march.vectors import Pair

_BACKING_SPACINGS = 0.15
"""A robot that is less than this beyond its place reverses to it, and needs no way back."""
_DRIFT = 0.05
"""Metres by which a still obstacle may be off its place in the scenario, unnoticed."""


class FleetSnapshot(NamedTuple):
    """The fleet at the moment that a new plan is asked for."""

    time: float
    positions: Floats
    working: tuple[bool, ...]
    left: tuple[float, ...]
    """How far each robot still had to go on its last way."""
    march: Route | None
    """The straight march that is ordered, if the fleet has no waypoints."""
    headings: tuple[float, ...] = ()
    by_hand: bool = False
    """Whether teleop wants to drive the head."""
    seen: tuple[Disc, ...] = ()
    """What only the lidars know to stand there."""
    obstacles: tuple[SensedObstacle, ...] = ()
    """The scenario's, as they were last heard."""
    minds_doors: bool = False
    """Whether people are about, for whom the line is not to park in a door."""


class Approach(NamedTuple):
    """How one robot gets to its place."""

    robot: int
    points: Floats
    """The points from the robot to the route; none if it is on the route."""
    join: float
    """The progress at which it comes onto the route."""


@dataclass(frozen=True, eq=False)
class FleetPlan:
    """The plan in force. Under a straight march that needs no detour, it has no line."""

    time: float
    route: Route
    working: tuple[bool, ...]
    """Who worked when it was planned. The others were planned round."""
    line: tuple[Approach, ...] = ()
    """The robots that have a way, in the order of their places, head first."""
    waypoints: tuple[Pair, ...] = ()
    """Those that are still ahead, the next one first."""
    stations: tuple[float, ...] = ()
    """The progress at each of the waypoints that the route already leads through."""
    renews: bool = False
    renew_within: float = 0.0
    """Whether more is planned as the head nears the route's end, and how near that is."""
    goal_id: int = 0
    """0 is the scenario's own. Each goal, path or take-over by hand counts one on."""
    is_driven: bool = False
    """Whether the route is the track of the line's head, which teleop or an outsider drives."""

    def replaces(self, other: FleetPlan | None) -> bool:
        """Tell whether this holds rather than another. An old goal's last plan may come late."""
        return other is None or (self.goal_id, self.time) > (other.goal_id, other.time)

    @property
    def parks(self) -> bool:
        """Whether the line is to stay at the route's end."""
        return not (self.renews or self.is_driven)

    @property
    def stranded(self) -> tuple[int, ...]:
        """The working robots that have no way, and wait."""
        if self.route.is_straight:
            return ()
        lined = {approach.robot for approach in self.line}
        return tuple(r for r, works in enumerate(self.working) if works and r not in lined)

    def leg(self, time: float, speed: float) -> Leg:
        """Say what it orders. A fleet that has no way at all is to stand."""
        if self.is_driven:
            return Leg(time, replace(self.route, end=math.inf), 0.0, is_driven=True)
        goal = self.waypoints[-1] if self.goal_id and self.waypoints else None
        return Leg(time, self.route, speed if self.line or self.route.is_straight else 0.0, goal)

    def place(self, rank: int, spacing: float) -> float:
        """Give the progress at which the robot of that rank halts."""
        return self.route.end - rank * spacing

    def progress(self, snapshot: FleetSnapshot, spacing: float) -> Floats:
        """Give where on the route each robot is, by what it has left to go; NaN without a way."""
        progress = np.full(len(self.working), np.nan)
        for rank, (robot, _, join) in enumerate(self.line):
            place, left = self.place(rank, spacing), snapshot.left[robot]
            progress[robot] = place + left if self.parks and place < join else place - left
        return progress

    def longest_way(self, spacing: float) -> float:
        """Give how far the robot has to drive that is furthest from its place."""
        ways = (self.way(rank, spacing)[0] for rank in range(len(self.line)))
        return max(way.end - way.start for way in ways)

    def way(self, rank: int, spacing: float) -> tuple[Route, bool]:
        """Give a robot's own way to its place, and whether that runs against the route."""
        _, approach, join = self.line[rank]
        route, place = self.route, self.place(rank, spacing)
        starts = route.segments[:, START]
        backing = 0.0 if len(approach) else _BACKING_SPACINGS * spacing
        if self.parks and place < join - backing:
            between = route.segments[(starts > place) & (starts < join)][::-1, [X, Y]]
            points = [approach, route.point_at(join), between, route.point_at(place)]
            return Route.through(np.vstack(points)), True
        if len(approach) == 0:
            return Route(route.segments[route.segment_at(join - backing) :], place), False
        beyond = route.segments[starts > join][:, [X, Y]]
        points = [approach, route.point_at(join), beyond, route.point_at(route.end)]
        way = Route.through(np.vstack(points))
        return Route(way.segments, way.end - rank * spacing), False


def waiting(snapshot: FleetSnapshot, old: FleetPlan | None = None) -> FleetPlan:
    """Give the plan in which no robot has a way."""
    route = Route.through(snapshot.positions[:1]) if old is None else old.route
    return FleetPlan(snapshot.time, route, snapshot.working)


def blocking_discs(
    scenario: Scenario, snapshot: FleetSnapshot, old: FleetPlan | None = None
) -> list[Disc]:
    """Give what stands where the scenario has nothing. With `old`, skip robots failed by then."""
    drifted = [
        (now.x, now.y, now.radius)
        for now in snapshot.obstacles
        if now.kind is ObstacleKind.STILL
        and now.id < len(scenario.obstacles)
        and math.dist((now.x, now.y), scenario.obstacles[now.id].position) > _DRIFT
    ]
    failed = [
        (x, y, scenario.robots[robot].safety_radius)
        for robot, (x, y) in enumerate(snapshot.positions.tolist())
        if not snapshot.working[robot] and (old is None or old.working[robot])
    ]
    return [*snapshot.seen, *drifted, *failed]
