"""Read our own recordings, which hold the scenario and every frame that the run measured."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from line_march.analysis.bags import messages
from line_march.analysis.bags.bag_error import BagError
from line_march.analysis.bags.reading.poses import Rows
from line_march.analysis.measures.align import INTERVALS_IN_DROPOUT, SHORTEST_DROPOUT, Floats
from line_march.analysis.measures.trajectory import Trajectory
from line_march.scenario import Scenario

_UNKNOWN = ("x", "y", "heading", "obstacle_x", "obstacle_y", "people")


class ScenarioTexts(list[tuple[float, str]]):
    """Each scenario in the bag, with the time at which it was received."""

    def add(self, received: float, data: bytes) -> None:
        """Decode one message."""
        message: Any = messages.typestore().deserialize_cdr(data, messages.SCENARIO_TYPE)
        self.append((received, message.data))

    def truncate(self, length: int) -> None:
        """Keep only the first ones."""
        del self[length:]

    def in_force(self, received: float) -> str:
        """Give the last one before a time; a recorder that joined late may have it just after."""
        return next((text for at, text in reversed(self) if at <= received), self[0][1])


@dataclass(frozen=True, eq=False)
class RecordedFrames:
    """The frames of one run in rising time, before the scenario has given them names."""

    received: Floats
    stamp: Floats
    trajectory: Trajectory
    notes: tuple[str, ...]

    def fitted_to(self, scenario: Scenario) -> Trajectory:
        """Name the columns."""
        recorded = self.trajectory.x.shape[1], self.trajectory.obstacle_x.shape[1]
        expected = len(scenario.robots), len(scenario.obstacles)
        if recorded != expected:
            raise BagError(
                f"the recorded run has {recorded[0]} robots and {recorded[1]} obstacles, but the "
                f"scenario has {expected[0]} and {expected[1]}. Give the scenario of this run."
            )
        return replace(self.trajectory, names=scenario.names)


class FrameCollector(Rows):
    """Collects `Frame` messages: rows of receive time, stamp, time, robots and obstacles."""

    def __init__(self) -> None:
        """Start empty."""
        super().__init__(5)
        self._columns = {name: bytearray() for name in messages.FRAME_COLUMNS}

    def add(self, received: float, data: bytes) -> None:
        """Decode one message."""
        frame: Any = messages.typestore().deserialize_cdr(data, messages.FRAME_TYPE)
        sizes = len(frame.x), len(frame.obstacle_x)
        arrays = {
            name: np.asarray(getattr(frame, name), dtype)
            for name, dtype in messages.FRAME_COLUMNS.items()
        }
        if any(len(array) != sizes[_kind(name)] for name, array in arrays.items()):
            raise ValueError("ragged frame")
        if not np.isfinite(frame.time) or (arrays["leader"] >= sizes[0]).any():
            raise ValueError("impossible frame")
        for name, array in arrays.items():
            self._columns[name] += array.tobytes()
        stamp = frame.header.stamp
        self._numbers.extend((received, stamp.sec + stamp.nanosec / 1e9, frame.time, *sizes))

    def truncate(self, length: int) -> None:
        """Keep only the first frames."""
        super().truncate(length)
        totals = sum(self._numbers[3::5]), sum(self._numbers[4::5])
        for name, dtype in messages.FRAME_COLUMNS.items():
            del self._columns[name][int(totals[_kind(name)]) * np.dtype(dtype).itemsize :]

    def longest_run(self) -> RecordedFrames:
        """Give the run with most frames: a recorder that was left on has several."""
        rows = self.take()
        time, sizes = rows[:, 2], rows[:, 3:].astype(np.int64)
        restarts = (time[1:] == 0) & (time[:-1] > 0) | np.diff(sizes, axis=0).any(axis=1)
        bounds = [0, *(np.flatnonzero(restarts) + 1), len(time)]
        number = int(np.argmax(np.diff(bounds)))
        first, end = bounds[number : number + 2]
        arrays: dict[str, Any] = {}
        for name, dtype in messages.FRAME_COLUMNS.items():
            widths = sizes[:, _kind(name)]
            values = np.frombuffer(self._columns[name], dtype)
            values = values[widths[:first].sum() : widths[:end].sum()]
            arrays[name] = values.reshape(end - first, widths[first])
        run = Trajectory(names=(), time=time[first:end].copy(), **arrays)
        rising = np.unique(run.time, return_index=True)[1]
        if (np.diff(run.time) <= 0).any():
            run = run.frames(rising)
        runs = len(bounds) - 1
        note = f"The bag holds {runs} runs: number {number + 1}, the longest, was analysed."
        received, stamp = rows[first + rising, :2].T
        return RecordedFrames(received, stamp, run, (note,) if runs > 1 else ())


def missing_frames(time: Floats, scenario: Scenario) -> list[str]:
    """Say which parts of the run the bag lacks."""
    notes = []
    if time[0] > scenario.period / 2:
        notes.append(f"The recording begins {time[0]:g} s into the run.")
    if time[-1] < (scenario.steps - 0.5) * scenario.period and not scenario.is_endless:
        notes.append(f"The recording ends {time[-1]:g} s into a run of {scenario.duration:g} s.")
    skipped = np.maximum(np.round(np.diff(time) / scenario.period) - 1, 0)
    if skipped.any():
        first = time[:-1][skipped > 0][0]
        notes.append(
            f"{skipped.sum():,.0f} frames are missing, the first after {first:g} s, "
            "so the measures may differ from the run's own."
        )
    return notes


def with_gaps_marked(trajectory: Trajectory, period: float) -> Trajectory:
    """Put an unknown frame into each dropout, so that no span is counted across it."""
    longest = max(SHORTEST_DROPOUT, INTERVALS_IN_DROPOUT * period)
    before = np.flatnonzero(np.diff(trajectory.time) > longest)
    if not len(before):
        return trajectory
    marked = trajectory.frames(np.insert(np.arange(len(trajectory)), before + 1, before))
    added = before + 1 + np.arange(len(before))
    marked.time[added] += period
    marked.status[added] = 0
    for name in _UNKNOWN:
        getattr(marked, name)[added] = np.nan
    return marked


def _kind(column: str) -> int:
    """Tell a robots' column, 0, from an obstacles' one, 1."""
    return int(column.startswith("obstacle"))
