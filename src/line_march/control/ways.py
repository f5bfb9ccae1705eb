"""A plan in the form that the control functions follow, and back."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from line_march.control.state import Body, Lineup, Mission, Way
from line_march.geometry.obstacles import ObstacleKind, ObstacleSource, SensedObstacle
from line_march.geometry.route import Route
from line_march.planning.fleet_plan import FleetPlan, FleetSnapshot


def adopt(
    plan: FleetPlan, mission: Mission, spacing: float, bodies: list[Body], time: float
) -> tuple[Mission, list[int]]:
    """Give the mission that follows a plan, and the order in which its robots drive.

    Those that drive along the route lead one another from the head down. Those that come to
    their places from beyond the goal do so from the tail up.
    """
    ways = [Way(is_planned_round=not works) for works in plan.working]
    tables, rows = [plan.route.segments], len(plan.route.segments)
    forwards: list[int] = []
    backwards: list[int] = []
    for rank, (robot, _, _) in enumerate(plan.line):
        route, is_against = plan.way(rank, spacing)
        (backwards if is_against else forwards).append(robot)
        segment = 0
        if time > plan.time:
            # The plan took a while to plan, or to get here.
            expected = route.start + (time - plan.time) * mission.march.speed
            segment = int(route.nearest_corners((bodies[robot].x, bodies[robot].y), expected)[0])
        first, rows = rows, rows + len(route.segments)
        ways[robot] = Way(first, rows, segment, route.end, route.end - route.start)
        tables.append(route.segments)
    order = forwards + backwards[::-1]
    for robot in forwards[:1] + backwards[-1:]:
        ways[robot].leads = True
    march = replace(
        mission.march,
        has_ways=not plan.route.is_straight,
        parks=plan.parks,
        renew_within=plan.renew_within,
        planned_at=time,
        is_stale=False,
    )
    order += sorted(set(range(len(ways))) - set(order))
    return mission._replace(march=march, ways=ways, way_table=np.vstack(tables)), order


def reorder(lineup: Lineup, mission: Mission, order: list[int]) -> None:
    """Let the robots drive in a plan's order. A straight march finds its own."""
    if mission.march.has_ways:
        lineup.order[:] = order


def take_snapshot(
    time: float, mission: Mission, bodies: list[Body], march: Route | None
) -> FleetSnapshot:
    """Note all that planning needs to know of the fleet."""
    robots = bodies[: len(mission.ways)]
    return FleetSnapshot(
        time=time,
        positions=np.array([(body.x, body.y) for body in robots]),
        working=tuple(bool(body.working) for body in robots),
        left=tuple(float(way.left) for way in mission.ways),
        march=march,
        headings=tuple(math.atan2(body.sin, body.cos) for body in robots),
        obstacles=tuple(
            SensedObstacle(
                id_, ObstacleSource(o.source), ObstacleKind(o.kind), o.x, o.y, o.vx, o.vy, o.radius
            )
            for id_, o in enumerate(bodies[len(robots) :])
        ),
    )
