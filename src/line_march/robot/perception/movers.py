"""What moves in a lidar's scans: the raw hits, for safety, and the tracks, for all else."""

from __future__ import annotations

import numpy as np

from line_march.geometry.planar import Floats, Triple, placed
from line_march.geometry.tracks import NO_TRACKS, coasted
from line_march.robot.perception.motion import SIGHT, MotionDetector
from line_march.robot.perception.scan import Scan
from line_march.robot.perception.shapes import clusters_of
from line_march.robot.perception.tracker import Tracker

_NO_DISCS = np.empty((0, 3))
_SECONDS_TO_KEEP = 0.5
"""A leg stands for so long in each stride, and may hide the other one meanwhile."""


class Movers:
    """All is in the odometer's frame, so a jump of the pose in the world moves nothing."""

    def __init__(self, *, has_tracker: bool = True) -> None:
        """Begin without a scan."""
        self._detector, self._tracker = MotionDetector(), Tracker() if has_tracker else None
        self._lately: list[tuple[float, Floats]] = []
        self.hits: Floats = np.empty((0, 2))
        """Those that have moved, in the last few scans."""

    def add(
        self,
        time: float,
        scan: Scan,
        pose: Triple,
        doubt: tuple[float, float],
        known: Floats = _NO_DISCS,
    ) -> None:
        """Take a scan as `MotionDetector` does."""
        hits, motion = scan.hits(SIGHT), self._detector.add(time, scan, pose, doubt, known)
        moved = motion.moved
        points = placed(hits, pose)
        self._lately = [each for each in self._lately if time - each[0] < _SECONDS_TO_KEEP]
        self._lately.append((time, points[moved]))
        self.hits = np.vstack([each for _, each in self._lately])
        if self._tracker and (moved.any() or self._tracker.is_busy):
            self._tracker.add(
                time, points, clusters_of(hits), motion, scan.step * np.hypot(*hits.T)
            )

    def tracks(self, time: float) -> Floats:
        """Give the tracks at a time."""
        if not (self._tracker and self._tracker.is_busy):
            return NO_TRACKS
        return coasted(self._tracker.tracks, time - self._tracker.time)
