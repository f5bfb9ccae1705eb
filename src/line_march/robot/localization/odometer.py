"""A base's odometry, rid of its jumps, its spikes and its drift at rest."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import deque

from line_march.geometry.planar import AT_REST, UNKNOWN, Triple, advanced, apart, compose, origin_of
from line_march.robot.localization.stamps import SenderClock
from line_march.scenario import Limits

MEMORY = 5.0
"""Seconds for which past poses are kept."""

_ARRIVAL_JITTER = 0.15
_SLACK_METRES, _SLACK_RADIANS = 0.02, 0.1
_SHORTEST_INTERVAL = 0.02
_SECONDS_TO_REST = 0.5
# What changes more slowly than this, in a robot that is not driven, is the gyro's drift.
_DRIFT_SPEED, _DRIFT_RATE = 0.004, 0.05
_SPIKE_FACTOR = 2.0
_FASTEST_REAL_TURN = 20.0


class Odometer:
    """Follow the robot in a frame of its own, which stays put on the floor whatever the base does.

    It owes nothing to the pose in the world, so it is still right when that is wrong.
    """

    def __init__(self, limits: Limits, timeout: float, *, exact: bool) -> None:
        """Begin without a reading. A simulator's `exact` poses neither jump nor drift."""
        self._limits, self._timeout, self._exact = limits, timeout, exact
        self.reading = UNKNOWN
        """The pose as the base last gave it."""
        self.frame = AT_REST
        """Where the base's frame lies in the odometer's."""
        self.pose = UNKNOWN
        self.twist = AT_REST
        self.measured_at = self.driven_at = -math.inf
        self.is_steered = False
        """Whether something else drives the robot, so that `driven_at` does not say when."""
        self.finite = True
        self.jumps = 0
        self._clock = SenderClock()
        self._stamp = self._interval = 0.0
        self._backlog_until = -math.inf
        self._times: deque[float] = deque()
        self._poses: deque[Triple] = deque()

    @property
    def started(self) -> bool:
        """Whether a reading has come."""
        return bool(self._times)

    def is_fresh(self, now: float) -> bool:
        """Say whether readings are coming. Those that queued up while this process hung are old."""
        return now - self.measured_at <= self._timeout and self.measured_at > self._backlog_until

    def add(self, now: float, stamp: float, reading: Triple, twist: Triple) -> None:
        """Take a reading that arrives now. `stamp` is on the robot's clock."""
        self.finite = math.isfinite(sum(reading) + sum(twist))
        if not self.finite:
            return
        if 0.0 < stamp - self._stamp < now - self.measured_at - self._timeout < math.inf:
            self._backlog_until = now + _SHORTEST_INTERVAL
        # A reading that was held up arrives just before the next; their stamps show the gap.
        elapsed = max(now - self.measured_at, stamp - self._stamp, _SHORTEST_INTERVAL)
        if self.started and not self._exact:
            if self._jumped(now, reading, elapsed):
                # The robot cannot have got there, so it is the frame that moved.
                self.frame = origin_of(self._coasted(elapsed), reading)
                self.jumps += 1
            elif self._drifted(now, reading, elapsed):
                x, y, _ = compose(self.frame, reading)
                self.frame, twist = origin_of((x, y, self.pose[2]), reading), AT_REST
        pose = compose(self.frame, reading)
        self.twist = self._rates(pose, elapsed) if self._spikes(twist) else twist
        if not self._exact and self._goes_backwards(pose, elapsed):
            # Gazebo's wheel odometry gives a speed without its sign.
            self.twist = (-self.twist[0], *self.twist[1:])
        self.reading, self.pose, self.measured_at, self._stamp = reading, pose, now, stamp
        self._interval = elapsed
        self._remember(self._clock.date(now, stamp))

    def time_of(self, stamp: float) -> float:
        """Give the node's time at a stamp of the robot's clock; NaN if the base stamps nothing."""
        return stamp + self._clock.offset

    def stamp_at(self, time: float) -> float:
        """Read the robot's clock at a time of the node's; zero if the base stamps nothing."""
        stamp = time - self._clock.offset
        return stamp if stamp > 0.0 else 0.0

    def remembers(self, time: float) -> bool:
        """Say whether the readings reach back to this time."""
        return self.started and time >= self._times[0] - _ARRIVAL_JITTER

    def pose_at(self, time: float) -> Triple:
        """Give the pose at a recent time, between two readings or a little after the last."""
        times, poses = self._times, self._poses
        if not times:
            return UNKNOWN
        if time >= times[-1]:
            return self._coasted(time - times[-1])
        after = bisect_left(times, time)
        if after == 0:
            return poses[0]
        (x, y, heading), end = poses[after - 1], poses[after]
        step = (end[0] - x, end[1] - y, math.remainder(end[2] - heading, math.tau))
        share = (time - times[after - 1]) / (times[after] - times[after - 1])
        return advanced((x, y, heading), step, share)

    def reachable(self, start: Triple, end: Triple, elapsed: float) -> bool:
        """Say whether a robot that is stopped one timeout into a silence can get to `end`."""
        return self._can_drive(start, end, min(elapsed, self._timeout + _ARRIVAL_JITTER))

    def _jumped(self, now: float, reading: Triple, elapsed: float) -> bool:
        if self.reachable(self.reading, reading, elapsed):
            return False
        # The first reading after a stall may have been taken before it.
        silence = elapsed + self._interval
        is_reset = math.hypot(*reading[:2]) < _SLACK_METRES <= math.hypot(*self.reading[:2])
        if is_reset or self._rested(now, silence):
            return True
        # A computer that stalls cannot stop the wheels, and they keep their last command.
        return not self._can_drive(self.reading, reading, silence)

    def _rested(self, now: float, seconds: float) -> bool:
        """Say whether nothing is known to have driven the robot in the last so many seconds."""
        if self.is_steered and seconds > self._timeout:
            return False
        return now - seconds - self.driven_at > _SECONDS_TO_REST

    def _can_drive(self, start: Triple, end: Triple, elapsed: float) -> bool:
        seconds = elapsed + _ARRIVAL_JITTER
        distance, angle = apart(start, end)
        return (
            distance <= self._limits.top_speed * seconds + _SLACK_METRES
            and angle <= (self._limits.angular or math.inf) * seconds + _SLACK_RADIANS
        )

    def _coasted(self, seconds: float) -> Triple:
        return compose(self.pose, advanced(AT_REST, self.twist, min(seconds, self._timeout)))

    def _drifted(self, now: float, reading: Triple, elapsed: float) -> bool:
        distance, angle = apart(self.reading, reading)
        is_slow = distance < _DRIFT_SPEED * elapsed and angle < _DRIFT_RATE * elapsed
        return is_slow and self._rested(now, elapsed)

    def _spikes(self, twist: Triple) -> bool:
        """Spot a rate that no robot has, such as a TurtleBot3's when its heading wraps at ±π."""
        fastest_turn = self._limits.angular or (math.inf if self._exact else _FASTEST_REAL_TURN)
        return (
            math.hypot(twist[0], twist[1]) > _SPIKE_FACTOR * self._limits.top_speed
            or abs(twist[2]) > _SPIKE_FACTOR * fastest_turn
        )

    def _goes_backwards(self, pose: Triple, elapsed: float) -> bool:
        x, y, heading = self.pose
        forward = (pose[0] - x) * math.cos(heading) + (pose[1] - y) * math.sin(heading)
        return self.started and 0.0 < self.twist[0] * elapsed < -2.0 * forward

    def _rates(self, pose: Triple, elapsed: float) -> Triple:
        """Work the twist out from the step to this pose."""
        if not self.started:
            return AT_REST
        step = compose(origin_of(AT_REST, self.pose), pose)
        return advanced(AT_REST, step, 1.0 / elapsed)

    def _remember(self, time: float) -> None:
        times, poses = self._times, self._poses
        while times and times[-1] >= time:
            times.pop()
            poses.pop()
        times.append(time)
        poses.append(self.pose)
        while time - times[0] > MEMORY:
            times.popleft()
            poses.popleft()
