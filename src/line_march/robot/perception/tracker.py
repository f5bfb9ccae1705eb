"""Follow what moves from scan to scan, with a Kalman filter each and a global assignment."""

from __future__ import annotations

import itertools
import math
from typing import TYPE_CHECKING

import numpy as np

from line_march.geometry.planar import Floats
from line_march.geometry.tracks import NO_TRACKS, distances
from line_march.robot.perception.motion import Motion
from line_march.robot.perception.shapes import Clusters

if TYPE_CHECKING:
    from numpy.typing import NDArray

_ACCELERATION, _FIRST_SPEED = 1.6, 1.0
_ERRORS = {1: 0.22, 2: 0.08}
"""Standard deviations of a person's place, by the number of legs that are seen."""
_GATE, _GATE_DEVIATIONS = 0.45, 1.5
_STRIDE = 0.75
"""The furthest apart that one person's legs are."""
WIDEST_LEGS, _LEG_DRIFT = 0.45, 0.15
_TRAVEL, _SURE_WIDTH, _UNSURE_TRAVEL = 0.1, 0.18, 0.8
"""A thing is a track once it has gone so far, and that much of it has surely moved. One that may
be a dark surface, whose echoes come and go, must get further."""
_UNSURE_SIGHTINGS, _THINNEST, _SURE_MEMORY = 4, 0.04, 0.6
_WIDTH, _SURE, _STANDS = 2, 3, -1.0
"""A leg is a row of x, y, its width, and how much of that has surely moved, unless it stands."""
_SECONDS_UNSEEN, _SECONDS_ON_TRIAL = 1.3, 0.45
_STEP, SECONDS_TO_STAND = 0.3, 5.0
"""Who takes no such step for so long is no longer waited for, but planned round."""
_SAME_PERSON = 0.3
_LEAST_RADIUS, _RADIUS_SMOOTHING = 0.15, 0.2


class _Track:
    """Both axes have the same uncertainty, so one covariance serves."""

    def __init__(self, time: float, legs: Floats) -> None:
        self.id, self.legs, self._sure = 0, legs, legs[:, _SURE].sum()
        self._sightings = 1
        self.state = np.array([legs[:, :2].mean(axis=0), (0.0, 0.0)])
        self.covariance = np.diag([_ERRORS[len(legs)] ** 2, _FIRST_SPEED**2])
        self.radius = self._size(legs)
        self.seen_at = self.stepped_at = time
        self.stood_at = self.state[0].copy()

    def predict(self, seconds: float) -> None:
        move, push = np.array([[1.0, seconds], [0.0, 1.0]]), (0.5 * seconds**2, seconds)
        self.state = move @ self.state
        self.covariance = move @ self.covariance @ move.T + _ACCELERATION**2 * np.outer(push, push)

    def correct(self, time: float, legs: Floats) -> None:
        gain = self.covariance[0] / (self.covariance[0, 0] + _ERRORS[len(legs)] ** 2)
        self.state = self.state + np.outer(gain, legs[:, :2].mean(axis=0) - self.state[0])
        self.covariance = self.covariance - np.outer(gain, self.covariance[0])
        self.radius += _RADIUS_SMOOTHING * (self._size(legs) - self.radius)
        self.legs, self.seen_at = legs, time
        if not self.id:
            self._sure = _SURE_MEMORY * self._sure + np.maximum(legs[:, _SURE], 0.0).sum()
            self._sightings += 1
        elif self.travel > _STEP:
            self.stood_at, self.stepped_at = self.state[0].copy(), time

    @property
    def travel(self) -> float:
        return math.dist(self.state[0], self.stood_at)

    @property
    def has_proved_to_move(self) -> bool:
        if self._sure > _SURE_WIDTH:
            return self.travel > _TRAVEL
        return self.travel > _UNSURE_TRAVEL and self._sightings >= _UNSURE_SIGHTINGS

    def is_over(self, time: float) -> bool:
        is_lost = time - self.seen_at > (_SECONDS_UNSEEN if self.id else _SECONDS_ON_TRIAL)
        return is_lost or time - self.stepped_at > SECONDS_TO_STAND

    def _size(self, legs: Floats) -> float:
        width = math.dist(legs[0, :2], legs[-1, :2]) + float(legs[:, _WIDTH].max())
        return max(_LEAST_RADIUS, 0.5 * width)


class Tracker:
    """A track takes up to two clusters of a scan, as a person has two legs."""

    def __init__(self) -> None:
        """Begin with no track."""
        from scipy.optimize import linear_sum_assignment

        self._assign, self._ids = linear_sum_assignment, itertools.count(1)
        self._tracks: list[_Track] = []
        self.time = -math.inf
        """That of the last scan."""

    @property
    def is_busy(self) -> bool:
        """Whether it needs a scan in which nothing has moved."""
        return bool(self._tracks)

    @property
    def tracks(self) -> Floats:
        """The tracks at that time."""
        rows = [(each.id, *each.state.ravel(), each.radius) for each in self._tracks if each.id]
        return np.array(rows) if rows else NO_TRACKS

    def add(
        self, time: float, points: Floats, clusters: Clusters, motion: Motion, widths: Floats
    ) -> None:
        """Take a scan's hits in a frame that stays put on the floor, and each ray's width there."""
        seconds, self.time = max(0.0, time - self.time), time
        self._tracks = [each for each in self._tracks if not each.is_over(time)]
        for track in self._tracks:
            track.predict(seconds)
        legs = self._legs(points, clusters, motion, widths)
        is_taken = self._correct(time, legs)
        self._begin(time, legs[(legs[:, _SURE] != _STANDS) & ~is_taken])
        kept: list[_Track] = []
        for track in self._tracks:
            if all(math.dist(track.state[0], older.state[0]) > _SAME_PERSON for older in kept):
                kept.append(track)
                if not track.id and track.has_proved_to_move:
                    track.id = next(self._ids)
        self._tracks = sorted(kept, key=lambda each: each.id or math.inf)

    def _legs(self, points: Floats, clusters: Clusters, motion: Motion, widths: Floats) -> Floats:
        """Give a row for each thing that has moved, and for the tracks' legs that stand."""
        moved, count = motion.moved, len(clusters.width)
        sure, width = (
            np.bincount(clusters.label[each], widths[each], count)
            for each in (moved & motion.is_sure, moved)
        )
        legs = np.column_stack([clusters.means(points, moved), width, sure])[width > _THINNEST]
        known = [each.legs for each in self._tracks if each.id]
        is_still = (width == 0.0) & (clusters.width < WIDEST_LEGS)
        if not (known and is_still.any()):
            return legs
        # Such a leg keeps its last place, or a track could creep along a wall.
        last, middles = np.vstack(known), clusters.means(points, np.ones_like(moved))[is_still]
        stand = last[distances(last[:, :2], middles).min(axis=1) < _LEG_DRIFT]
        stand[:, _SURE] = _STANDS
        return np.vstack([legs, stand])

    def _correct(self, time: float, legs: Floats) -> NDArray[np.bool_]:
        """Give the legs to the tracks, and say which were taken."""
        tracks, is_taken = self._tracks, np.zeros(len(legs), dtype=bool)
        if not (tracks and len(legs)):
            return is_taken
        apart = distances(np.array([each.state[0] for each in tracks]), legs[:, :2])
        deviations = np.sqrt([each.covariance[0, 0] for each in tracks])[:, None]
        gates = np.minimum(_GATE + _GATE_DEVIATIONS * deviations, 2.0 * _GATE)
        cost = np.where(apart < gates, apart - gates.max(), 0.0)
        rows, columns = self._assign(cost.repeat(2, axis=0))
        is_near = cost[rows // 2, columns] < 0.0
        rows, columns = rows[is_near] // 2, columns[is_near]
        for row in set(rows.tolist()):
            own = columns[rows == row]
            if math.dist(legs[own[0], :2], legs[own[-1], :2]) > _STRIDE:
                own = own[[apart[row, own].argmin()]]
            tracks[row].correct(time, legs[own])
            is_taken[own] = True
        return is_taken

    def _begin(self, time: float, legs: Floats) -> None:
        while len(legs):
            apart = distances(legs[:1, :2], legs[:, :2])[0]
            own = np.argsort(apart)[: min(2, np.count_nonzero(apart < _STRIDE))]
            self._tracks.append(_Track(time, legs[own]))
            legs = np.delete(legs, own, axis=0)
