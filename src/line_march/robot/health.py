"""Whether a robot is fit to drive, and if not, why."""

from __future__ import annotations

from line_march.fleet.messages import EXPLANATIONS, Condition
from line_march.robot.link import FleetLink
from line_march.robot.localization.localizer import Localizer
from line_march.robot.perception.lidar import Lidar
from line_march.robot.stuck import StuckWatch

_ASTRAY = "its scan does not fit the map where it believes that it is; give it its pose again"


class Health:
    """Of several faults, name the one that is nearest to the hardware."""

    def __init__(
        self, localizer: Localizer, lidar: Lidar | None, link: FleetLink, wheels: StuckWatch
    ) -> None:
        """Judge by these parts."""
        self._localizer, self._lidar, self._link, self._wheels = localizer, lidar, link, wheels
        self.failed = False
        """Whether the timetable or the operator has failed the robot on purpose."""
        self.refusals: dict[Condition, str | None] = {}
        """Why a sensor's messages are turned away, by the condition that this leads to."""

    def judge(self, now: float, base: Condition) -> Condition:
        """Give the robot's condition. `base` is what is wrong with base or guard, if anything."""
        sensing = self._localizer.condition(now)
        waits_for_fleet = sensing is Condition.NO_POSE and self._localizer.wants_anchor
        if sensing is not Condition.READY and not waits_for_fleet:
            return sensing
        if base is not Condition.READY:
            return base
        if self._lidar and not self._lidar.sees(now):
            return Condition.NO_SCAN
        if not (waits_for_fleet or self._localizer.is_confirmed):
            return Condition.NO_POSE
        if waits_for_fleet or self._link.has_lost_station(now) or not self._link.connected(now):
            return Condition.CUT_OFF
        if self.failed:
            return Condition.FAILED
        return Condition.STUCK if self._wheels.stuck else Condition.READY

    def explain(self, now: float, condition: Condition) -> str:
        """Put a condition into words, with its cause where that is known."""
        cause = None
        if condition is Condition.NO_POSE:
            cause = self._localizer.doubt or (None if self._localizer.is_confirmed else _ASTRAY)
        if condition is Condition.NO_SCAN and self._lidar and self._lidar.is_blind(now):
            cause = "every range is invalid; uncover the lidar or, in an open hall, walk past it"
        cause = self.refusals.get(condition) or cause
        return EXPLANATIONS[condition] + (f": {cause}" if cause else "")
