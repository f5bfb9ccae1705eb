"""Plan for a goal or a path that the operator gives during a run, or say why not."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy import ndimage

from line_march.errors import InputError
from line_march.geometry.distance_field import Points, Terrain, arc_lengths
from line_march.geometry.route import Route
from line_march.planning.fleet_plan import Itinerary, Sighting, blocking_discs
from line_march.planning.initial_plan import why_shut
from line_march.planning.replanner import plan_along, plan_trip
from line_march.planning.route_builder import Stretch, cramped_spot, through_the_file
from line_march.planning.smoothing import resample
from line_march.scenario import Scenario
from line_march.scenario.ceilings import MAX_ROUTE_METRES

_ROUNDING_DETAILS = 1.0
"""Over how many points a path's corners are rounded. A right angle is cut by half a detail."""
_PUSHES = 8
_FILE_BEND = math.radians(75.0)
_WAYPOINT_SPACINGS = 3.0
"""Where a failed robot shuts a path, the new way still leads through points this far apart."""


def plan_errand(scenario: Scenario, sighting: Sighting, points: Points, is_path: bool) -> Itinerary:
    """Send the fleet to the last of the points, or along them. A refusal is an `InputError`."""
    robots = sighting.positions[np.array(sighting.working)]
    if not len(robots):
        raise InputError("no robot works")
    if not len(points):
        raise InputError("it has no poses")
    if not np.isfinite(points).all():
        raise InputError("its coordinates are not all finite")
    distance = np.linalg.norm(robots - points[0], axis=1)
    if distance.max() + arc_lengths(points)[-1] > MAX_ROUTE_METRES:
        raise InputError(f"it is further than the limit of {MAX_ROUTE_METRES:,} m")
    places = np.vstack([sighting.positions, points])
    terrain = Terrain(scenario, places, blocking_discs(scenario, sighting))
    if is_path and arc_lengths(points)[-1] > terrain.berth.detail:
        path = _from_the_tail(terrain, _drivable(terrain, points, len(robots)), robots)
        itinerary = plan_along(scenario, sighting, _with_stations(terrain, path, robots))
    else:
        _check_room(terrain, points[-1:], terrain.berth.least)
        x, y = points[-1].tolist()
        itinerary = plan_trip(scenario, None, sighting, ((x, y),), errand=1)
    if not itinerary.line:
        cause = why_shut(terrain, robots[distance.argmin()], points[0])
        raise InputError(f"{_spot(points[0])} cannot be reached: {cause}")
    return replace(itinerary, errand=1)


def _drivable(terrain: Terrain, points: Points, robots: int) -> Points:
    """Round a path's corners, and move it off walls that it is too near."""
    berth = terrain.berth
    path = resample(points, berth.detail)
    _check_room(terrain, path, 0.5 * berth.radius)
    for _ in range(_PUSHES):
        rounded = ndimage.gaussian_filter1d(path, _ROUNDING_DETAILS, axis=0, mode="nearest")
        path[1:-1] = rounded[1:-1]
        missing = np.maximum(0.0, berth.least - terrain.room(path))
        if not missing.any():
            break
        probes = 0.5 * berth.detail * np.eye(2)[:, None]
        slope = (terrain.room(path + probes) - terrain.room(path - probes)).T / berth.detail
        path += slope * np.where(missing > 0.0, missing + 0.25 * berth.detail, 0.0)[:, None]
    _check_room(terrain, path, berth.least)
    spot = cramped_spot(berth, path, robots * berth.spacing) if robots > 1 else None
    if spot is not None:
        raise InputError(
            f"near {_spot(spot)} it turns back so tightly that the line would meet itself"
        )
    return path


def _from_the_tail(terrain: Terrain, path: Points, robots: Points) -> Points:
    """Begin a path at the last of the robots that stand in file behind its start."""
    berth = terrain.berth
    file = [
        resample(each, berth.detail) for each in through_the_file(terrain, path, robots, _FILE_BEND)
    ]
    longer = np.vstack([*file, path])
    return path if cramped_spot(berth, longer, len(robots) * berth.spacing) is not None else longer


def _check_room(terrain: Terrain, points: Points, needed: float) -> None:
    room = terrain.room(points)
    if room.min() < needed:
        tightest = int(room.argmin())
        where = f"{room[tightest]:.2f} m from" if room[tightest] > 0.0 else "off the map, or inside"
        raise InputError(
            f"{_spot(points[tightest])} is {where} a wall, an obstacle or a failed robot; "
            f"these robots need {terrain.berth.least:.2f} m of room"
        )


def _with_stations(terrain: Terrain, path: Points, robots: Points) -> Stretch:
    """Put the first station just beyond the robots, as each joins the path before that."""
    route, arc, spacing = Route.through(path), arc_lengths(path), terrain.berth.spacing
    beginning = path[arc <= len(robots) * spacing]
    nearest = np.linalg.norm(robots[:, None] - beginning, axis=2).argmin(axis=1)
    first = arc[nearest].max() + spacing
    between = math.floor((route.end - spacing - first) / (_WAYPOINT_SPACINGS * spacing)) + 1
    stations = first + _WAYPOINT_SPACINGS * spacing * np.arange(max(0, between))
    return Stretch(route, (*stations.tolist(), route.end), False)


def _spot(point: Points) -> str:
    return f"({point[0]:.2f}, {point[1]:.2f})"
