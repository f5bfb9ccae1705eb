"""Clean waypoints that were clicked or recorded: they repeat, nearly repeat and jitter.

A step back of a centimetre would else be planned as a turn of the whole line.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from line_march.geometry.distance_field import Clearances, Points
from line_march.scenario import Scenario
from line_march.vectors import Pair

if TYPE_CHECKING:
    from numpy.typing import NDArray

SAME_PLACE_RADII = 2.0
"""Points that are nearer than this to each other mean one place."""
_JITTER_RADII = 1.0
"""How far a point may lie from where it was meant."""
_DENSE_RADII = 5.0
"""Of waypoints that are nearer than this to each other, only those at a bend are needed."""
_JITTER_TURN = math.radians(50.0)
_MOST_AVERAGED = 20
"""On each side of a point."""


def route_waypoints(scenario: Scenario) -> dict[int, Pair]:
    """Give the waypoints to plan through, by their index in the scenario's route."""
    march, radius = scenario.march, Clearances.of(scenario).radius
    if march.route is None:
        return {}
    given, apart = np.array(march.route), SAME_PLACE_RADII * radius
    if march.loop:
        lap = _averaged(given[: _lap_end(given, apart)], _JITTER_RADII * radius)
        points = np.vstack([lap, lap[0]])
    else:
        points = np.vstack([_averaged(given, _JITTER_RADII * radius)[:-1], given[-1]])
    kept = _needed(points, radius)[:-1] if march.loop else needed_waypoints(points, radius)
    found = {index: (x, y) for index, (x, y) in zip(kept.tolist(), points[kept].tolist())}
    for index in (n for n, wait in enumerate(march.waits or ()) if wait):
        beside = (
            max((n for n in found if n < index), default=-1),
            min((n for n in found if n > index), default=-1),
        )
        for other in beside:
            if (
                other in found
                and other != kept[-1]
                and math.dist(found[other], given[index]) < apart
            ):
                del found[other]
        found[index] = march.route[index]
    return dict(sorted(found.items()))


def needed_waypoints(points: Points, radius: float) -> NDArray[np.intp]:
    """Give the indices of the waypoints that are no mere repeats."""
    kept = _needed(points, radius)
    is_one_place = len(kept) == 2 and math.dist(*points[kept]) < SAME_PLACE_RADII * radius
    return kept[1:] if is_one_place else kept


def _needed(points: Points, radius: float) -> NDArray[np.intp]:
    kept = _thinned(points, SAME_PLACE_RADII * radius, math.inf)
    return kept[_thinned(points[kept], _DENSE_RADII * radius, _JITTER_RADII * radius)]


def clean_path(points: Points, radius: float) -> Points:
    """Take the jitter out of a path, and keep its end. One that has none keeps all its poses."""
    steps, apart = np.diff(points @ (1, 1j)), SAME_PLACE_RADII * radius
    steps = steps[steps != 0]
    is_sharp = np.r_[True, np.abs(np.angle(steps[1:] / steps[:-1])) > _JITTER_TURN, True]
    if not (is_sharp[:-1] & is_sharp[1:] & (np.abs(steps) < apart)).any():
        return points
    points = np.vstack([_averaged(points, _JITTER_RADII * radius)[:-1], points[-1]])
    points = points[_thinned(points, apart, math.inf)]
    return points[1:] if len(points) == 2 and math.dist(*points) < apart else points


def _averaged(points: Points, reach: float) -> Points:
    """Average each point with those just before and after it that stay within reach."""
    shift, count = np.zeros(points.shape), np.ones(len(points))
    padded = np.pad(points, ((_MOST_AVERAGED,) * 2, (0, 0)), constant_values=np.inf)
    for side in (-1, 1):
        is_near = np.ones(len(points), dtype=bool)
        for step in range(1, _MOST_AVERAGED + 1):
            offsets = padded[_MOST_AVERAGED + side * step :][: len(points)] - points
            is_near &= np.linalg.norm(offsets, axis=1) < reach
            shift[is_near] += offsets[is_near]
            count += is_near
    return np.asarray(points + shift / count[:, None])


def _thinned(points: Points, apart: float, tolerance: float) -> NDArray[np.intp]:
    """Drop points that have a near neighbour, if the way then misses them by less than a tolerance.

    Those that it misses least go first, so corners stay. The two ends always do.
    """
    kept = np.arange(len(points))
    while True:
        steps = np.diff(points[kept], axis=0)
        lengths, coming, chords = np.linalg.norm(steps, axis=1), steps[:-1], steps[:-1] + steps[1:]
        share = (coming * chords).sum(axis=1) / np.maximum((chords**2).sum(axis=1), 1e-18)
        miss = np.linalg.norm(coming - np.clip(share, 0.0, 1.0)[:, None] * chords, axis=1)
        miss[(np.minimum(lengths[:-1], lengths[1:]) >= apart) | (miss >= tolerance)] = np.inf
        # Neighbours never go in one pass. Among equals, every other one does.
        miss = np.r_[np.inf, miss + 1e-9 * (np.arange(len(miss)) % 2), np.inf]
        dropped = np.flatnonzero((miss[1:-1] < miss[:-2]) & (miss[1:-1] <= miss[2:])) + 1
        if not len(dropped):
            return kept
        kept = np.delete(kept, dropped)


def _lap_end(points: Points, apart: float) -> int:
    """Give the index from which a loop's waypoints only run over its beginning again."""
    is_near = np.linalg.norm(points[:, None] - points, axis=2) < apart
    returns = np.flatnonzero(is_near[0, 1:] & ~is_near[0, :-1]) + 1
    if len(returns) and is_near[returns[-1] :, : returns[-1] // 2].any(axis=1).all():
        return int(returns[-1])
    return len(points)
