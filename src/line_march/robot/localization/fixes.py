"""Poses from motion capture or AMCL: when each was true, and whether to believe it."""

from __future__ import annotations

import math
from typing import NamedTuple

from line_march.geometry.planar import UNKNOWN, Triple, apart, compose, origin_of
from line_march.robot.localization.certainty import Certainty
from line_march.robot.localization.odometer import Odometer
from line_march.robot.localization.pose_check import PoseCheck
from line_march.robot.localization.stamps import SenderClock

FIX_INTERVAL = 0.25
"""Seconds between two looks at whether to ask for a pose."""
LONGEST_BRIDGE = 1.0
"""Metres that odometry alone may carry an external pose. AMCL is silent while a robot stands."""

_LEAP_METRES, _LEAP_RADIANS = 0.3, 0.8
_ON_MARK_METRES, _ON_MARK_RADIANS = 0.1, 0.2
_STREAM_INTERVAL = 0.15
"""Poses that follow each other faster than this are a stream, as from motion capture."""
_SECONDS_TO_BELIEVE_A_STREAM = 0.5
_STAMP_JITTER = 0.15
_STANDING = 0.02
"""Of linear and angular speed alike."""
_LONGEST_MATCHING = 0.75
"""Seconds that AMCL may take from a scan to its pose."""


class Fix(NamedTuple):
    """A pose in the world, and what its source's kind says of its stamp."""

    stamp: float
    pose: Triple
    from_scans: bool = False
    """Whether it may bear the stamp of a scan, which is on the robot's clock."""
    latched: bool = False
    """Whether it may have been sent long before anyone listened."""
    deviations: tuple[float, float] = (0.0, 0.0)
    """The standard deviations that it states: metres, and radians."""
    source_stamp: float | None = None
    """The stamp of the localiser's own part, if odometry has carried that on to `stamp`."""


class FixFilter:
    """Place the odometer's frame in the world. A leap is believed only if it lasts."""

    def __init__(
        self, odometer: Odometer, mark: Triple, max_deviation: float, check: PoseCheck | None
    ) -> None:
        """Begin without a pose. `mark` is the robot's start pose in the scenario."""
        self._odometer, self._mark, self._check = odometer, mark, check
        self.placement = UNKNOWN
        """Where the odometer's frame lies in the world."""
        self.bridged = 0.0
        """Metres driven since the last pose that was believed."""
        self.certainty = Certainty(max_deviation)
        self._clock = SenderClock()
        self._arrived_at = -math.inf
        self._leaps, self._last_stamp = 0, 0.0
        self.is_overruled = False
        """Whether the source has leapt to a pose that fits the scan worse than the robot's own."""
        self._by_mark = False
        self._rival, self._rival_since = UNKNOWN, math.inf
        self._left_over = self._on_robots_clock = False

    @property
    def doubt(self) -> str | None:
        """Why the robot must not drive on this pose, if it must not."""
        if math.isnan(self.placement[0]):
            if self._left_over:
                return "its only pose is an old, latched one; give AMCL its initial pose again"
            return "no pose has come"
        if self.is_overruled:
            return "the poses have leapt to where the scan does not fit the map; waiting for others"
        if self._leaps > 1:
            return "the poses leap; waiting for them to agree"
        if self.bridged > LONGEST_BRIDGE:
            return f"no pose has come for {LONGEST_BRIDGE:g} m"
        return self.certainty.doubt

    @property
    def wants_another(self) -> bool:
        """Whether to ask for a pose, of a source that would wait for the robot to move."""
        unsure = math.isnan(self.placement[0]) or self._by_mark or self._leaps > 0
        return unsure or self.bridged > LONGEST_BRIDGE / 2

    @property
    def wants_a_surer_one(self) -> bool:
        """Whether the robot stands on an uncertain pose, which no motion will then better."""
        stands = math.hypot(*self._odometer.twist) < _STANDING
        return stands and not self.certainty.is_sure

    def add(self, now: float, fix: Fix, *, under_way: bool) -> None:
        """Take a pose that arrives now. Until the run is under way, the newest always counts."""
        stamp = fix.stamp if fix.source_stamp is None else fix.source_stamp
        is_repeat, self._last_stamp = 0.0 < stamp == self._last_stamp, stamp
        if is_repeat:
            return  # A localiser that has stalled may go on sending its last word.
        since_last, self._arrived_at = now - self._arrived_at, now
        streams = since_last < _STREAM_INTERVAL
        current = self._is_current(now, fix)
        self._on_robots_clock |= current
        # A latched source sends its last pose to whoever connects, however old that is.
        old = fix.latched and not current and (math.isinf(since_last) or self._on_robots_clock)
        if old and (under_way or not self._is_on_mark(fix)):
            self._left_over = True
            return
        then = self._odometer.pose_at(self._date(now, fix, streams=streams))
        placement = origin_of(fix.pose, then)
        if under_way and _leaps(compose(self.placement, then), fix.pose):
            self._leaps += 1
            if self._leaps == 1 or _leaps(compose(self._rival, then), fix.pose):
                self._rival, self._rival_since = placement, now
                return
            if streams and now - self._rival_since < _SECONDS_TO_BELIEVE_A_STREAM:
                return
            if self._check and self._check.prefers(self.placement, placement):
                self.is_overruled = True
                return
        self.placement, self.bridged, self._leaps = placement, 0.0, 0
        self.is_overruled = False
        self._by_mark = old
        self.certainty.add(*fix.deviations)

    def leave_mark(self) -> None:
        """Take back an old pose that counted only because it was on the mark."""
        if self._by_mark:
            self.placement, self._left_over = UNKNOWN, True

    def _is_current(self, now: float, fix: Fix) -> bool:
        """Say whether the robot has odometry from the time of a pose's stamp."""
        time = self._odometer.time_of(fix.stamp)
        return self._odometer.remembers(time) and time <= now + _STAMP_JITTER

    def _is_on_mark(self, fix: Fix) -> bool:
        distance, angle = apart(fix.pose, self._mark)
        return distance < _ON_MARK_METRES and angle < _ON_MARK_RADIANS

    def _date(self, now: float, fix: Fix, *, streams: bool) -> float:
        """Say when a pose was true.

        AMCL is late, and stamps a pose with its scan's time, which is on the robot's clock. Any
        other stamp would turn a difference of clocks into a difference of place.
        """
        by_its_own_clock = self._clock.date(now, fix.stamp)
        by_the_robots = self._odometer.time_of(fix.stamp)
        late = fix.from_scans and not streams and 0.0 <= now - by_the_robots < _LONGEST_MATCHING
        return by_the_robots if late else by_its_own_clock


def _leaps(expected: Triple, pose: Triple) -> bool:
    distance, angle = apart(expected, pose)
    return distance > _LEAP_METRES or angle > _LEAP_RADIANS
