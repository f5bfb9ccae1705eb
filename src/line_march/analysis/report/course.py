"""The routes that a run was given, as the pictures need them."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from line_march.analysis.measures.results import Run
from line_march.analysis.report.signals import Floats
from line_march.geometry.route import Route

if TYPE_CHECKING:
    from numpy.typing import NDArray

NO_ROUTE = -1
_MOST_POINTS = 40_000
_FEWEST_POINTS = 8


class Routes(NamedTuple):
    """The corners of each route, and which one is in force at some times."""

    corners: list[Floats]
    in_force: NDArray[np.intp]
    """An index into `corners`, or `NO_ROUTE`."""


def routes_at(run: Run, times: Floats) -> Routes:
    """Find the routes. A straight march has no place of its own, and is not drawn."""
    legs = run.trajectory.legs
    latest = np.searchsorted([leg.time for leg in legs], times + 1e-9, side="right") - 1
    numbers: dict[Route, int] = {}
    in_force = [
        NO_ROUTE
        if leg < 0 or legs[leg].route.is_straight
        else numbers.setdefault(legs[leg].route, len(numbers))
        for leg in latest
    ]
    most = max(_FEWEST_POINTS, _MOST_POINTS // max(1, len(numbers)))
    return Routes([_thinned(route.points, most) for route in numbers], np.array(in_force))


def straight_direction(run: Run) -> tuple[float, float] | None:
    """Give the direction of a march that never bends."""
    march = run.scenario.march
    if not march.is_straight or any(not leg.route.is_straight for leg in run.trajectory.legs):
        return None
    return march.direction


def steepness(run: Run) -> float:
    """Tell how much height a picture needs: 0 for a march along x, 1 for one along y."""
    direction = straight_direction(run)
    return 0.6 if direction is None or run.scenario.map else abs(direction[1])


def _thinned(points: Floats, most: int) -> Floats:
    rows = np.linspace(0, len(points) - 1, min(most, len(points))).round().astype(int)
    return np.asarray(points[rows])
