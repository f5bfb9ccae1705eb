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
from line_march.robot.perception.scan import Scan, known_slack

if TYPE_CHECKING:
    from numpy.typing import NDArray

SIGHT = 8.0
"""Metres. Further off, a leg fits between two rays."""
_AGES = (0.2, 0.4, 0.8, 1.5, 2.5)
"""The seconds since each of the scans that vote."""
_YOUNG, _LONGEST_STEP = 2, 0.4
_SHORTEST_INTERVAL = 0.09
_SLACK, _NOISE_PER_METRE, _WIDEST_DOUBT = 0.06, 0.005, 1.0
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
        self.is_unknown = np.ones(len(self.points), dtype=bool)
        self._scan, self._pose, self._inverse = scan, pose, origin_of(AT_REST, pose)

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import cKDTree

        return cKDTree(self.points)

    @cached_property
    def _rays(self) -> Floats:
        """For each ray of a whole turn, how far it went, and how far its echo came from."""
        scan, rays = (
            self._scan,
            np.zeros((2, max(len(self._scan.ranges), round(math.tau / self.step)))),
        )
        valid, count = scan.valid, len(scan.ranges)
        rays[:, :count] = np.where(valid, scan.ranges, [[scan.range_max - _FADING], [0.0]])
        return rays

    def slack(self, ranges: Floats) -> Floats:
        """Give how far apart two hits on the same spot can be."""
        return _SLACK + (self.step + _NOISE_PER_METRE) * ranges

    def apart(self, points: Floats) -> Floats:
        """Give each point's distance from the nearest hit."""
        return np.asarray(self._tree.query(points)[0])

    def vacated(self, later: _Sweep) -> Floats:
        """Give the hits that are gone in a later scan, which has echoes from beyond them."""
        points = self.points[self.is_unknown]
        points = points[later.saw_through(points, self.doubt)[1]]
        slack = self.slack(np.hypot(*(points - self._pose[:2]).T))
        return np.asarray(points[later.apart(points) > slack]) if len(points) else points

    def saw_through(self, points: Floats, doubt: tuple[float, float]) -> NDArray[np.bool_]:
        """Tell whether all rays near each point went on beyond it, and whether with an echo."""
        (x, y), (first, second) = placed(points, self._inverse).T, self._scan.angles[:2]
        turned = (np.arctan2(y, x) - first) * math.copysign(1.0, second - first) % math.tau
        rays, distance = np.rint(turned / self.step).astype(int), np.hypot(x, y)
        metres, radians = self.doubt[0] + doubt[0], self.doubt[1] + doubt[1]
        needed = np.where(distance > _NEAREST, distance + _SLACK + metres, np.inf)
        is_beyond = needed < self._rays.take(rays, axis=1, mode="wrap")
        if len(some := np.flatnonzero(is_beyond[0])):
            reach = 1 + np.minimum(radians + metres / distance[some], _WIDEST_DOUBT) // self.step
            aside = np.arange(-int(reach.max()), int(reach.max()) + 1)[:, None]
            free = self._rays[0].take(rays[some] + aside, mode="wrap")
            is_beyond[:, some] &= ((free > needed[some]) | (abs(aside) > reach)).all(axis=0)
        return np.asarray(is_beyond)


class MotionDetector:
    """Each of a few earlier scans votes on each hit: it saw through it, or saw it too."""

    def __init__(self) -> None:
        """Begin without a scan."""
        self._past: deque[_Sweep] = deque()

    def add(
        self, time: float, scan: Scan, pose: Triple, doubt: tuple[float, float], known: Floats
    ) -> Motion:
        """Tell which of `scan.hits(SIGHT)` have moved, other than those on `known` discs.

        `pose` is the lidar's, and `doubt` the metres and radians by which it changed meanwhile.
        """
        if not math.tau / _MOST_RAYS_IN_A_TURN < scan.step < math.pi:
            return Motion(*np.zeros((2, len(scan.hits(SIGHT))), dtype=bool))
        sweep, past = _Sweep(time, scan, pose, doubt), self._past
        ranges = np.hypot(*(sweep.points - pose[:2]).T)
        if len(known):
            room = (distances(sweep.points, known[:, :2]) - known[:, 2]).min(axis=1)
            sweep.is_unknown = room > known_slack(ranges) + doubt[0] + doubt[1] * ranges
        motion = self._vote(sweep, ranges)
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
        seen = [each.saw_through(sweep.points, sweep.doubt) for each in voters]
        through, echoed = np.stack(seen, axis=1)
        # Who walks straight away stays in their own shadow, and shows by the place they left.
        for row, voter in list(enumerate(voters))[-_YOUNG:]:
            if len(left := voter.vacated(sweep)):
                has_come = distances(sweep.points, left).min(axis=1) < _LONGEST_STEP
                through[row] |= has_come
                echoed[row] |= has_come
        chosen = np.flatnonzero(through.any(axis=0) & sweep.is_unknown)
        if not len(chosen):
            return motion
        points, slack = sweep.points[chosen], sweep.slack(ranges[chosen])
        saw_it = np.array([each.apart(points) for each in voters]) < slack
        votes = through[:, chosen] & ~saw_it
        moved[chosen] = votes.sum(axis=0) > saw_it.sum(axis=0)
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
