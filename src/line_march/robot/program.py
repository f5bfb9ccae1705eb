"""A robot's program in a run: `marcher_node` and the onboard simulator both run this class."""

from __future__ import annotations

import logging
import math
from collections.abc import Mapping
from typing import Protocol

from line_march.fleet.messages import Chain, Condition, Outbox, RobotStatus
from line_march.fleet.obstacle_layer import TELLING_INTERVAL, thinned
from line_march.fleet.shared_tracks import sharing_interval
from line_march.geometry.planar import Floats, Triple
from line_march.robot.localization.fixes import Fix
from line_march.robot.localization.frames import FLOOR_FRAMES, MOVING_FRAMES, FrameCheck
from line_march.robot.localization.initial_pose import InitialPose
from line_march.robot.marcher import Marcher
from line_march.robot.perception.scan import Scan
from line_march.robot.turns import MISSED_SLOT_PERIODS, CoordinatedTurns, RingTurns
from line_march.robot.wording import status_of

_STATUS_INTERVAL = 1.0
_DEVIATION_STEP = 0.005
"""Metres. A deviation is rounded up to this, so that it is sent seldom."""


class RobotOutbox(Outbox, Protocol):
    """Where a robot's messages go, and its way to the wheels."""

    def check_base(self) -> Condition:
        """Give the guard a sign of life, and say what is wrong with base or guard, if anything."""

    def send_command(self, command: Triple, stamp: float) -> None:
        """Command the wheels. `stamp` is on the base's clock."""

    def send_deviation(self, metres: float) -> None:
        """Tell the fleet how uncertain this robot's pose is."""

    def send_seen(self, now: float, hits: Floats) -> None:
        """Tell the node that plans what the lidar sees, as rows of x and y."""

    def send_tracks(self, now: float, tracks: Floats) -> None:
        """Tell the base station what the lidar sees moving."""

    def send_statuses(self, statuses: Mapping[str, RobotStatus]) -> None:
        """Tell the operator how the robot is."""


class RobotProgram:
    """Hand the sensors' messages to the marcher, and the fleet's to its turns."""

    def __init__(self, marcher: Marcher, outbox: RobotOutbox, pose_frame: str = "") -> None:
        """Poses from outside must be in `pose_frame`, if that is given."""
        self.marcher, self._outbox, scenario = marcher, outbox, marcher.fleet.scenario
        self._name, self._period = scenario.names[marcher.index], scenario.period
        kind = RingTurns if marcher.link.in_ring else CoordinatedTurns
        self.turns = kind(marcher, outbox, outbox.check_base, self._drive)
        self.initial_pose = InitialPose()
        self.alarm_at = -math.inf
        """When `on_alarm` is due. Each slot puts it off."""
        self.told_deviation, self._jumps_told = 0.0, 0
        mates = set(scenario.names) - {self._name}
        # By the condition that a robot is in without that sensor.
        self._checks = {
            Condition.NO_ODOMETRY: ("odometry", FrameCheck(mates)),
            Condition.NO_POSE: ("pose", FrameCheck(mates, MOVING_FRAMES, pose_frame)),
            Condition.NO_SCAN: ("scan", FrameCheck(mates, FLOOR_FRAMES)),
        }
        self._said, self._said_at, self._seen_told_at = (Condition.READY, 0), -math.inf, -math.inf
        self._tracks_due = -math.inf

    def on_slot(self, now: float, chain: Chain, sent_at: float) -> None:
        """Take in a slot, and take the robot's turn if it brings one."""
        if self.turns.on_slot(now, chain, sent_at):
            self.alarm_at = now + MISSED_SLOT_PERIODS * self._period

    def on_alarm(self, now: float) -> None:
        """Tick once a period, for as long as no slot comes."""
        self.alarm_at = max(self.alarm_at + self._period, now + self._period / 2)
        self.turns.on_tick(now)

    def on_deviation(self, robot: int, metres: float) -> None:
        """Hear how uncertain a mate's pose is."""
        deviations = self.marcher.deviations
        if robot != self.marcher.index and robot < len(deviations) and 0.0 <= metres < math.inf:
            deviations[robot] = metres

    def accepts(self, now: float, without: Condition, *frames: str) -> bool:
        """Say whether a sensor's message is this robot's, by its frames. Ask this first."""
        sensor, check = self._checks[without]
        fault = self.marcher.health.refusals[without] = check.fault(now, *frames)
        if fault:
            self._outbox.log(logging.ERROR, f"ignoring the {sensor}: {fault}")
        return not fault

    def on_fix(self, now: float, fix: Fix) -> None:
        """Take a pose from outside."""
        self.initial_pose.heard_at = now
        self.marcher.localizer.add_fix(now, fix)

    def pose_for_amcl(self, now: float) -> Triple | None:
        """Give the initial pose to send to AMCL now, if any."""
        localizer, known = self.marcher.localizer, self.marcher.known_pose(now)
        pose = localizer.pose if math.isfinite(sum(localizer.pose)) else known
        # AMCL takes a jump of the odometry for motion, and knows nothing of being carried.
        is_astray = localizer.source_is_overruled or localizer.jumps != self._jumps_told
        may_be_elsewhere = not (localizer.under_way and localizer.is_confirmed)
        if known is not None and may_be_elsewhere and localizer.is_rather_at(known):
            pose, is_astray = known, True
        if pose is None or not self.initial_pose.is_due(now, is_astray=is_astray):
            return None
        self._jumps_told = localizer.jumps
        return pose

    def on_scan(self, now: float, scan: Scan) -> None:
        """Take a scan, and now and then tell what stands in it, and what moves."""
        marcher, fleet = self.marcher, self.marcher.fleet
        hits, check = marcher.add_scan(now, scan), marcher.localizer.check
        # At a wrong pose, the walls would seem to stand in the way, and fleet mates to be people.
        if marcher.condition is not Condition.READY or not (check is None or check.agrees):
            return
        is_due = now - self._seen_told_at >= TELLING_INTERVAL
        if is_due and len(hits) and not fleet.scenario.march.is_straight:
            self._seen_told_at = now
            self._outbox.send_seen(now, thinned(hits))
        if now >= self._tracks_due and len(tracks := fleet.tracks.own.at(now)):
            interval = sharing_interval(fleet.scenario)
            self._tracks_due = max(self._tracks_due, now - 0.5 * interval) + interval
            self._outbox.send_tracks(now, tracks)

    def _drive(self, now: float, command: Triple) -> None:
        """Send a command to the wheels, and then whatever is news of the robot."""
        marcher, outbox = self.marcher, self._outbox
        outbox.send_command(command, marcher.localizer.odometer.stamp_at(now))
        own = marcher.deviations[marcher.index]
        if not self.told_deviation - 2 * _DEVIATION_STEP < own <= self.told_deviation:
            self.told_deviation = _DEVIATION_STEP * math.ceil(own / _DEVIATION_STEP)
            outbox.send_deviation(self.told_deviation)
        news = marcher.condition, marcher.localizer.jumps
        if news[1] != self._said[1]:
            outbox.log(logging.WARNING, "the odometry jumped; carrying on from the last pose")
        if news != self._said or now - self._said_at >= _STATUS_INTERVAL:
            self._said, self._said_at = news, now
            outbox.send_statuses({self._name: status_of(marcher, now)})
