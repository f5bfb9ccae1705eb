"""Bend the route in force round robots that have failed on it, and leave the rest as it is."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from line_march.geometry.distance_field import DistanceField, Points, arc_lengths
from line_march.geometry.obstacles import Disc
from line_march.geometry.planar import Floats
from line_march.geometry.route import Route
from line_march.planning.route_builder import PlannedRoute, cramped_spot, free_spot, joined, part_of
from line_march.planning.search import Search, ways_within
from line_march.planning.smoothing import smooth

_BEND_COMFORTS = 1.6
"""How far before and after the blocked part a bend may begin and end."""
_LONGEST_BEND = 1.7
"""A way round that is longer than this many times the old one is no bend, but another way."""


class Marched(NamedTuple):
    """A planned route, and where on it the robots are."""

    planned: PlannedRoute
    progress: Floats
    """NaN for a robot that was not in the line."""


def bend_round(
    field: DistanceField, marched: Marched, failed: Sequence[Disc], keeps_side: bool = False
) -> Marched | None:
    """Give the route that passes the discs, or None if the way is shut ahead of every robot.

    Where it is shut behind the head, the route begins after that place. With `keeps_side`, a route
    that only grazes the discs is eased off them. A lidar sees one side of a thing at a time, so a
    new search would always find the other side the shorter.
    """
    head = float(np.nanmax(marched.progress))
    # From the end backwards, so that a bend moves nothing that is still to be looked at.
    for first, last in reversed(_blocked_spans(field, marched.planned.route, failed)):
        bent = _bend(field, marched, first, last, keeps_side)
        if bent is not None:
            marched = bent
        elif head > last:
            return Marched(trimmed(marched.planned, last), marched.progress)
        else:
            return None
    return marched


def trimmed(planned: PlannedRoute, start: float) -> PlannedRoute:
    """Drop what lies before a progress."""
    route = planned.route
    start = min(start, route.end)
    if start <= route.start:
        return planned
    return planned._replace(route=Route.through(part_of(route, start, route.end), start))


def _blocked_spans(
    field: DistanceField, route: Route, failed: Sequence[Disc]
) -> list[tuple[float, float]]:
    clearances, points, discs = field.clearances, route.points, np.reshape(failed, (-1, 3))
    room = np.linalg.norm(points[:, None] - discs[:, :2], axis=2) - discs[:, 2]
    is_blocked = (room < clearances.least + clearances.detail).any(axis=1)
    blocked = route.start + arc_lengths(points)[is_blocked]
    breaks = np.flatnonzero(np.diff(blocked) > 2.0 * _BEND_COMFORTS * clearances.comfort) + 1
    return [(float(span[0]), float(span[-1])) for span in np.split(blocked, breaks) if len(span)]


def _bend(
    field: DistanceField, marched: Marched, first: float, last: float, keeps_side: bool
) -> Marched | None:
    route, stations, _ = marched.planned
    reach = _BEND_COMFORTS * field.clearances.comfort
    leave, back = max(route.start, first - reach), min(route.end, last + reach)
    if leave >= first:
        return None
    inside = [station for station in stations if leave < station < back - 1e-6]
    stops = [route.point_at(leave)]
    stops += [free_spot(field, tuple(route.point_at(station))) for station in inside]
    stops += [route.point_at(back)]
    if field.room(stops[-1]) < field.clearances.least - field.clearances.detail:
        return None
    old_marks = [leave, *inside, back]
    before, after = part_of(route, route.start, leave), part_of(route, back, route.end)
    joints = before if leave > route.start else None, after if back < route.end else None
    bend = _eased(field, route, old_marks, joints) if keeps_side else None
    if bend is None:
        rough = _searched(Search(field, part_of(route, leave, back), reach), stops)
        if rough is None:
            return None
        bend = smooth(field, rough, *joints)
    new, ends = joined([before, *bend, after], route.start)
    if ends[-2] - ends[0] > _LONGEST_BEND * (back - leave):
        return None
    # A way round can also come back to the route from the wrong side, and hook.
    first, last = max(new.start, ends[0] - reach), min(new.end, ends[-2] + reach)
    if cramped_spot(field.clearances, part_of(new, first, last)) is not None:
        return None
    new_marks = np.array(ends[:-1])

    def moved(progress: Floats) -> Floats:
        return np.asarray(progress + np.interp(progress, old_marks, new_marks - old_marks))

    planned = marched.planned._replace(route=new, stations=tuple(moved(np.array(stations))))
    return Marched(planned, moved(marched.progress))


def _eased(
    field: DistanceField,
    route: Route,
    marks: list[float],
    joints: tuple[Points | None, Points | None],
) -> list[Points] | None:
    """Smooth the route between marks again, if that is enough to give it room."""
    pieces = [part_of(route, first, last) for first, last in zip(marks, marks[1:])]
    if field.room(np.vstack(pieces)).min() < field.clearances.detail:
        return None
    pieces = smooth(field, pieces, *joints)
    return pieces if field.room(np.vstack(pieces)).min() >= field.clearances.least else None


def _searched(search: Search, stops: list[Points]) -> list[Points] | None:
    ways = []
    for start, goal in zip(stops, stops[1:]):
        (way,) = ways_within(search, goal, start[None])
        if way is None:
            return None
        ways.append(way)
    return ways
