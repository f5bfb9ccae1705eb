"""Guess the scenario of a bag that came without one."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from line_march.analysis.measures.align import Track
from line_march.scenario import March, Scenario, scenario_from_dict

ESTIMATED = ("march.velocity", "march.spacing", "safety_radius")
# What is assumed where nothing moves, or a robot is alone.
_SLOW_MARCH = March((0.1, 0.0), 0.6)
_STANDING_SPEED = 0.01
_PROBES = 400
_SHORTEST_PERIOD = 0.005


def estimate_scenario(tracks: Mapping[str, Track], end: float) -> tuple[Scenario, str]:
    """Give a scenario that fits the tracks from time zero to `end`, and a note on its guesses."""
    intervals = [track.interval for track in tracks.values() if track.interval]
    period = max(min(intervals, default=0.05), _SHORTEST_PERIOD)
    if end >= period:
        # So that the last frame falls on the last samples.
        period = end / round(end / period)
    march = _march(list(tracks.values()), end)
    # What was recorded need not pass as a scenario file: robots may overlap, or have odd names.
    model = scenario_from_dict(
        {
            "model": "unicycle",
            "duration": 1,
            "march": {"velocity": _SLOW_MARCH.velocity, "spacing": _SLOW_MARCH.spacing},
            "robots": [{"pose": [0, 0]}],
        }
    )
    robots = tuple(
        replace(model.robots[0], name=name, pose=_first_pose(track))
        for name, track in tracks.items()
    )
    scenario = replace(model, period=period, duration=max(end, period), march=march, robots=robots)
    spacing = f", a spacing of {march.spacing:.2f} m" if len(tracks) > 1 else ""
    note = (
        f"No scenario: a march at ({march.velocity[0]:.3f}, {march.velocity[1]:.3f}) m/s{spacing} "
        f"and a safety radius of {model.safety_radius:g} m are estimates, and so are the margins "
        "and the verdicts. Give --scenario for the real ones."
    )
    return scenario, note


def _march(tracks: Sequence[Track], end: float) -> March:
    """Take medians over the later half of the time in which the fleet moved: by then it marches."""
    window = min(1.0, end / 4)
    if window <= 0:
        return _SLOW_MARCH
    times = np.linspace(window, end, _PROBES)
    now, earlier = (
        np.stack([track.at(at)[:, :2] for track in tracks], axis=1)
        for at in (times, times - window)
    )
    velocity = (now - earlier) / window
    moving = np.hypot(velocity[..., 0], velocity[..., 1]) > _STANDING_SPEED
    busy = np.flatnonzero(moving.any(axis=1))
    late = busy[len(busy) // 2 :]
    if not len(late):
        return _SLOW_MARCH
    vx, vy = np.median(velocity[late][moving[late]], axis=0).tolist()
    if math.hypot(vx, vy) < _STANDING_SPEED:
        return _SLOW_MARCH
    march = replace(_SLOW_MARCH, velocity=(vx, vy))
    along = np.where(moving[late], now[late] @ march.direction, np.nan)
    gaps = np.diff(np.sort(along, axis=1), axis=1)
    gaps = gaps[np.isfinite(gaps)]
    spacing = float(np.median(gaps)) if len(gaps) else 0.0
    return replace(march, spacing=spacing) if spacing > 0.01 else march


def _first_pose(track: Track) -> tuple[float, float, float]:
    return float(track.x[0]), float(track.y[0]), float(track.heading[0])
