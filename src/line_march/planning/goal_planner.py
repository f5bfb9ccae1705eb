"""Plan for a goal or a path that the operator gives during a run, or say why not."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy import ndimage

from line_march.errors import InputError
from line_march.geometry.distance_field import DistanceField, Points, arc_lengths
from line_march.geometry.obstacles import Disc
from line_march.geometry.route import Route
from line_march.planning.bending import Marched
from line_march.planning.blockage import lack_of_room, named_discs, spell_spot, why_shut
from line_march.planning.continuing import formed_line, onto
from line_march.planning.fleet_plan import FleetPlan, FleetSnapshot, blocking_discs, waiting
from line_march.planning.lead_in import with_lead_in
from line_march.planning.replanner import plan_along, plan_to
from line_march.planning.route_builder import PlannedRoute, cramped_spot, part_of, through_the_file
from line_march.planning.search import ways_to
from line_march.planning.smoothing import resample
from line_march.planning.waypoints import clean_path, needed_waypoints
from line_march.scenario import Scenario
from line_march.scenario.allowances import planning_lead
from line_march.scenario.ceilings import MAX_ROUTE_METRES

_ROUNDING_DETAILS = 1.0
"""Over how many points a path's corners are rounded. A right angle is cut by half a detail."""
_PUSHES = 8
_FILE_BEND = math.radians(75.0)
_WAYPOINT_SPACINGS = 3.0
"""Where a failed robot shuts a path, the new way still leads through points this far apart."""


def plan_goal(
    scenario: Scenario,
    old: FleetPlan | None,
    snapshot: FleetSnapshot,
    points: Points,
    is_path: bool,
    heading: float | None = None,
) -> FleetPlan:
    """Send the fleet through the points, or along them. A refusal is an `InputError`."""
    robots = snapshot.positions[np.array(snapshot.working)]
    if not len(robots):
        raise InputError("no robot works")
    if not len(points):
        raise InputError("it has no poses")
    if not np.isfinite(points).all():
        raise InputError("its coordinates are not all finite")
    distance = np.linalg.norm(robots - points[0], axis=1)
    if distance.max() + arc_lengths(points)[-1] > MAX_ROUTE_METRES:
        raise InputError(f"it is further than the limit of {MAX_ROUTE_METRES:,} m")
    places = np.vstack([snapshot.positions, points])
    field = DistanceField(scenario, places, blocking_discs(scenario, snapshot))
    points, discs = clean_path(points, field.clearances.radius), named_discs(scenario, snapshot)
    if is_path and arc_lengths(points)[-1] > field.clearances.detail:
        path, along = (
            _drivable(field, discs, points, len(robots)),
            np.full(len(snapshot.working), np.nan),
        )
        track = formed_line(scenario, field, snapshot, old)
        if track and (onward := onto(field, track, path)):
            path, along = np.vstack([onward.track.points, onward.way[1:]]), onward.track.along
        else:
            path = _from_the_tail(field, path, robots)
        plan = plan_along(scenario, snapshot, Marched(_with_stations(field, path, robots), along))
    else:
        points = (
            points[-1:] if is_path else points[needed_waypoints(points, field.clearances.radius)]
        )
        _check_room(field, discs, points, field.clearances.least)
        for start, goal in zip(points, points[1:]):
            if ways_to(field, goal, start[None])[0] is None:
                cause = why_shut(scenario, field, discs, start, goal).cause
                raise InputError(f"{spell_spot(goal)} cannot be reached: {cause}")
        waypoints = tuple((x, y) for x, y in points.tolist())
        plan = plan_to(scenario, old, snapshot, waypoints)
        if plan.line and heading is not None:
            waypoints = with_lead_in(field, robots, waypoints, heading)
            plan = plan_to(scenario, old, snapshot._replace(minds_doors=False), waypoints)
    if not plan.line:
        cause = why_shut(scenario, field, discs, robots[distance.argmin()], points[0]).cause
        raise InputError(f"{spell_spot(points[0])} cannot be reached: {cause}")
    return replace(plan, goal_id=1)


def plan_halt(scenario: Scenario, old: FleetPlan | None, snapshot: FleetSnapshot) -> FleetPlan:
    """Park the line on its route as soon as it gently can, and leave it without a goal."""
    if old is None or old.is_driven or not any(snapshot.working[each.robot] for each in old.line):
        return waiting(snapshot, old)
    route, progress = old.route, old.progress(snapshot, scenario.march.spacing)
    progress[~np.array(snapshot.working)] = np.nan
    end = min(route.end, max(route.start, np.nanmax(progress)) + planning_lead(scenario))
    route = Route.through(part_of(route, route.start, end), route.start)
    plan = plan_along(
        scenario, snapshot, Marched(PlannedRoute(route, (route.end,), False), progress)
    )
    return replace(plan, waypoints=())


def _drivable(field: DistanceField, discs: dict[Disc, str], points: Points, robots: int) -> Points:
    """Round a path's corners, and move it off walls that it is too near."""
    clearances = field.clearances
    path = resample(points, clearances.detail)
    _check_room(field, discs, path, 0.5 * clearances.radius)
    for _ in range(_PUSHES):
        rounded = ndimage.gaussian_filter1d(path, _ROUNDING_DETAILS, axis=0, mode="nearest")
        path[1:-1] = rounded[1:-1]
        missing = np.maximum(0.0, clearances.least - field.room(path))
        if not missing.any():
            break
        probes = 0.5 * clearances.detail * np.eye(2)[:, None]
        slope = (field.room(path + probes) - field.room(path - probes)).T / clearances.detail
        path += slope * np.where(missing > 0.0, missing + 0.25 * clearances.detail, 0.0)[:, None]
    _check_room(field, discs, path, clearances.least)
    spot = cramped_spot(clearances, path, robots * clearances.spacing) if robots > 1 else None
    if spot is not None:
        raise InputError(
            f"near {spell_spot(spot)} it turns back so tightly that the line would meet itself"
        )
    return path


def _from_the_tail(field: DistanceField, path: Points, robots: Points) -> Points:
    """Begin a path at the last of the robots that stand in file behind its start."""
    clearances = field.clearances
    file = [
        resample(each, clearances.detail)
        for each in through_the_file(field, path, robots, _FILE_BEND)
    ]
    longer = np.vstack([*file, path])
    return (
        path
        if cramped_spot(clearances, longer, len(robots) * clearances.spacing) is not None
        else longer
    )


def _check_room(
    field: DistanceField, discs: dict[Disc, str], points: Points, needed: float
) -> None:
    room = field.room(points)
    if room.min() < needed:
        tightest = points[room.argmin()]
        raise InputError(
            f"{spell_spot(tightest)} is {lack_of_room(field, discs, tightest)}; "
            f"these robots need {field.clearances.least:.2f} m of room"
        )


def _with_stations(field: DistanceField, path: Points, robots: Points) -> PlannedRoute:
    """Put the first station just beyond the robots, as each joins the path before that."""
    route, arc, spacing = Route.through(path), arc_lengths(path), field.clearances.spacing
    beginning = path[arc <= len(robots) * spacing]
    nearest = np.linalg.norm(robots[:, None] - beginning, axis=2).argmin(axis=1)
    first = arc[nearest].max() + spacing
    between = math.floor((route.end - spacing - first) / (_WAYPOINT_SPACINGS * spacing)) + 1
    stations = first + _WAYPOINT_SPACINGS * spacing * np.arange(max(0, between))
    return PlannedRoute(route, (*stations.tolist(), route.end), False)
