"""Lay the route through the waypoints, as far as the line can follow without meeting itself."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from line_march.geometry.distance_field import Clearances, DistanceField, Points, arc_lengths
from line_march.geometry.route import Route
from line_march.planning.search import Search, ways_to
from line_march.planning.smoothing import smooth
from line_march.vectors import Pair

_PASSING_RADII = 2.9
"""How far apart two parts of the route must be for robots to pass each other on them."""
_TURN_SPACINGS = 2.0
"""Parts of the route that are nearer than this along it are one bend."""
_CHORD_SPACINGS = 0.8
_SHARPEST_TURN = math.radians(140.0)
_FILE_TURN = math.radians(25.0)
_FILE_SPACINGS = 1.7
"""Robots stand in file if each is this near behind the last, and turns no more than the above."""
_KINK_SPACINGS = 0.15
_SPARE_SPACINGS = np.array([1.5, 1.0, 0.5])
"""What a route is lengthened by beyond the line. A dead end may have room only for less."""
_FACING_DETAILS = 6


class PlannedRoute(NamedTuple):
    """A route, and the progress at each waypoint on it."""

    route: Route
    stations: tuple[float, ...]
    is_cut: bool
    """Whether the line must halt at its end, as the way on doubles back or is shut."""


def free_spot(field: DistanceField, waypoint: Pair) -> Points:
    """Give a waypoint, or the nearest open place if a failed robot stands on it."""
    point = np.array(waypoint)
    if field.room(point) >= field.clearances.least:
        return point
    search = Search(field, point, field.clearances.comfort)
    nodes = search.nodes_near(point)
    return search.points_of(nodes[0]) if len(nodes) else point


def lay_on(
    field: DistanceField, pieces: Sequence[Points], targets: Iterable[Points], line_length: float
) -> tuple[list[Points], bool]:
    """Give the pieces that lead on through the targets, and whether they end before the last."""
    laid: list[Points] = []
    for target in targets:
        behind = np.vstack([*pieces, *laid])
        (rough,) = ways_to(field, target, behind[-1:])
        if rough is None:
            return laid, True
        (piece,) = smooth(field, [rough])
        if meets_itself(field.clearances, behind, piece, line_length):
            return laid, True
        laid.append(piece)
    return laid, False


def meets_itself(clearances: Clearances, behind: Points, ahead: Points, line_length: float) -> bool:
    """Tell whether the head would run into its own line, or have to turn on the spot."""
    if arc_lengths(ahead)[-1] < clearances.detail:
        return False
    if _facing(behind[::-1]) @ _facing(ahead) > -math.cos(_SHARPEST_TURN):
        return True
    reach = max(line_length + clearances.spacing, _TURN_SPACINGS * clearances.spacing)
    back, on = arc_lengths(behind[::-1]), arc_lengths(ahead)
    tail, head = behind[::-1][back <= reach], ahead[on <= reach]
    along = back[: len(tail), None] + on[: len(head)]
    apart = np.linalg.norm(tail[:, None] - head, axis=2)
    both = (along >= _TURN_SPACINGS * clearances.spacing) & (along <= reach)
    return bool((apart[both] < _PASSING_RADII * clearances.radius).any())


def cramped_spot(
    clearances: Clearances, way: Points, line_length: float = math.inf
) -> Points | None:
    """Give a place where robots of one line that are a spacing or more apart would meet."""
    near = min(_PASSING_RADII * clearances.radius, _CHORD_SPACINGS * clearances.spacing)
    first, second = cKDTree(way).query_pairs(near, output_type="ndarray").T
    arc = arc_lengths(way)
    along = arc[second] - arc[first]
    cramped = first[(along >= clearances.spacing) & (along <= line_length)]
    return way[cramped.min()] if len(cramped) else None


def tight_crossing(
    clearances: Clearances, lap: Points, line_length: float
) -> tuple[Points, float] | None:
    """Give where a closed way crosses itself before a line has got past, and the way in between."""
    points, arc = lap[:-1], arc_lengths(lap)
    first, second = cKDTree(points).query_pairs(clearances.detail, output_type="ndarray").T
    steps = np.diff(lap @ (1, 1j))
    is_across = abs(np.sin(np.angle(steps[first] * steps[second].conj()))) > math.sin(_FILE_TURN)
    between = np.minimum(arc[second] - arc[first], arc[-1] - (arc[second] - arc[first]))
    between[~is_across | (between < _TURN_SPACINGS * clearances.spacing)] = np.inf
    needed = line_length + clearances.spacing + 2.0 * _PASSING_RADII * clearances.radius
    if between.min(initial=np.inf) >= needed:
        return None
    return points[first[between.argmin()]], float(between.min())


def _facing(way: Points) -> Points:
    """Give the unit vector in which a way sets off."""
    step = way[min(_FACING_DETAILS, len(way) - 1)] - way[0]
    return np.asarray(step / max(float(np.linalg.norm(step)), 1e-12))


def through_the_file(
    field: DistanceField, way: Points, robots: Points, turn: float = _FILE_TURN
) -> list[Points]:
    """Give the pieces that lead to a way's start through the robots that stand in file behind it.

    So a fleet that is in line already stays so. The file may bend by `turn` at each robot.
    """
    pieces: list[Points] = []
    point, backwards = way[0], -_facing(way)
    for _ in robots:
        steps = robots - point
        distance = np.linalg.norm(steps, axis=1)
        fits = (distance > 0.0) & (distance < _FILE_SPACINGS * field.clearances.spacing)
        fits &= steps @ backwards > math.cos(turn) * distance
        if not fits.any():
            break
        robot = np.flatnonzero(fits)[distance[fits].argmin()]
        piece = np.array([robots[robot], point])
        is_open = field.room(robots[robot]) > field.clearances.least + field.clearances.detail
        is_ahead = np.linalg.norm(way - robots[robot], axis=1).argmin() > 0
        if is_ahead or not (is_open and field.sees(piece[0], piece[1:])[0]):
            break
        pieces.insert(0, piece)
        point, backwards, robots = (
            robots[robot],
            steps[robot] / distance[robot],
            np.delete(robots, robot, 0),
        )
    return pieces


def has_kink(pieces: Sequence[Points], spacing: float) -> bool:
    """Tell whether a way turns too sharply to be driven well, where two of its pieces meet."""
    route, ends = joined(pieces, 0.0)
    reach = _KINK_SPACINGS * spacing
    joints = np.array(ends[:-1])
    cosines = (route.direction_at(joints - reach) * route.direction_at(joints + reach)).sum(axis=1)
    return bool((cosines < math.cos(_FILE_TURN)).any())


def joined(pieces: Sequence[Points], start: float) -> tuple[Route, tuple[float, ...]]:
    """Make one route of pieces, and give the progress at the end of each."""
    ends = start + np.cumsum([arc_lengths(piece)[-1] for piece in pieces])
    return Route.through(np.vstack(pieces), start), tuple(ends.tolist())


def part_of(route: Route, first: float, last: float) -> Points:
    """Give a route's points between two progresses."""
    points = route.points
    progress = route.start + arc_lengths(points)
    inside = points[(progress > first + 1e-6) & (progress < last - 1e-6)]
    return np.vstack([route.point_at(first), inside, route.point_at(last)])


def lengthened(field: DistanceField, planned: PlannedRoute, length: float) -> Route:
    """Continue a route backwards from its start, if there is room, until it has that length."""
    route, clearances, points = planned.route, field.clearances, planned.route.points
    missing = length - (route.end - route.start)
    spares = _SPARE_SPACINGS * clearances.spacing
    search = Search(field, points[0], missing + spares[0] + clearances.comfort)
    entry = search.enter(points[0])
    if entry is None:
        return route
    search.spread(entry)
    longer = (_continued_back(field, planned, search, (missing + s, length)) for s in spares)
    return next(filter(None, longer), route)


def _continued_back(
    field: DistanceField, planned: PlannedRoute, search: Search, lengths: tuple[float, float]
) -> Route | None:
    """Add the first of two lengths, so that a line of the second does not meet itself."""
    route, clearances, points = planned.route, field.clearances, planned.route.points
    missing, length = lengths
    ends = np.flatnonzero(
        (search.cost >= missing) & (search.cost < 1.3 * missing + clearances.spacing)
    )
    # Straight on behind the start is best, and out in the open.
    spots = search.points_of(ends)
    merit = np.linalg.norm(spots - points[min(len(points) - 1, 2 * _FACING_DETAILS)], axis=1)
    merit += np.minimum(field.room(spots), clearances.comfort) - search.cost[ends]
    tried = np.zeros(len(ends), dtype=bool)
    while not tried.all():
        best = int(np.where(tried, -np.inf, merit).argmax())
        tried |= np.linalg.norm(spots - spots[best], axis=1) < 2.0 * clearances.spacing
        rough = np.vstack([search.points_of(search.trace(int(ends[best]))), points[0]])
        if not meets_itself(clearances, rough, points, length):
            seam = min(route.start + _TURN_SPACINGS * clearances.spacing, planned.stations[0])
            rest = part_of(route, seam, route.end)
            rough = np.vstack([rough, part_of(route, route.start, seam)])
            (piece,) = smooth(field, [rough], after=rest if seam < route.end else None)
            return Route.through(np.vstack([piece, rest]), seam - arc_lengths(piece)[-1])
    return None
