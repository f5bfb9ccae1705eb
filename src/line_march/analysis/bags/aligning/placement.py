"""Put odometry that starts at zero into the world frame."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

import numpy as np

from line_march.analysis.bags.aligning.sources import Source
from line_march.analysis.bags.listing import some
from line_march.analysis.measures.align import Track
from line_march.scenario import Scenario
from line_march.scenario.overlap import find_overlap

ONE_SPOT = 0.1
"""Metres within which two robots cannot both stand."""
_SAME_HEADING = 0.1
_ORIGIN = (0.0, 0.0)
SCENARIO_FRAME = "the scenario's"


def start_on_one_spot(tracks: Collection[Track]) -> bool:
    """Tell whether any two robots start where they could not, if they shared a frame."""
    if sum(_near(track, _ORIGIN) for track in tracks) > 1:
        return True
    # At one instant: in a line, a robot that reports late is where its leader was.
    start = max((track.time[0] for track in tracks), default=0.0)
    places = [track.at(np.array([start]))[0] for track in tracks]
    discs = [(x, y, ONE_SPOT / 2) for x, y, _ in places if not math.isnan(x)]
    return find_overlap(discs, []) is not None


def place(
    tracks: Mapping[str, Track], sources: Mapping[str, Source], scenario: Scenario, anchor: str
) -> list[str]:
    """Move tracks to the scenario's start poses, in place, where `anchor` or their starts ask."""
    poses = {robot.name: robot.pose for robot in scenario.robots if robot.pose}
    poses = {name: pose for name, pose in poses.items() if name in tracks}
    odometry = [name for name in tracks if name in poses and sources[name].is_odometry]
    if anchor != "auto":
        for name in poses if anchor == "always" else ():
            _move(tracks[name], sources[name], poses[name])
        return []
    astray = [name for name in odometry if not starts_at(tracks[name], poses[name])]
    at_zero = [name for name in odometry if _near(tracks[name], _ORIGIN)]
    if start_on_one_spot([tracks[name] for name in odometry]):
        moved = [name for name in odometry if name in astray or name in at_zero]
    else:
        # Beside others that are elsewhere, a robot on its start at the origin has only turned.
        moved = [
            name
            for name in at_zero
            if name in astray and (len(odometry) == 1 or not _near(tracks[name], poses[name]))
        ]
    for name in moved:
        _move(tracks[name], sources[name], poses[name])
    notes = []
    if moved:
        who = "The robots' odometry" if len(moved) == len(poses) else f"Odometry of {some(moved)}"
        notes.append(f"{who} starts at zero, and was placed at the scenario's start poses.")
    if away := [name for name in astray if name not in moved]:
        notes.append(
            f"The first poses of {some(away)} are not the scenario's. They were taken as world "
            "poses; --anchor always moves them to the scenario's."
        )
    return notes


def drop_unplaced_obstacles(tracks: dict[str, Track], scenario: Scenario) -> list[str]:
    """Forget obstacles' odometry that starts at zero: a scenario has no heading to turn it by."""
    notes = []
    for obstacle in scenario.obstacles:
        track = tracks.get(obstacle.name)
        if track and _near(track, _ORIGIN) and not _near(track, obstacle.position):
            del tracks[obstacle.name]
            notes.append(f"{obstacle.name} starts at zero, so it was moved as the scenario says.")
    return notes


def _near(track: Track, place: tuple[float, ...]) -> bool:
    return math.dist((track.x[0], track.y[0]), place[:2]) < ONE_SPOT


def starts_at(track: Track, pose: tuple[float, float, float]) -> bool:
    """Tell whether a track begins on a pose."""
    turn = math.remainder(pose[2] - track.heading[0], math.tau)
    return _near(track, pose) and abs(turn) < _SAME_HEADING


def _move(track: Track, source: Source, pose: tuple[float, float, float]) -> None:
    source.frame = SCENARIO_FRAME
    turn = pose[2] - track.heading[0]
    path = (track.x - track.x[0] + 1j * (track.y - track.y[0])) * np.exp(1j * turn)
    track.x, track.y, track.heading = path.real + pose[0], path.imag + pose[1], track.heading + turn
