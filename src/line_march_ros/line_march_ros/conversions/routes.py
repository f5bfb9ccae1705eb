"""Convert between ROS messages and plans, legs, routes and maps."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import OccupancyGrid, Path

from line_march.analysis.leg_message import leg_fields
from line_march.geometry.route import Leg, Route
from line_march.planning.fleet_plan import Approach, FleetPlan
from line_march.scenario.maps import FloorMap
from line_march_msgs import msg
from line_march_ros.conversions.fleet import flat, set_header
from line_march_ros.conversions.geometry import set_pose


def plan_message(plan: FleetPlan, scenario_id: int, stamp: float) -> Any:
    """Make an `Itinerary`."""
    approaches = [each.points for each in plan.line]
    message = msg.Itinerary(
        scenario_id=scenario_id,
        errand=plan.goal_id,
        driven=plan.is_driven,
        time=float(plan.time),
        working=list(plan.working),
        route=flat("d", plan.route.points),
        start=plan.route.start,
        waypoints=flat("d", plan.waypoints),
        stations=flat("d", plan.stations),
        renew_within=float(plan.renew_within) if plan.renews else -math.inf,
        line=flat("i", [each.robot for each in plan.line]),
        join=flat("d", [each.join for each in plan.line]),
        approach_size=flat("I", [len(points) for points in approaches]),
        approaches=flat("d", np.vstack([np.empty((0, 2)), *approaches])),
    )
    set_header(message, stamp)
    return message


def read_plan(message: Any, march: Route) -> FleetPlan:
    """Read an `Itinerary`. One without a route goes on with the straight `march`."""
    points = np.asarray(message.approaches).reshape(-1, 2)
    approaches = np.split(points, np.cumsum(message.approach_size, dtype=int)[:-1])
    return FleetPlan(
        time=message.time,
        route=Route.through(message.route, message.start) if len(message.route) else march,
        working=tuple(message.working),
        line=tuple(map(Approach, message.line, approaches, message.join)),
        waypoints=tuple(zip(message.waypoints[::2], message.waypoints[1::2])),
        stations=tuple(message.stations),
        renews=message.renew_within > -math.inf,
        renew_within=max(message.renew_within, 0.0),
        goal_id=message.errand,
        is_driven=message.driven,
    )


def leg_message(leg: Leg, stamp: float) -> Any:
    """Make a `Leg`."""
    fields = leg_fields(leg)
    message = msg.Leg(**fields | {name: flat("d", fields[name]) for name in ("goal", "segments")})
    set_header(message, stamp)
    return message


def path_message(route: Route, stamp: float) -> Any:
    """Make a `nav_msgs/Path`. A straight march has no points."""
    message = Path()
    set_header(message, stamp)
    points = route.points
    directions = [*route.segments[:, 2:4], route.segments[-1, 2:4]] if len(points) else []
    for (x, y), (ahead_x, ahead_y) in zip(points.tolist(), directions):
        pose = PoseStamped(header=message.header)
        set_pose(pose.pose, (x, y, float(np.arctan2(ahead_y, ahead_x))))
        message.poses.append(pose)
    return message


def map_message(floor_map: FloorMap, stamp: float) -> Any:
    """Make a `nav_msgs/OccupancyGrid`."""
    message = OccupancyGrid(data=flat("b", floor_map.occupancy))
    set_header(message, stamp)
    info = message.info
    info.resolution, info.width, info.height = (
        floor_map.resolution,
        floor_map.width,
        floor_map.height,
    )
    set_pose(info.origin, floor_map.origin)
    return message
