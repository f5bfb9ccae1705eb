"""Keep few frames of a long run without hiding its worst moments."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from line_march.analysis.measures.bench import MEASURES, ROBOT_MARGIN
from line_march.analysis.measures.results import Series
from line_march.analysis.measures.trajectory import Trajectory

if TYPE_CHECKING:
    from numpy.typing import NDArray

_PIECES = 50


def least_margin(margins: NDArray[np.float64]) -> float | None:
    """Give the least of the margins that are known, if any is."""
    least = float(np.fmin.reduce(margins))
    return None if math.isnan(least) else least


class Thinner:
    """Keeps one frame in `stride` and the worst ones, with the worst values in between."""

    def __init__(self, stride: int) -> None:
        self.stride, self._joined = stride, 0
        self._frames: list[Trajectory] = []
        self._values: list[NDArray[np.float64]] = []
        self._pending = np.full((MEASURES, 1), math.nan)
        self._worst: dict[int, tuple[float, Trajectory]] = {}

    def add(self, frames: Trajectory, values: NDArray[np.float64], count: int) -> None:
        if self.stride == 1:
            self._keep(frames, values)
            return
        for measure in range(ROBOT_MARGIN, MEASURES):
            least = least_margin(values[measure])
            if least is not None and least < self._worst.get(measure, (math.inf,))[0]:
                row = np.flatnonzero(values[measure] == least)[:1]
                self._worst[measure] = (least, frames.frames(row))

        rows = np.arange(-count % self.stride, len(frames), self.stride)
        padded = np.concatenate([self._pending, values, np.full((MEASURES, 1), math.nan)], axis=1)
        worst = _worst_between(padded, np.concatenate([[0], rows + 2]))
        self._pending = worst[:, -1:]
        if len(rows) > 0:
            self._keep(frames.frames(rows), worst[:, :-1])

    def _keep(self, frames: Trajectory, values: NDArray[np.float64]) -> None:
        """A live run brings a frame or two at a time, and each piece weighs more than its data."""
        self._frames.append(frames)
        self._values.append(values)
        if len(self._frames) == self._joined + _PIECES:
            self._frames[-_PIECES:] = [Trajectory.join(self._frames[-_PIECES:])]
            self._values[-_PIECES:] = [np.concatenate(self._values[-_PIECES:], axis=1)]
            self._joined += 1

    def halve(self) -> None:
        """Keep only every other frame, so far and from now on. The stride must be above one."""
        frames, values = Trajectory.join(self._frames), np.concatenate(self._values, axis=1)
        padded = np.concatenate([values, self._pending], axis=1)
        worst = _worst_between(padded, np.append(0, np.arange(0, len(frames), 2) + 1))
        self._frames, self._values = [frames.frames(np.arange(0, len(frames), 2))], [worst[:, :-1]]
        self._pending, self._joined, self.stride = worst[:, -1:], 1, 2 * self.stride

    def result(self, last: Trajectory) -> tuple[Trajectory, Series]:
        kept, values = Trajectory.join(self._frames), np.concatenate(self._values, axis=1)
        if kept.time[-1] < last.time[0]:
            kept = Trajectory.join([kept, last])
            values = np.concatenate([values, self._pending], axis=1)
        for _, frame in self._worst.values():
            row = int(np.searchsorted(kept.time, frame.time[0]))
            if kept.time[row] != frame.time[0]:
                kept = Trajectory.join(
                    [kept.frames(slice(row)), frame, kept.frames(slice(row, None))]
                )
                values = np.insert(values, row, values[:, row], axis=1)
        return kept, Series(*values)


def _worst_between(values: NDArray[np.float64], starts: NDArray[Any]) -> NDArray[np.float64]:
    errors = np.fmax.reduceat(values[:ROBOT_MARGIN], starts, axis=1)
    return np.concatenate([errors, np.fmin.reduceat(values[ROBOT_MARGIN:], starts, axis=1)])
