"""A robot's pose in the world frame, from its odometry and perhaps from an outside source."""

from __future__ import annotations

import math
from collections import deque

from line_march.scenario import Limits
from line_march.vectors import rotate
from line_march_ros.protocol.planar import advanced, apart, compose, origin_of
from line_march_ros.protocol.reports import AT_REST, UNKNOWN, Condition, Triple

LONGEST_BRIDGE = 1.0
"""Metres that odometry alone may carry an external pose. AMCL is silent while a robot stands."""

_ARRIVAL_JITTER = 0.15
_SLACK_METRES, _SLACK_RADIANS = 0.02, 0.1
_OUTLIER_METRES, _OUTLIER_RADIANS = 0.3, 0.8
_OUTLIERS_TO_BELIEVE = 5
_HISTORY = 100


class Localizer:
    """Keep the origin of the odometry frame in the world, in one of three ways.

    `world`: the odometry is in the world frame. `anchored`: it begins at a known pose.
    `external`: each pose from outside moves the origin, and odometry bridges between them.
    """

    def __init__(self, mode: str, limits: Limits, timeout: float) -> None:
        """Begin without odometry, which is stale after `timeout` seconds."""
        self._mode, self._limits, self._timeout = mode, limits, timeout
        self.origin = AT_REST if mode == "world" else UNKNOWN
        self.odometry = UNKNOWN
        self.measured_at = -math.inf
        self.jumps = 0
        self.lost = False
        self._twist = AT_REST
        self._finite = True
        self._history: deque[tuple[float, Triple]] = deque(maxlen=_HISTORY)
        self._bridged = 0.0
        self._outliers = 0
        self._early_fix: Triple | None = None

    @property
    def pose(self) -> Triple:
        """The last pose measured."""
        return compose(self.origin, self.odometry)

    @property
    def velocity(self) -> Triple:
        """Its rates, in the world frame."""
        forward, left, turn_rate = self._twist
        return (*rotate(forward, left, self.origin[2] + self.odometry[2]), turn_rate)

    @property
    def wants_anchor(self) -> bool:
        """Whether odometry is in, and waits for `anchor` or `resume`."""
        unplaced = math.isnan(self.origin[0]) and not self.lost
        return self._mode == "anchored" and unplaced and bool(self._history)

    def condition(self, now: float) -> Condition:
        """Say whether the pose can be driven on."""
        if not self._finite:
            return Condition.BAD_ODOMETRY
        if now - self.measured_at > self._timeout:
            return Condition.NO_ODOMETRY
        if math.isnan(self.origin[0]) or self._bridged > LONGEST_BRIDGE or self._outliers > 1:
            return Condition.NO_POSE
        return Condition.READY

    def anchor(self, pose: Triple) -> None:
        """Declare that the robot stands at this pose."""
        self.origin = origin_of(pose, self.odometry)

    def drop_origin(self) -> None:
        """Take back an `anchor` that proved wrong."""
        if self._mode == "anchored":
            self.origin = UNKNOWN

    def resume(self, origin: Triple, last_pose: Triple) -> None:
        """Take over the origin of an earlier marcher, if the odometry still fits it.

        If it does not, the base was restarted too, and the robot may have been carried.
        """
        if self._reachable(last_pose, compose(origin, self.odometry), math.inf):
            self.origin = origin
        else:
            self.lost = True

    def add_odometry(self, now: float, stamp: float, pose: Triple, twist: Triple) -> None:
        """Take a reading. `stamp` is the sender's time, and only serves to match external poses."""
        self._finite = math.isfinite(sum(pose) + sum(twist))
        if not self._finite:
            return
        if self._history and self._mode != "world":
            # A reading that was held up arrives just before the next; their stamps show the gap.
            elapsed = max(now - self.measured_at, stamp - self._history[-1][0])
            if not self._reachable(self.odometry, pose, elapsed):
                # The robot cannot have got there, so it is the frame that moved.
                here = advanced(self.pose, self.velocity, min(elapsed, self._timeout))
                self.origin = origin_of(here, pose)
                self._history.clear()
                self.jumps += 1
            elif self._mode == "external":
                self._bridged += apart(self.odometry, pose)[0]
        self.odometry, self._twist, self.measured_at = pose, twist, now
        self._history.append((stamp, pose))
        if self._early_fix is not None:
            self.origin, self._early_fix = origin_of(self._early_fix, pose), None

    def add_fix(self, stamp: float, pose: Triple) -> None:
        """Take a world pose from outside. A leap is believed only if it lasts."""
        if not math.isfinite(sum(pose)):
            return
        if not self._history:
            self._early_fix = pose
            return
        odometry = self._odometry_at(stamp)
        distance, angle = apart(compose(self.origin, odometry), pose)
        if distance > _OUTLIER_METRES or angle > _OUTLIER_RADIANS:
            self._outliers += 1
            if self._outliers < _OUTLIERS_TO_BELIEVE:
                return
        self.origin, self._bridged, self._outliers = origin_of(pose, odometry), 0.0, 0

    def _odometry_at(self, stamp: float) -> Triple:
        """Find the reading that a late pose belongs to; the last, if their clocks differ."""
        if not self._history[0][0] <= stamp < self._history[-1][0]:
            return self.odometry
        return min(self._history, key=lambda reading: abs(reading[0] - stamp))[1]

    def _reachable(self, start: Triple, end: Triple, elapsed: float) -> bool:
        # However long the silence was, the robot was stopped one timeout into it.
        seconds = min(elapsed, self._timeout + _ARRIVAL_JITTER) + _ARRIVAL_JITTER
        distance, angle = apart(start, end)
        return (
            distance <= self._limits.top_speed * seconds + _SLACK_METRES
            and angle <= (self._limits.angular or math.inf) * seconds + _SLACK_RADIANS
        )
