"""When AMCL speaks, and what it says, for the simulator."""

from __future__ import annotations

import math

from line_march.geometry.planar import UNKNOWN, Triple, apart

UPDATE_INTERVAL = 0.2
_MOTION_METRES, _MOTION_RADIANS = 0.25, 0.2


class AmclModel:
    """Give a pose only after enough motion or on request, and one scan late."""

    def __init__(self) -> None:
        """Begin as AMCL does when it has just been given its initial pose."""
        self._spoke_at = UNKNOWN
        self._asked = True
        self._scan = -1
        self._pending: tuple[float, Triple] | None = None

    def ask(self) -> None:
        """Take a `request_nomotion_update`, or a new initial pose."""
        self._asked = True

    def follow(self, time: float, pose: Triple) -> tuple[float, Triple] | None:
        """Note the pose that AMCL would find now. Give the time and pose to send, if any."""
        scan = math.floor(time / UPDATE_INTERVAL + 1e-6)
        if scan == self._scan:
            return None
        self._scan, due, self._pending = scan, self._pending, None
        distance, angle = apart(self._spoke_at, pose)
        if self._asked or distance > _MOTION_METRES or angle > _MOTION_RADIANS:
            self._pending, self._spoke_at, self._asked = (time, pose), pose, False
        return due
