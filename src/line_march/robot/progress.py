"""Whether a robot gets anywhere. One that only turns or shuffles to and fro does not."""

from __future__ import annotations

import math

from line_march.control import Status
from line_march.geometry.planar import UNKNOWN, Triple

_STRIDE = 0.03
_SECONDS_TO_STAND, _SECONDS_HELD_BACK = 2.0, 1.0


class Progress:
    """Follow the odometry, and what has shaped the commands."""

    def __init__(self) -> None:
        """Begin without a pose."""
        self._place, self._moved_at = UNKNOWN, -math.inf
        self._hindrance, self._hindered_at = Status.FREE, -math.inf

    def note(self, now: float, pose: Triple, status: Status, *, may_move: bool) -> None:
        """Take a turn's pose and status. A robot that is let go is given time to move off."""
        if not (may_move and math.dist(pose[:2], self._place[:2]) < _STRIDE):
            self._place, self._moved_at = pose, now
        if status is not Status.FREE:
            self._hindrance, self._hindered_at = status, now

    def stands(self, now: float) -> bool:
        """Say whether it has got nowhere lately."""
        return now - self._moved_at > _SECONDS_TO_STAND

    def hindrance(self, now: float) -> Status:
        """Give what has held it back lately, or else FREE."""
        return self._hindrance if now - self._hindered_at < _SECONDS_HELD_BACK else Status.FREE
