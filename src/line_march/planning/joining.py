"""Lead each robot onto the route, and give out the places in the line."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from line_march.geometry.distance_field import DistanceField, Points, arc_lengths
from line_march.geometry.planar import Floats
from line_march.geometry.route import Route
from line_march.planning.fleet_plan import Approach
from line_march.planning.route_builder import PlannedRoute, part_of
from line_march.planning.search import Search
from line_march.planning.smoothing import smooth

_ROUTE_PRICE = 0.5
"""What a metre on the route costs against one beside it. At a half, robots join at 60 degrees."""
_ON_ROUTE_RADII = 0.5
_MERGE_SPACINGS = 1.0
_RUN_IN_SPACINGS = 0.1
_FIRST_BORDER_SPACINGS = 3.0
_BORDER_GROWTH = 3.0
_NO_APPROACH = np.empty((0, 2))


def join_route(
    field: DistanceField,
    planned: PlannedRoute,
    positions: dict[int, Points],
    progress: Floats,
    tail: float,
) -> list[Approach]:
    """Give each robot that has a way to the route its approach.

    `progress` is where on the route each was last known, or NaN. From `tail` on the line is to
    park, so a robot gains nothing by joining further on.
    """
    route, found, waiting = planned.route, [], {}
    for robot, position in positions.items():
        join = _on_route(field, route, position, float(progress[robot]))
        if join is None:
            waiting[robot] = position
        else:
            found.append(Approach(robot, _NO_APPROACH, join))
    border = _FIRST_BORDER_SPACINGS * field.clearances.spacing
    while waiting:
        search = Search(field, list(waiting.values()), border)
        joins = _spread_from(search, planned, tail)
        for robot, position in list(waiting.items()):
            entry = search.enter(position, reached=True) if joins else None
            if entry is not None:
                nodes = search.trace(entry)
                rough = np.vstack([waiting.pop(robot), search.points_of(nodes[:-1] or nodes)])
                found.append(_merge(field, route, Approach(robot, rough, joins[nodes[-1]]), tail))
        if search.is_whole:
            break
        border *= _BORDER_GROWTH
    return found


def _on_route(field: DistanceField, route: Route, position: Points, near: float) -> float | None:
    if math.isnan(near):
        return None
    progress = float(np.clip(route.locate(position, near)[0][0], route.start, route.end))
    distance = np.linalg.norm(route.point_at(progress) - position)
    return progress if distance < _ON_ROUTE_RADII * field.clearances.radius else None


def _spread_from(search: Search, planned: PlannedRoute, tail: float) -> dict[int, float]:
    """Search from the route as far as its next waypoint; give the progress at each of its nodes."""
    route = planned.route
    points = part_of(route, route.start, planned.stations[0])
    nodes, progress = search.nodes_at(points), route.start + arc_lengths(points)
    joins = dict(zip(nodes[nodes >= 0].tolist(), progress[nodes >= 0].tolist()))
    if joins:
        to_go = np.maximum(0.0, min(tail, route.end) - np.array(list(joins.values())))
        search.spread(list(joins), _ROUTE_PRICE * to_go)
    return joins


def _merge(field: DistanceField, route: Route, rough: Approach, tail: float) -> Approach:
    """Smooth an approach, and let it run into the route without a kink where there is room."""
    robot, points, join = rough
    progress = _on_route(field, route, points[0], join)
    if progress is not None:
        return Approach(robot, _NO_APPROACH, progress)
    merged = min(join + _MERGE_SPACINGS * field.clearances.spacing, route.end, max(join, tail))
    after = part_of(route, merged, route.end) if join < merged < route.end else None
    (way,) = smooth(field, [np.vstack([points, part_of(route, join, merged)])], after=after)
    return Approach(robot, way[:-1], merged)


def merged_backwards(field: DistanceField, route: Route, each: Approach, place: float) -> Approach:
    """Turn an approach towards a place that lies before its join.

    The join itself may be where a mate parks, or where one comes in from the other side.
    """
    spacing, (robot, points, join) = field.clearances.spacing, each
    merged = max(join - _MERGE_SPACINGS * spacing, place + _RUN_IN_SPACINGS * spacing)
    if len(points) == 0 or merged >= join:
        return each
    (way,) = smooth(field, [np.vstack([points, part_of(route, merged, join)[::-1]])])
    return Approach(robot, way[:-1], merged)


def in_order_of_arrival(route: Route, robots: Sequence[Approach]) -> tuple[Approach, ...]:
    """Put first the robot with the shortest way to the route's end."""
    return tuple(sorted(robots, key=lambda each: _approach_length(route, each) - each.join))


def in_parking_order(
    route: Route, robots: Sequence[Approach], spacing: float
) -> tuple[Approach, ...]:
    """Give out the places at the route's end, from whichever side the robots come.

    With the least sum of squared ways, no two robots have to pass each other, so the line forms
    in a corridor too. Robots for which the route is too short get no place.
    """
    count = min(len(robots), 1 + int((route.end - route.start) / spacing + 0.1))
    places = route.end - spacing * np.arange(count)
    ways = [_approach_length(route, each) + np.abs(places - each.join) for each in robots]
    _, chosen = linear_sum_assignment(np.square(ways).T)
    return tuple(robots[index] for index in chosen)


def _approach_length(route: Route, approach: Approach) -> float:
    return float(arc_lengths(np.vstack([approach.points, route.point_at(approach.join)]))[-1])
