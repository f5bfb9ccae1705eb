"""Find a longer way through the last room, so that no robot of the parked line is in its door."""

from __future__ import annotations

import numpy as np

from line_march.geometry.distance_field import DistanceField, Points
from line_march.geometry.doors import are_in_door
from line_march.geometry.walls import walls_of
from line_march.planning.fleet_plan import FleetPlan
from line_march.scenario import Scenario

_STEP, _SPARE_SPACINGS = 0.1, 0.5
_ANGLES = np.radians([90, -90, 60, -60, 120, -120, 30, -30])


def last_door(scenario: Scenario, plan: FleetPlan) -> float | None:
    """Give the progress at which the parked line leaves its last door, if it is in one."""
    if not (plan.parks and plan.line):
        return None
    route, radius = plan.route, max(robot.safety_radius for robot in scenario.robots)
    tail = plan.place(len(plan.line) - 1, scenario.march.spacing)
    progress = np.arange(route.end, tail - 0.5 * _STEP, -_STEP)
    points, directions = route.point_at(progress), route.direction_at(progress)
    in_door = progress[are_in_door(walls_of(scenario.map), points, directions, radius)]
    return float(in_door[0]) if len(in_door) else None


def ways_round_the_room(scenario: Scenario, field: DistanceField, plan: FleetPlan) -> Points:
    """Give open points through which the way from that door to the goal is as long as the line."""
    route, spacing, door = plan.route, scenario.march.spacing, last_door(scenario, plan)
    if door is None or door > route.end - spacing or max(plan.stations[:-1], default=door) > door:
        return np.empty((0, 2))
    # They lie on an ellipse, whose foci are the door and the goal.
    first, last = route.point_at([door, route.end]) @ (1, 1j)
    long, focus = 0.5 * (len(plan.line) - 1 + _SPARE_SPACINGS) * spacing, 0.5 * (last - first)
    rim = long * np.cos(_ANGLES) + 1j * np.sqrt(long**2 - abs(focus) ** 2) * np.sin(_ANGLES)
    rim = first + focus + rim * np.exp(1j * np.angle(focus))
    points = np.column_stack([rim.real, rim.imag])
    is_open = field.room(points) > field.clearances.least + field.clearances.radius
    for end in route.point_at([door, route.end]):
        is_open &= field.sees(end, points)
    return np.asarray(points[is_open])
