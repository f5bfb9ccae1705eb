"""What was heard of a run, live or in a bag."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from line_march.analysis.measures.align import Floats, Timeline, Track
from line_march.analysis.measures.trajectory import Trajectory
from line_march.scenario import Obstacle, Scenario

UNHEARD = Track(np.empty((0, 4)))


@dataclass(frozen=True, eq=False)
class Recording:
    """Samples in the world frame, on the scenario's clock, in the scenario's order."""

    robots: Sequence[Track]
    obstacles: Sequence[Track] | None = None
    """While an obstacle is not heard, it moves as the scenario says, if it otherwise does so."""
    working: Timeline | None = None
    """A row of flags per change. Until the first, the scenario's timetable holds."""
    leader: Timeline | None = None
    """A row of leaders' columns per change."""
    status: Sequence[Timeline] | None = None
    """One timeline per robot."""

    def frames(self, scenario: Scenario, times: Floats) -> Trajectory:
        """Resample everything at the given times."""
        poses = np.stack([track.at(times) for track in self.robots], axis=2)
        shape = (len(times), len(self.robots))
        working = np.ones(shape, dtype=np.bool_)
        for failure in scenario.failures:
            end = math.inf if failure.end is None else failure.end
            failed = (failure.start <= times) & (times < end)
            working[failed, scenario.names.index(failure.robot)] = False
        leader = np.full(shape, -1, dtype=np.int32)
        status = np.zeros(shape, dtype=np.int8)
        for column, timeline in enumerate(self.status or ()):
            status[:, column] = timeline.at(times, status[:, column])
        places = np.empty((len(times), 2, len(scenario.obstacles)))
        for column, obstacle in enumerate(scenario.obstacles):
            track = self.obstacles[column] if self.obstacles else UNHEARD
            place = track.at(times)[:, :2]
            unknown = np.isnan(place[:, 0])
            # Left unknown, it could hit a robot unnoticed.
            if unknown.any() and _keeps_to_scenario(track, obstacle):
                place[unknown] = _scripted(obstacle, times[unknown])
            places[:, :, column] = place
        return Trajectory(
            names=scenario.names,
            time=times,
            x=poses[:, 0].copy(),
            y=poses[:, 1].copy(),
            heading=poses[:, 2].copy(),
            working=working if self.working is None else self.working.at(times, working),
            leader=leader if self.leader is None else self.leader.at(times, leader),
            status=status,
            obstacle_x=places[:, 0].copy(),
            obstacle_y=places[:, 1].copy(),
        )

    def silences(self, scenario: Scenario, span: tuple[float, float]) -> list[str]:
        """Say where robots and obstacles that were heard fall silent, and what became of them."""
        notes = []
        for name, track in zip(scenario.names, self.robots):
            if silent := _silence(track, span):
                notes.append(f"{name} {silent}: nothing is measured of it there.")
        for obstacle, track in zip(scenario.obstacles, self.obstacles or ()):
            if silent := _silence(track, span):
                outcome = "it does not move as the scenario says, so its margin is unknown there"
                if _keeps_to_scenario(track, obstacle):
                    outcome = "it was measured where the scenario has it"
                notes.append(f"{obstacle.name} {silent}: {outcome}.")
        return notes


def _silence(track: Track, span: tuple[float, float]) -> str | None:
    if not len(track):
        return None
    gaps = np.vstack([[-np.inf, track.time[0]], track.dropouts(), [track.time[-1], np.inf]])
    gaps = gaps.clip(*span)
    lengths = gaps[:, 1] - gaps[:, 0]
    since, until = gaps[lengths.argmax()]
    count = (lengths > track.longest_gap).sum()
    more = f", and {count - 1} more times" if count > 1 else ""
    return f"is silent from {since:.2f} to {until:.2f} s{more}" if count else None


def _keeps_to_scenario(track: Track, obstacle: Obstacle) -> bool:
    """Tell whether an obstacle was never heard further than its radius from where it should be."""
    x, y = _scripted(obstacle, track.time).T
    return bool((np.hypot(track.x - x, track.y - y) <= obstacle.radius).all())


def _scripted(obstacle: Obstacle, times: Floats) -> Floats:
    return np.asarray(np.outer(times, obstacle.velocity) + obstacle.position)
