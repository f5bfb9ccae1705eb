"""When AMCL speaks, and how wrong it is, for the simulator."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from line_march.geometry.planar import AT_REST, UNKNOWN, Triple, apart, compose, origin_of

UPDATE_INTERVAL = 0.2
_MEMORY = 0.9
"""The share of its error that outlasts an update."""
_RADIANS_PER_METRE = 0.5
_CAPTURE_METRES, _CAPTURE_RADIANS = 0.45, 0.5
"""From further off, no particle is near enough to the truth, and it stays lost."""
_CONVERGING = 0.5
_DEVIATIONS_OF_TRACKING = 5.0


class AmclSettings(NamedTuple):
    """The defaults are Nav2's thresholds, and no error."""

    metres: float = 0.25
    """With `radians`, the motion after which it updates."""
    radians: float = 0.2
    error: float = 0.0
    deviation: float = 0.0
    """The standard deviation that its poses state."""


def as_launched(error: float) -> AmclSettings:
    """Give the settings of config/amcl.yaml. It states a deviation of about twice its error."""
    return AmclSettings(0.05, 0.1, error, 2.0 * error)


class AmclModel:
    """Give a pose only after enough motion or on request, and one scan late."""

    def __init__(self, settings: AmclSettings, random: np.random.Generator) -> None:
        """Begin without an initial pose."""
        self.settings, self._random = settings, random
        self.origin = UNKNOWN
        """Where it takes the odometry's frame to lie."""
        self._odometry, self._spoke_at = AT_REST, UNKNOWN
        self._asked = False
        self._scan, self.scanned_at = -1, math.nan
        self._pending: tuple[float, Triple] | None = None

    @property
    def _pose(self) -> Triple:
        """Its last estimate, carried on by the odometry."""
        return compose(self.origin, self._odometry)

    def ask(self) -> None:
        """Take a `request_nomotion_update`."""
        self._asked = True

    def set_pose(self, pose: Triple) -> None:
        """Take an initial pose."""
        self.origin, self._asked = origin_of(pose, self._odometry), True

    def follow(
        self, time: float, odometry: Triple, truth: Triple | None
    ) -> tuple[float, Triple] | None:
        """Give the time and pose to send, if any. There is no `truth` while the lidar is blind."""
        self._odometry, scan = odometry, math.floor(time / UPDATE_INTERVAL + 1e-6)
        if scan == self._scan or math.isnan(self.origin[0]):
            return None
        self._scan, due, self._pending = scan, self._pending, None
        self.scanned_at = time
        distance, angle = apart(self._spoke_at, odometry)
        if self._asked or distance > self.settings.metres or angle > self.settings.radians:
            pose = self._pose if truth is None else self._matched(self._pose, truth)
            self.origin = origin_of(pose, odometry)
            self._pending, self._spoke_at, self._asked = (time, pose), odometry, False
        return due

    def _matched(self, pose: Triple, truth: Triple) -> Triple:
        error = self.settings.error
        if error == 0.0:
            return truth
        distance, angle = apart(pose, truth)
        if distance > _CAPTURE_METRES or angle > _CAPTURE_RADIANS:
            return pose
        kept = _MEMORY if distance < _DEVIATIONS_OF_TRACKING * error else _CONVERGING
        x, y, turn = self._random.normal(0.0, error * math.sqrt(1.0 - _MEMORY**2), 3).tolist()
        turn = (
            _CONVERGING * math.remainder(pose[2] - truth[2], math.tau) + _RADIANS_PER_METRE * turn
        )
        x, y = x + kept * (pose[0] - truth[0]), y + kept * (pose[1] - truth[1])
        return truth[0] + x, truth[1] + y, math.remainder(truth[2] + turn, math.tau)
