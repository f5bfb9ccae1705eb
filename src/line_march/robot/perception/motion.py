"""Tell which hits of a scan have moved: they lie where earlier scans saw through.

It needs no map and no pose in the world, and it follows nothing from scan to scan.
"""

from __future__ import annotations

import math
from collections import deque
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from line_march.geometry.planar import AT_REST, Floats, Triple, origin_of, placed
from line_march.geometry.tracks import distances
from line_march.robot.perception.scan import Scan

if TYPE_CHECKING:
    from numpy.typing import NDArray

SIGHT = 8.0
"""Metres. Further off, a leg fits between two rays."""
_AGES = (0.2, 0.4, 0.8, 1.5, 2.5)
"""The seconds since each of the scans that vote."""
_YOUNG, _LONGEST_STEP = 2, 0.4
_SHORTEST_INTERVAL = 0.09
_SLACK = 0.06
_NEAREST, _FADING = 0.2, 0.3
"""Metres at either end of a lidar's range, in which the lack of an echo says nothing."""
_LEAST_WIDTH = 0.04
"""A moving hit has a moving neighbour, wherever a thing this wide would stop two rays."""
_MEMORY, _STRIDE_SECONDS, _MOST_OLDER = 6.0, 0.5, 16
_FLICKER_RADIUS, _FLICKER_SHARE = 0.15, 0.25
_MOST_RAYS_IN_A_TURN = 100_000


class Motion(NamedTuple):
    """Which hits have moved."""

    moved: NDArray[np.bool_]
    is_sure: NDArray[np.bool_]
    """Whether an echo came from beyond the hit. The lack of an echo may be a dark surface."""


class _Sweep:
    """One scan, placed in the odometer's frame."""

    def __init__(self, time: float, scan: Scan, pose: Triple, doubt: tuple[float, float]) -> None:
        self.time, self.doubt = time, doubt
        self.step = scan.step
        self.points = placed(scan.hits(SIGHT), pose)
        self._scan, self._pose, self._inverse = scan, pose, origin_of(AT_REST, pose)

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import cKDTree

        return cKDTree(self.points)

    @cached_property
    def _rays(self) -> Floats:
        """For each ray of a whole turn, how far it and its neighbours went, and its own echo."""
        scan, rays = (
            self._scan,
            np.zeros((2, max(len(self._scan.ranges), round(math.tau / self.step)))),
        )
        valid, count = scan.valid, len(scan.ranges)
        rays[:, :count] = np.where(valid, scan.ranges, [[scan.range_max - _FADING], [0.0]])
        rays[0] = np.minimum(rays[0], np.minimum(np.roll(rays[0], 1), np.roll(rays[0], -1)))
        return rays

    def apart(self, points: Floats) -> Floats:
        """Give each point's distance from the nearest hit."""
        return np.asarray(self._tree.query(points)[0])

    def vacated(self, later: _Sweep) -> Floats:
        """Give the hits that are gone in a later scan, which has echoes from beyond them."""
        points = self.points[later.saw_through(self.points)[1]]
        if not len(points):
            return points
        metres, radians = np.add(self.doubt, later.doubt)
        slack = _SLACK + metres + (radians + self.step) * np.hypot(*(points - self._pose[:2]).T)
        return np.asarray(points[later.apart(points) > slack])

    def saw_through(self, points: Floats) -> NDArray[np.bool_]:
        """Tell whether the rays went on beyond each point, and whether an echo came from there."""
        (x, y), (first, second) = placed(points, self._inverse).T, self._scan.angles[:2]
        turned = (np.arctan2(y, x) - first) * math.copysign(1.0, second - first) % math.tau
        rays, distance = np.rint(turned / self.step).astype(int), np.hypot(x, y)
        is_beyond = distance + _SLACK < self._rays.take(rays, axis=1, mode="wrap")
        return np.asarray(is_beyond & is_beyond[0] & (distance > _NEAREST))


class MotionDetector:
    """Each of a few earlier scans votes on each hit: it saw through it, or saw it too."""

    def __init__(self) -> None:
        """Begin without a scan."""
        self._past: deque[_Sweep] = deque()

    def add(self, time: float, scan: Scan, pose: Triple, doubt: tuple[float, float]) -> Motion:
        """Tell which of `scan.hits(SIGHT)` have moved.

        `pose` is the lidar's, and `doubt` the metres and radians by which it changed meanwhile.
        """
        if not math.tau / _MOST_RAYS_IN_A_TURN < scan.step < math.pi:
            return Motion(*np.zeros((2, len(scan.hits(SIGHT))), dtype=bool))
        sweep, past = _Sweep(time, scan, pose, doubt), self._past
        motion = self._vote(sweep, np.hypot(*(sweep.points - pose[:2]).T))
        if not past or time - past[-1].time >= _SHORTEST_INTERVAL:
            past.append(sweep)
        while len(past) > len(_AGES) and time - past[1].time > _MEMORY:
            past.popleft()
        return motion

    def _vote(self, sweep: _Sweep, ranges: Floats) -> Motion:
        moved, is_sure = motion = Motion(*np.zeros((2, len(ranges)), dtype=bool))
        if not self._past:
            return motion
        ages = sweep.time - np.array([each.time for each in self._past])
        voters = [self._past[n] for n in sorted({int(abs(ages - age).argmin()) for age in _AGES})]
        through, echoed = np.stack([each.saw_through(sweep.points) for each in voters], axis=1)
        # What walks straight away stays in its own shadow, and shows only by the place that it left.
        for row, voter in list(enumerate(voters))[-_YOUNG:]:
            if len(left := voter.vacated(sweep)):
                has_come = distances(sweep.points, left).min(axis=1) < _LONGEST_STEP
                through[row] |= has_come
                echoed[row] |= has_come
        chosen = np.flatnonzero(through.any(axis=0))
        if not len(chosen):
            return motion
        points, slack = sweep.points[chosen], _SLACK + sweep.step * ranges[chosen]
        apart = np.array([each.apart(points) for each in voters])
        metres, radians = np.add([each.doubt for each in voters], sweep.doubt).T[:, :, None]
        votes = through[:, chosen] & (apart > slack + metres + radians * ranges[chosen])
        moved[chosen] = votes.sum(axis=0) > (apart < slack).sum(axis=0)
        moved &= np.roll(moved, 1) | np.roll(moved, -1) | (sweep.step * ranges > _LEAST_WIDTH)
        is_sure[chosen] = moved[chosen] & (votes & echoed[:, chosen]).any(axis=0)
        if (unsure := moved & ~is_sure).any():
            moved[unsure] = ~self._flicker(sweep.time, sweep.points[unsure])
        return motion

    def _flicker(self, time: float, points: Floats) -> NDArray[np.bool_]:
        """Tell which points were often hit before. Dark things give an echo only now and then."""
        older = [each for each in self._past if time - each.time > _STRIDE_SECONDS]
        older = older[:: 1 + len(older) // _MOST_OLDER] or list(self._past)
        were_hit = [each.apart(points) < _FLICKER_RADIUS for each in older]
        return np.asarray(np.mean(were_hit, axis=0) > _FLICKER_SHARE)
