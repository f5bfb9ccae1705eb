"""Robots that follow one another round bends, and the track that they follow."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from line_march.analysis.bags.aligning.placement import ONE_SPOT
from line_march.analysis.bags.estimating.path_length import clear_steps
from line_march.analysis.bags.estimating.probes import Flags, Points, Probes, loose_offset
from line_march.analysis.measures.align import Floats, Track

MOST_ROBOTS = 50
_CANDIDATES = 3
_MOST_SAMPLES = 50_000
_CORNERS_IN_GAP = 12
_LEAST_PROBES = 10
_COST_OF_LENGTH = 0.01
"""On a loop, each robot follows every other: the shortest convoy is the real one."""


class Trail(NamedTuple):
    """A robot's way as a chain of corners."""

    time: Floats
    place: Points
    progress: Floats

    def at(self, progress: Floats) -> Points:
        """Give the places at some distances along the way."""
        return np.asarray(np.interp(progress, self.progress, self.place))


class Convoy(NamedTuple):
    """The best fit of a fleet to the track of one of its robots."""

    order: list[int]
    """The head and the robots that follow it."""
    spacing: float
    speed: float
    """The head's usual one."""
    judged: Flags
    """The probes at which the head's track reaches back to the tail."""
    kept: Flags
    """The probes at which the fleet roughly keeps to that track."""


def fit_convoy(tracks: Sequence[Track], probes: Probes) -> Convoy | None:
    """Try the robots that mostly have nobody in front of them as the head."""
    if not 2 <= len(tracks) <= MOST_ROBOTS or probes.most_move.sum() < _LEAST_PROBES:
        return None
    towards = probes.place[:, None, :] - probes.place[:, :, None]
    apart = np.nan_to_num(np.abs(towards), nan=np.inf) + np.diag([np.inf] * len(tracks))
    gap = float(np.median(apart.min(axis=2)[probes.moving]))
    if not ONE_SPOT < gap < np.inf:
        return None
    course = towards * probes.velocity[:, :, None].conj()
    follows = ((course.real > 0) & (apart < 2 * gap)).any(axis=2)
    heads = np.argsort(-(probes.moving & ~follows).sum(axis=0), kind="stable")[:_CANDIDATES]
    fits = [_fit(trail_of(tracks[head], gap), int(head), probes, gap) for head in heads]
    return max(filter(None, fits), key=_merit, default=None)


def trail_of(track: Track, gap: float) -> Trail:
    """Take corners that lie well clear of sensor noise, and close enough to show each bend."""
    samples = np.linspace(0, len(track) - 1, min(len(track), _MOST_SAMPLES), dtype=int)
    place = track.x[samples] + 1j * track.y[samples]
    corners = clear_steps(place, gap / _CORNERS_IN_GAP)
    progress = np.abs(np.diff(place[corners], prepend=place[0])).cumsum()
    return Trail(track.time[samples[corners]], place[corners], progress)


def _merit(convoy: Convoy) -> float:
    length = convoy.spacing * (len(convoy.order) - 1)
    return float(convoy.kept.sum() / len(convoy.kept)) - _COST_OF_LENGTH * length


def _fit(trail: Trail, head: int, probes: Probes, gap: float) -> Convoy | None:
    robots = probes.place.shape[1]
    step = gap / _CORNERS_IN_GAP
    lead = np.interp(probes.time, trail.time, trail.progress)
    back = np.arange(0, 2 * robots * gap, step)
    behind = trail.at(lead[:, None] - back)
    lag, offset = np.transpose([_on(behind, place, step) for place in probes.place.T], (1, 2, 0))
    on_track = probes.moving & (offset < loose_offset(gap)) & (lag < lead[:, None])
    kept = probes.most_move & probes.moving[:, head] & (on_track == probes.moving).all(axis=1)
    lag = np.where(on_track, lag, np.nan)
    gaps = np.diff(np.sort(lag, axis=1), axis=1)
    kept &= ~(gaps < ONE_SPOT).any(axis=1)
    if kept.sum() < _LEAST_PROBES:
        return None
    members = np.flatnonzero(on_track[kept].any(axis=0))
    lags = np.nanmedian(lag[kept][:, members], axis=0)
    order = [head, *(int(each) for each in members[np.argsort(lags)] if each != head)]
    judged = kept | (lead > lags.max() + gap)
    speed = float(np.median(np.abs(probes.velocity[kept, head])))
    return Convoy(order, float(np.nanmedian(gaps[kept])), speed, judged, kept)


def _on(behind: Points, place: Points, step: float) -> tuple[Floats, Floats]:
    """Give how far a robot is behind the head on its track, and how far from that track."""
    apart = np.nan_to_num(np.abs(behind - place[:, None]), nan=np.inf)
    # Of several laps, the latest one that comes about as near as any.
    first = (apart <= apart.min(axis=1, keepdims=True) + step).argmax(axis=1)
    rows, last = np.arange(len(place)), behind.shape[1] - 2
    near = np.minimum(first[:, None] + np.arange(_CORNERS_IN_GAP // 2), last)
    nearest = near[rows, apart[rows[:, None], near].argmin(axis=1)]
    backwards = np.exp(1j * np.angle(behind[rows, nearest + 1] - behind[rows, nearest]))
    rest = ((place - behind[rows, nearest]) / backwards).real
    return nearest * step + rest, apart[rows, nearest]
