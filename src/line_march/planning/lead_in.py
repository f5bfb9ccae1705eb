"""The waypoints that make a line park along a heading: a straight lane, and a turn onto it."""

from __future__ import annotations

import cmath
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from line_march.errors import HeadingError
from line_march.geometry.distance_field import DistanceField, Points, arc_lengths
from line_march.planning.blockage import spell_spot
from line_march.planning.route_builder import lay_on
from line_march.planning.search import ways_to
from line_march.planning.smoothing import smooth
from line_march.vectors import Pair

if TYPE_CHECKING:
    from numpy.typing import NDArray

_RUN_IN_SPACINGS, _TURN_SPACINGS = 0.8, 0.9
_TURNS = (), (1,), (-1,), (2, 1), (-2, -1)
"""The quarter turns before the lane at which a waypoint is put, to its left or its right."""


def with_lead_in(
    field: DistanceField, robots: Points, waypoints: tuple[Pair, ...], heading: float
) -> tuple[Pair, ...]:
    """Put them before the last waypoint, or raise a `HeadingError`."""
    spacing, ahead, goal = field.clearances.spacing, cmath.rect(1.0, heading), waypoints[-1]
    line = (len(robots) - 1) * spacing
    length, radius = line + _RUN_IN_SPACINGS * spacing, _TURN_SPACINGS * spacing
    back = np.array([length, *np.linspace(line, 0.0, len(robots))])
    lane = _points(complex(*goal) - back * ahead)
    found: list[tuple[float, int, Points]] = []
    is_open = field.room(lane).min() >= field.clearances.least and field.sees(goal, lane[:1])[0]
    for turn in _TURNS if is_open else ():
        sides = np.sign(turn) * 1j * ahead * radius
        arc = complex(*lane[0]) + sides * (1.0 - (-1j) ** np.array(turn, dtype=int))
        points = np.vstack([_points(arc), lane])
        starts = np.array(waypoints[-2:-1]) if len(waypoints) > 1 else robots
        found.append((_length(field, starts, points, line), len(found), points))
    if not found or math.isinf(min(found)[0]):
        raise HeadingError(
            f"at {spell_spot(goal)} there is no room for a line of {line:g} m to swing in along "
            f"the heading {heading:.2f} rad"
        )
    return (*waypoints[:-1], *((x, y) for x, y in min(found)[2][:-1].tolist()), goal)


def _points(places: NDArray[Any]) -> Points:
    return np.column_stack([places.real, places.imag])


def _length(field: DistanceField, starts: Points, points: Points, line: float) -> float:
    """Give that of the way from the nearest start through the points, if a line can drive it."""
    if field.room(points).min() < field.clearances.least:
        return math.inf
    ways = [way for way in ways_to(field, points[0], starts) if way is not None]
    if not ways:
        return math.inf
    first = smooth(field, [min(ways, key=lambda way: arc_lengths(way)[-1])])
    rest, is_cut = lay_on(field, first, points[1:], line)
    return math.inf if is_cut else float(arc_lengths(np.vstack([*first, *rest]))[-1])
