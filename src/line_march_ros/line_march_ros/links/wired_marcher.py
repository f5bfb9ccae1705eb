"""A marcher on its robot: with sensors, a base, a guard, and a voice on /diagnostics."""

from __future__ import annotations

import math

from line_march.control import Status
from line_march.fleet.distributions import own_distribution
from line_march.fleet.messages import Chain, Condition, Report
from line_march.geometry.planar import Triple
from line_march.robot.marcher import Marcher
from line_march_ros.links.base import Base
from line_march_ros.links.battery import Battery
from line_march_ros.links.deviations import DeviationLink
from line_march_ros.links.diagnostics import Diagnostics, robot_status
from line_march_ros.links.guard import Guard
from line_march_ros.links.heartbeat import HeartbeatLink
from line_march_ros.links.sensors import SensorLinks
from line_march_ros.runtime.node import FleetNode

_DIAGNOSTICS_INTERVAL = 1.0


class WiredMarcher:
    """The robot as a turn sees it: see `protocol.turns.Member`."""

    def __init__(self, node: FleetNode, marcher: Marcher) -> None:
        """Connect the marcher to what the node's settings name."""
        self._node, self._marcher = node, marcher
        self._equipment = SensorLinks(node, marcher)
        self._base: Base | None = None
        if not marcher.is_lead:
            self._base = Base(
                node,
                node.scenario.model_of(marcher.index).command_topic,
                node.setting("command_type"),
            )
        self._deviations = DeviationLink(node, marcher.index, marcher.deviations)
        self._station = HeartbeatLink(node, marcher.fleet)
        self._diagnostics, self._battery = Diagnostics(node), Battery(node)
        self._diagnosis, self._diagnosed_at = (Condition.READY, 0), -math.inf
        self._guard: Guard | None = None
        if self._base and node.setting("guard"):
            self._guard = Guard(node, self._base.topic, marcher.fleet.timeout)

    def hear(self, chain: Chain, sent_at: float) -> None:
        """Take in what another node knows."""
        self._marcher.hear(chain, sent_at)

    def connected(self, now: float) -> bool:
        """Say whether the fleet knows where this robot is."""
        return self._marcher.connected(now)

    def report(self, now: float) -> Report:
        """Check base, guard and sensors, and enter the robot's state in the record."""
        return self._marcher.report(now, self._check(now))

    def command(self, now: float) -> Triple:
        """Choose a command."""
        return self._marcher.command(now)

    def expected(self, report: Report, command: Triple) -> Report:
        """Bring a report up to date with a command."""
        return self._marcher.expected(report, command)

    def drive(self, now: float, command: Triple) -> None:
        """Send a command to the wheels, and say why if that has changed."""
        if self._base:
            self._base.send(command, self._marcher.localizer.odometer.stamp_at(now))
        self._deviations.publish_news()
        self._diagnose(now)

    def close(self) -> None:
        """Leave the robot standing."""
        if self._base:
            self._base.halt()
        if self._guard:
            self._guard.close()

    def _check(self, now: float) -> Condition:
        command_type = self._base.command_type if self._base else ""
        guarded = not self._guard or (command_type and self._guard.beat(command_type))
        if self._base and not self._base.listens():
            return Condition.NO_BASE
        if self._station.lost(now):
            return Condition.CUT_OFF
        return Condition.READY if guarded else Condition.NO_GUARD

    def _diagnose(self, now: float) -> None:
        marcher = self._marcher
        diagnosis = (marcher.condition, marcher.localizer.jumps)
        if diagnosis == self._diagnosis and now - self._diagnosed_at < _DIAGNOSTICS_INTERVAL:
            return
        if diagnosis[1] != self._diagnosis[1]:
            self._node.get_logger().warning("the odometry jumped; carrying on from the last pose")
        self._diagnosis, self._diagnosed_at = diagnosis, now
        pose_age, link_age = marcher.ages(now)
        status = robot_status(
            self._node.scenario.names[marcher.index],
            marcher.condition,
            marcher.explain(now),
            warn=marcher.status is Status.UNSAFE or marcher.hindrance is not None,
            command_type=self._base.command_type if self._base else "",
            odometry_jumps=marcher.localizer.jumps,
            pose_age=f"{pose_age:.3f}",
            link_age=f"{link_age:.3f}",
            battery=self._battery.words,
            ros_distro=own_distribution(),
        )
        self._diagnostics.publish([status])
