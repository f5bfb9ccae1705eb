"""A convoy's head as orders that the measures can judge its followers against."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from line_march.analysis.bags.estimating.convoy import Convoy, trail_of
from line_march.analysis.bags.estimating.probes import STANDING_SPEED, Points, places
from line_march.analysis.measures.align import Track
from line_march.geometry.route import Leg, Route

_MOST_LEGS = 2000
_LOOKS_IN_GAP = 8
_NEW_SPEED = 0.02
"""The share of the usual speed by which the head's must change to begin a leg."""


def legs_of(tracks: Sequence[Track], convoy: Convoy, end: float) -> tuple[Leg, ...]:
    """Give the head's track, with a leg for each speed that it drove at."""
    track = _track(tracks, convoy)
    # The recording may end in full march, so nobody is due to halt at the track's end.
    route = replace(Route.through(np.column_stack([track.real, track.imag])), end=math.inf)
    looks = min(_MOST_LEGS, math.ceil(end * convoy.speed / convoy.spacing * _LOOKS_IN_GAP))
    times = np.linspace(0.0, end, looks + 1)
    speeds = np.abs(np.diff(places(tracks[convoy.order[0]], times))) / np.diff(times)
    speeds[speeds < STANDING_SPEED] = 0.0
    legs = [Leg(0.0, route, convoy.speed if math.isnan(speeds[0]) else float(speeds[0]))]
    for time, speed in zip(times.tolist(), speeds.tolist()):
        if abs(speed - legs[-1].speed) > _NEW_SPEED * convoy.speed:
            legs.append(Leg(time, route, speed))
    return tuple(legs)


def _track(tracks: Sequence[Track], convoy: Convoy) -> Points:
    """Put before the head's track the ways by which its followers came to its start."""
    track, *followers = (trail_of(tracks[robot], convoy.spacing).place for robot in convoy.order)
    for place in followers:
        apart = np.abs(place - track[0])
        near = np.flatnonzero(apart < convoy.spacing / 2)
        if len(near):
            first_pass = near[near - np.arange(len(near)) == near[0]]
            # Stopping short of the start joins the two without a sideways step.
            reach = max(convoy.spacing / 10, 3 * apart[first_pass].min())
            track = np.concatenate([place[: np.argmax(apart < reach)], track])
    return track
