"""A robot's pose in the world frame, from its odometry and perhaps from an outside source."""

from __future__ import annotations

import math

from line_march.fleet.messages import Condition
from line_march.geometry.planar import AT_REST, UNKNOWN, Triple, apart, compose, origin_of
from line_march.robot.localization.fixes import Fix, FixFilter
from line_march.robot.localization.odometer import Odometer
from line_march.robot.localization.pose_check import PoseCheck
from line_march.scenario import Limits
from line_march.vectors import rotate

_UNMOVED_METRES, _UNMOVED_RADIANS = 0.01, 0.25
_MUCH_BETTER = 0.15
_SECONDS_BETWEEN_REQUESTS = 1.0
"""Each update at rest thins AMCL's particles out, so this holds unless the pose is uncertain."""


class Localizer:
    """Keep the place of the odometer's frame in the world, in one of three ways.

    `world`: the odometry is in the world frame. `anchored`: it begins at a known pose.
    `external`: each pose from outside moves the frame, and odometry bridges between them.
    """

    def __init__(
        self,
        mode: str,
        limits: Limits,
        timeout: float,
        mark: Triple,
        max_deviation: float = math.inf,
        check: PoseCheck | None = None,
    ) -> None:
        """Begin without odometry, which is stale after `timeout`. `mark` is the start pose."""
        self._mode, self._timeout, self._mark = mode, timeout, mark
        self.odometer = Odometer(limits, timeout, exact=mode == "world")
        self.under_way = False
        """Whether the run has begun."""
        self._fixes = FixFilter(self.odometer, mark, max_deviation, check)
        self.check = check
        """It needs a lidar and a map."""
        self.certainty = self._fixes.certainty
        self._anchored = AT_REST if mode == "world" else UNKNOWN
        self._lost = self._waits_on_mark = False
        self._early_fix: Fix | None = None
        self._asked_at = -math.inf

    @property
    def placement(self) -> Triple:
        """Where the odometer's frame lies in the world."""
        return self._fixes.placement if self._mode == "external" else self._anchored

    @property
    def origin(self) -> Triple:
        """Where the base's own odometry frame lies in the world."""
        return compose(self.placement, self.odometer.frame)

    @property
    def pose(self) -> Triple:
        """The last pose measured."""
        return compose(self.placement, self.odometer.pose)

    @property
    def velocity(self) -> Triple:
        """Its rates, in the world frame."""
        forward, left, turn_rate = self.odometer.twist
        return (*rotate(forward, left, self.placement[2] + self.odometer.pose[2]), turn_rate)

    @property
    def jumps(self) -> int:
        """How often the odometry has jumped."""
        return self.odometer.jumps

    @property
    def wants_anchor(self) -> bool:
        """Whether odometry is in, and waits for `anchor` or `resume`."""
        unplaced = math.isnan(self._anchored[0]) and not self._lost
        return self._mode == "anchored" and unplaced and self.odometer.started

    @property
    def doubt(self) -> str | None:
        """Why the pose in the world is not known, where there is more to say than that."""
        if self._lost:
            return "its odometry was reset while the marcher was down; begin a new run"
        return self._fixes.doubt if self._mode == "external" else None

    @property
    def is_confirmed(self) -> bool:
        """Whether the scans agree with the map at this pose, as far as that can be checked."""
        return self.check is None or self.check.is_confirmed

    @property
    def source_is_overruled(self) -> bool:
        """Whether the robot's own pose fits its scan better than what the source now sends."""
        return self._fixes.is_overruled

    def is_rather_at(self, pose: Triple) -> bool:
        """Say whether the scan fits a pose much better than that which the robot believes."""
        if self.check is None or math.isnan(self.placement[0]):
            return False
        return self.check.prefers(origin_of(pose, self.odometer.pose), self.placement, _MUCH_BETTER)

    def condition(self, now: float) -> Condition:
        """Say whether the pose can be driven on."""
        if not self.odometer.finite:
            return Condition.BAD_ODOMETRY
        if not self.odometer.is_fresh(now):
            return Condition.NO_ODOMETRY
        if math.isnan(self.placement[0]) or self.doubt:
            return Condition.NO_POSE
        return Condition.READY

    def asks_for_fix(self, now: float) -> bool:
        """Say whether to ask the outside source for a pose now, and if so count it as asked."""
        fixes, is_due = self._fixes, now - self._asked_at >= _SECONDS_BETWEEN_REQUESTS
        wants_one = fixes.wants_another or not self.is_confirmed
        asks = fixes.wants_a_surer_one or (is_due and self.odometer.started and wants_one)
        if asks:
            self._asked_at = now
        return asks

    def anchor(self) -> None:
        """Declare that the robot stands on its mark."""
        self._anchored, self._waits_on_mark = origin_of(self._mark, self.odometer.pose), True

    def drop_origin(self) -> None:
        """Take back whatever rested on the robot's being on its mark."""
        self._fixes.leave_mark()
        if self._mode == "anchored":
            self._anchored, self._waits_on_mark = UNKNOWN, False

    def resume(self, origin: Triple, last_pose: Triple) -> None:
        """Take over the origin of an earlier marcher, if the odometry still fits it.

        If it does not, the base was restarted too, and the robot may have been carried.
        """
        pose = compose(origin, self.odometer.reading)
        if self.odometer.reachable(last_pose, pose, math.inf):
            self._anchored = origin_of(pose, self.odometer.pose)
        else:
            self._lost = True

    def begin(self) -> None:
        """Note that the run has begun. A robot that has not moved is on its mark, and faces so."""
        distance, angle = apart(self.pose, self._mark)
        if self._waits_on_mark and distance < _UNMOVED_METRES and angle < _UNMOVED_RADIANS:
            self.anchor()
        self.under_way, self._waits_on_mark = True, False

    def add_odometry(self, now: float, stamp: float, pose: Triple, twist: Triple) -> None:
        """Take a reading. `stamp` is on the robot's clock."""
        before = self.odometer.pose
        self.odometer.add(now, stamp, pose, twist)
        if math.isfinite(before[0]):
            self._fixes.bridged += apart(before, self.odometer.pose)[0]
        if self._early_fix is not None and self.odometer.started:
            self.add_fix(now, self._early_fix)
            self._early_fix = None

    def add_fix(self, now: float, fix: Fix) -> None:
        """Take a world pose from outside."""
        if not math.isfinite(sum(fix.pose)):
            return
        if self.odometer.started:
            self._fixes.add(now, fix, under_way=self.under_way)
        else:
            # It may be long until the base is up, so this pose has to show its age too.
            self._early_fix = fix._replace(latched=True)
