"""From the poses on each robot's topic to tracks on one clock."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from line_march.analysis.bags.aligning.clocks import Stamps, common_times
from line_march.analysis.bags.bag_error import BagError
from line_march.analysis.bags.listing import few, some
from line_march.analysis.bags.reading.poses import POSITION, RECEIVED, STAMP, headings
from line_march.analysis.measures.align import Floats, Track

FARTHEST = 1e8
"""Metres beyond any map: drivers report a lost marker with a huge number."""
_FLICKER_METRES = 0.1
_LEAP_METRES = 0.3
_LEAP_OVER_USUAL = 20


@dataclass(frozen=True)
class Tracks:
    """The track of each robot or obstacle that has usable poses."""

    by_name: dict[str, Track]
    clock: Stamps
    """Receive times against the tracks' clock."""
    notes: list[str]


def build_tracks(topics: Mapping[str, str], rows: dict[str, Floats], clock: str) -> Tracks:
    """Take the table of poses of each topic; `clock` is "auto", "header" or "receive"."""
    stamps = {
        topic: Stamps(table[:, RECEIVED], table[:, STAMP])
        for topic, table in rows.items()
        if len(table)
    }
    if clock == "auto":
        times, notes = common_times(stamps)
    else:
        notes = []
        times = {
            topic: each.header if clock == "header" else each.received
            for topic, each in stamps.items()
        }
    tracks, unusable = {}, []
    reference = Stamps(np.empty(0), np.empty(0))
    for name, topic in topics.items():
        if topic not in times:
            continue
        time = times[topic]
        samples = np.column_stack([time, rows[topic][:, POSITION][:, :2], headings(rows[topic])])
        samples[(np.abs(samples[:, 1:3]) > FARTHEST).any(axis=1)] = np.nan
        track = Track(samples)
        known = np.isfinite(time)
        if left_out := known.sum() - len(track):
            unusable.append(f"{left_out:,} poses on {topic} are NaN or repeat a stamp: left out.")
        if len(track):
            tracks[name] = track
        if known.sum() > len(reference.received):
            reference = Stamps(stamps[topic].received[known], time[known])
    if not tracks:
        raise BagError(f"no pose on {some(topics.values())} can be used.")
    return Tracks(tracks, reference, [*few(notes), *few(unusable)])


def doubts(tracks: Mapping[str, Track]) -> list[str]:
    """Say where robots, whose tracks are on the scenario's clock, leap."""
    leaps = []
    for name, track in tracks.items():
        if flickers(track):
            leaps.append(
                f"{name} flickers between places, as when several robots publish on one topic or "
                "frame: its figures mean nothing. Give each robot a namespace."
            )
        elif leap := _leap(track):
            leaps.append(
                f"{name} leaps {leap[1]:.2f} m at {leap[0]:.2f} s, as when odometry is reset: "
                "its later positions and its path length are in doubt."
            )
    return few(leaps)


def flickers(track: Track) -> bool:
    """Tell whether many steps are undone by the next one."""
    steps = np.diff(track.x + 1j * track.y)
    undone = np.abs(steps[:-1] + steps[1:]) < 0.2 * np.abs(steps[:-1])
    return bool((undone & (np.abs(steps[:-1]) > _FLICKER_METRES)).sum() > 0.1 * len(track))


def _leap(track: Track) -> tuple[float, float] | None:
    """Find the time and length of the first step that is far too quick for this robot."""
    if len(track) < 3:
        return None
    steps = np.hypot(np.diff(track.x), np.diff(track.y))
    speeds = steps / np.maximum(np.diff(track.time), track.interval)
    usual = max(float(np.quantile(speeds, 0.9)), 0.1)
    leaps = np.flatnonzero((steps > _LEAP_METRES) & (speeds > _LEAP_OVER_USUAL * usual))
    return (float(track.time[leaps[0] + 1]), float(steps[leaps[0]])) if len(leaps) else None
