"""Put odometry that starts at zero into the world frame."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

import numpy as np

from line_march.analysis.align import Track
from line_march.scenario import Scenario
from line_march.scenario.overlap import find_overlap

ONE_SPOT = 0.1
"""Metres within which two robots cannot both stand."""
_SAME_HEADING = 0.1


def start_on_one_spot(tracks: Collection[Track]) -> bool:
    """Tell whether any two robots start where they could not, if they shared a frame."""
    discs = [(track.x[0], track.y[0], ONE_SPOT / 2) for track in tracks]
    return find_overlap(discs, []) is not None


def place(
    tracks: dict[str, Track], odometry: Collection[str], scenario: Scenario, anchor: str
) -> list[str]:
    """Move tracks to the scenario's start poses, in place, where `anchor` or their starts ask."""
    poses = {robot.name: robot.pose for robot in scenario.robots if robot.name in tracks}
    astray = [name for name, pose in poses.items() if not _starts_at(tracks[name], pose)]
    if anchor == "always":
        moved = list(poses)
    elif anchor == "auto" and _start_at_zero(tracks, set(odometry) & set(poses), astray):
        moved = [
            name
            for name in poses
            if name in odometry and (name in astray or _near(tracks[name], (0.0, 0.0)))
        ]
    else:
        moved = []
    for name in moved:
        _move(tracks[name], poses[name])
    if moved and anchor == "auto":
        who = "The robots' odometry" if len(moved) == len(poses) else f"Odometry of {_few(moved)}"
        return [f"{who} starts at zero, and was placed at the scenario's start poses."]
    if anchor == "auto" and (away := [name for name in astray if name in odometry]):
        return [
            f"The first poses of {_few(away)} are not the scenario's. They were taken as world "
            "poses; --anchor always moves them to the scenario's."
        ]
    return []


def _start_at_zero(
    tracks: Mapping[str, Track], odometry: Collection[str], astray: Collection[str]
) -> bool:
    if start_on_one_spot([tracks[name] for name in odometry]):
        return True
    # A robot that merely stands at the origin of a shared frame is where the scenario says.
    return any(name in odometry and _near(tracks[name], (0.0, 0.0)) for name in astray)


def _near(track: Track, place: tuple[float, ...]) -> bool:
    return math.dist((track.x[0], track.y[0]), place[:2]) < ONE_SPOT


def _starts_at(track: Track, pose: tuple[float, float, float]) -> bool:
    turn = math.remainder(pose[2] - track.heading[0], math.tau)
    return _near(track, pose) and abs(turn) < _SAME_HEADING


def _move(track: Track, pose: tuple[float, float, float]) -> None:
    turn = pose[2] - track.heading[0]
    path = (track.x - track.x[0] + 1j * (track.y - track.y[0])) * np.exp(1j * turn)
    track.x, track.y, track.heading = path.real + pose[0], path.imag + pose[1], track.heading + turn


def _few(names: list[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
