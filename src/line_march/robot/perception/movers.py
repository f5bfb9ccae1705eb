"""What moves in a lidar's scans: the raw hits, for safety, and the tracks, for all else."""

from __future__ import annotations

import numpy as np

from line_march.geometry.planar import Floats, Triple, placed
from line_march.geometry.tracks import NO_TRACKS, coasted, distances
from line_march.robot.perception.motion import SIGHT, MotionDetector
from line_march.robot.perception.scan import Scan
from line_march.robot.perception.shapes import clusters_of
from line_march.robot.perception.tracker import SECONDS_TO_STAND, WIDEST_LEGS, Tracker

_SAME_PLACE = 0.15
_NO_DISCS = np.empty((0, 3))
_SECONDS_TO_KEEP = 0.5
"""A leg stands for so long in each stride, and may hide the other one meanwhile."""


class Movers:
    """All is in the odometer's frame, so a jump of the pose in the world moves nothing."""

    def __init__(self, *, has_tracker: bool = True) -> None:
        """Begin without a scan."""
        self._detector, self._tracker = MotionDetector(), Tracker() if has_tracker else None
        self._kept: Floats = np.empty((0, 3))
        self.hits: Floats = np.empty((0, 2))
        """Those that have moved, in the last few scans."""
        self.stopped: Floats = np.empty((0, 2))
        """Those that did so some seconds ago, and are still there."""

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
        tracks = self._tracker is not None and (moved.any() or self._tracker.is_busy)
        if not (tracks or moved.any() or len(self._kept)):
            return
        clusters = clusters_of(hits)
        self._remember(time, points[moved], points[clusters.width[clusters.label] < WIDEST_LEGS])
        if self._tracker and tracks:
            self._tracker.add(time, points, clusters, motion, scan.step * np.hypot(*hits.T))

    def _remember(self, time: float, moved: Floats, narrow: Floats) -> None:
        """A hit stays for as long as something narrow is near it, as someone may shuffle about."""
        kept = np.vstack([self._kept, np.insert(moved, 2, time, axis=1)])
        kept = kept[time - kept[:, 2] < SECONDS_TO_STAND]
        is_fresh = time - kept[:, 2] < _SECONDS_TO_KEEP
        apart = distances(kept[~is_fresh, :2], narrow).min(axis=1, initial=np.inf)
        fresh, stopped = kept[is_fresh], kept[~is_fresh][apart < _SAME_PLACE]
        self._kept, self.hits, self.stopped = (
            np.vstack([stopped, fresh]),
            fresh[:, :2],
            stopped[:, :2],
        )

    def tracks(self, time: float) -> Floats:
        """Give the tracks at a time."""
        if not (self._tracker and self._tracker.is_busy):
            return NO_TRACKS
        return coasted(self._tracker.tracks, time - self._tracker.time)
