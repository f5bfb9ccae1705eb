"""Compare where the robots believe that they are with where they truly are."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from line_march.analysis.measures.results import Summary
from line_march.analysis.measures.trajectory import Trajectory
from line_march.fleet.messages import Chain, Condition
from line_march.geometry.planar import Floats


class PoseErrors:
    """Only a pose that a robot drives on counts."""

    def __init__(self, robots: int) -> None:
        """Begin with no sample."""
        self._beliefs: list[tuple[float, Floats]] = []
        self._last: Trajectory | None = None
        self._count, self._sum, self._greatest = np.zeros((3, robots))

    def add_beliefs(self, chain: Chain) -> None:
        """Take the robots' reports, brought forward to the chain's time as their mates do."""
        if chain.begun:
            age = np.where(chain.condition == Condition.READY, chain.age, np.nan)
            self._beliefs.append(
                (chain.time, chain.pose[:, :2] + age[:, None] * chain.velocity[:, :2])
            )

    def add_truth(self, frames: Trajectory) -> None:
        """Take the next true frames, and judge the beliefs up to their end."""
        truth = frames if self._last is None else Trajectory.join([self._last, frames])
        self._last = frames.frames(slice(-1, None))
        due = [each for each in self._beliefs if truth.time[0] <= each[0] <= truth.time[-1]]
        self._beliefs = [each for each in self._beliefs if each[0] > truth.time[-1]]
        if not due:
            return
        times, believed = (np.array(column) for column in zip(*due))
        x, y = (
            [np.interp(times, truth.time, row) for row in axis.T] for axis in (truth.x, truth.y)
        )
        errors = np.hypot(believed[..., 0].T - x, believed[..., 1].T - y)
        self._count += np.isfinite(errors).sum(axis=1)
        self._sum += np.nansum(errors, axis=1)
        self._greatest = np.fmax(self._greatest, np.fmax.reduce(errors, axis=1))

    def added_to(self, summary: Summary) -> Summary:
        """Give the summary with each robot's errors."""
        robots = dict(summary.robots)
        for name, count, total, greatest in zip(robots, self._count, self._sum, self._greatest):
            if count:
                robots[name] = replace(
                    robots[name],
                    mean_pose_error=float(total / count),
                    max_pose_error=float(greatest),
                )
        return replace(summary, robots=robots)
