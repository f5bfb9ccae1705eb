"""What was heard of a run, live or in a bag."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from line_march.analysis.measures.align import Floats, Timeline, Track
from line_march.analysis.measures.trajectory import Trajectory
from line_march.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Recording:
    """Samples in the world frame, on the scenario's clock, in the scenario's order."""

    robots: Sequence[Track]
    obstacles: Sequence[Track] | None = None
    """Where a track is absent or empty, the obstacle moves as the scenario says."""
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
            if self.obstacles and len(self.obstacles[column]):
                places[:, :, column] = self.obstacles[column].at(times)[:, :2]
            else:
                places[:, :, column] = np.outer(times, obstacle.velocity) + obstacle.position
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
