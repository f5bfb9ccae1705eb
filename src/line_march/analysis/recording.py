"""What was heard of a run, live or in a bag, and its measures."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from line_march.analysis.align import Floats, Timeline, Track, common_span, frame_times
from line_march.analysis.measures import Meter
from line_march.analysis.run import RobotSummary, Run
from line_march.analysis.trajectory import Trajectory
from line_march.scenario import Scenario

_POSES_IN_CHUNK = 50_000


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


def measure_recording(
    recording: Recording,
    scenario: Scenario,
    *,
    end: float = math.inf,
    max_frames: int | None = None,
    compiled: bool = True,
) -> Run:
    """Measure once a period, from time zero to `end` or the last samples.

    Each robot's `samples` and `path_length` come from its own samples, not from the frames.
    """
    first, last = common_span(recording.robots)
    times = frame_times(max(first, 0.0), min(last, end), scenario.period)
    stride = 1 if max_frames is None else math.ceil(len(times) / max_frames)
    meter = Meter(scenario, stride=stride, compiled=compiled)
    size = max(1, _POSES_IN_CHUNK // len(recording.robots))
    for start in range(0, len(times), size):
        meter.add(recording.frames(scenario, times[start : start + size]))
    run = meter.result()
    robots = {}
    for name, track in zip(scenario.names, recording.robots):
        rows = track.within(0.0, end)
        robots[name] = RobotSummary(rows.stop - rows.start, track.path_length(rows))
    return replace(run, summary=replace(run.summary, robots=robots))
