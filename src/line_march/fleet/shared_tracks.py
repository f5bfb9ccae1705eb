"""The fleet's tracks: each robot tells its own, and the base station tells all of them."""

from __future__ import annotations

import itertools
import math

import numpy as np

from line_march.geometry.planar import Floats
from line_march.geometry.tracks import ID, NO_TRACKS, PLACE, coasted, distances
from line_march.scenario import Scenario

_PERIODS_IN_INTERVAL = 8
"""So the two messages for each robot stay below a quarter of its slots."""
_INTERVALS_TO_FORGET = 2.2
_SAME_PERSON, _SAME_AS_BEFORE = 0.6, 1.0
_OWN_IDS = 1_000_000
"""Added to the id of a track that the base station has yet to number."""


def sharing_interval(scenario: Scenario) -> float:
    """Give the seconds between two messages with tracks."""
    return max(0.25, _PERIODS_IN_INTERVAL * scenario.period)


class HeardTracks:
    """One sender's last word."""

    def __init__(self, scenario: Scenario) -> None:
        """Begin with none."""
        self._memory = _INTERVALS_TO_FORGET * sharing_interval(scenario)
        self._tracks, self.heard_at = NO_TRACKS, -math.inf

    def hear(self, now: float, tracks: Floats) -> None:
        """Take tracks in the world, as they are now."""
        self._tracks, self.heard_at = tracks[np.isfinite(tracks).all(axis=1)], now

    def at(self, now: float) -> Floats:
        """Move them on, unless they are too old."""
        age = now - self.heard_at
        return (
            coasted(self._tracks, age) if len(self._tracks) and age <= self._memory else NO_TRACKS
        )


class KnownTracks:
    """What one node knows: its own lidar's tracks, and those that the fleet shares."""

    def __init__(self, scenario: Scenario) -> None:
        """Begin with none."""
        self.own, self.shared = HeardTracks(scenario), HeardTracks(scenario)
        self.has_met_people = False

    def at(self, now: float) -> Floats:
        """Give each person once, under the fleet's id where there is one."""
        own, shared = self.own.at(now), self.shared.at(now)
        self.has_met_people |= bool(len(own) or len(shared))
        if not len(own):
            return shared
        own[:, ID] += _OWN_IDS
        _take_ids(own, shared, _SAME_PERSON)
        return _joined(own, shared)


class TrackMerger:
    """Make one list of what all robots tell, with ids that last as a person passes the line."""

    def __init__(self, scenario: Scenario) -> None:
        """Begin with none."""
        self._robots = [HeardTracks(scenario) for _ in scenario.robots]
        self._last, self._ids = HeardTracks(scenario), itertools.count(1)
        self._was_empty = True

    def hear(self, now: float, robot: int, tracks: Floats) -> None:
        """Take a robot's tracks."""
        self._robots[robot].hear(now, tracks)

    def news(self, now: float) -> Floats | None:
        """Give the list, unless it is empty and was so last time."""
        tracks = NO_TRACKS
        for robot in sorted(self._robots, key=lambda each: -each.heard_at):
            tracks = _joined(tracks, robot.at(now))
        was_empty, self._was_empty = self._was_empty, not len(tracks)
        if was_empty and self._was_empty:
            return None
        tracks[:, ID] = 0
        _take_ids(tracks, self._last.at(now), _SAME_AS_BEFORE)
        for row in np.flatnonzero(tracks[:, ID] == 0):
            tracks[row, ID] = next(self._ids)
        self._last.hear(now, tracks)
        return tracks


def _joined(tracks: Floats, more: Floats) -> Floats:
    if not len(more):
        return tracks
    apart = distances(more[:, PLACE], tracks[:, PLACE]).min(axis=1, initial=math.inf)
    return np.vstack([tracks, more[apart > _SAME_PERSON]])


def _take_ids(tracks: Floats, known: Floats, reach: float) -> None:
    """Pair tracks with known ones, the nearest pair first."""
    apart = distances(tracks[:, PLACE], known[:, PLACE])
    while apart.min(initial=math.inf) < reach:
        row, column = np.unravel_index(apart.argmin(), apart.shape)
        tracks[row, ID] = known[column, ID]
        apart[row], apart[:, column] = math.inf, math.inf
