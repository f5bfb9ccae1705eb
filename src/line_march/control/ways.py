"""A plan in the form that the control functions follow."""

from __future__ import annotations

import numpy as np

from line_march.control.params import ControlParams
from line_march.control.speed_profile import SpeedProfile
from line_march.control.state import Body, Mission, Way
from line_march.planning.fleet_plan import FleetPlan


def adopt(
    plan: FleetPlan, mission: Mission, params: ControlParams, bodies: list[Body], time: float
) -> tuple[Mission, list[int]]:
    """Give the mission that follows a plan, and the order in which its robots drive.

    Those that drive along the route lead one another from the head down. Those that come to
    their places from beyond the goal do so from the tail up.
    """
    ways = [Way(is_planned_round=not works) for works in plan.working]
    tables, rows = [plan.route.segments], len(plan.route.segments)
    profile = SpeedProfile(params, mission.walls, plan.route, plan.is_driven)
    speeds = [np.full(rows, np.inf)]
    forwards: list[int] = []
    backwards: list[int] = []
    for rank, (robot, _, _) in enumerate(plan.line):
        route, is_against = plan.way(rank, params.spacing)
        (backwards if is_against else forwards).append(robot)
        segment = 0
        if time > plan.time:
            # The plan took a while to make, or to get here.
            expected = route.start + (time - plan.time) * mission.march.speed
            segment = int(route.nearest_segments((bodies[robot].x, bodies[robot].y), expected)[0])
        first, rows = rows, rows + len(route.segments)
        ways[robot] = Way(first, rows, segment, route.end, route.end - route.start)
        tables.append(route.segments)
        speeds.append(profile.to_ask(route, leads=forwards == [robot]))
    order = forwards + backwards[::-1]
    for robot in forwards[:1] + backwards[-1:]:
        ways[robot].leads = True
    march = mission.march
    march.has_ways, march.parks, march.planned_at = not plan.route.is_straight, plan.parks, time
    march.renews, march.renew_within = plan.renews, plan.renew_within
    order += sorted(set(range(len(ways))) - set(order))
    table, way_speeds = np.vstack(tables), np.concatenate(speeds)
    return mission._replace(ways=ways, way_table=table, way_speeds=way_speeds), order
