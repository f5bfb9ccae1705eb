"""A robot's way to its base and its guard, and what it tells the fleet besides its reports."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from line_march.fleet.messages import EXPLANATIONS, Condition, RobotStatus
from line_march.fleet.obstacle_layer import RADIUS
from line_march.geometry.planar import Floats, Triple
from line_march.robot.marcher import Marcher
from line_march_msgs.msg import Obstacles, PoseDeviation, Tracks
from line_march_ros.conversions.fleet import obstacles_message, tracks_message
from line_march_ros.links.base import Base
from line_march_ros.links.battery import Battery
from line_march_ros.links.diagnostics import Diagnostics
from line_march_ros.links.guard import Guard
from line_march_ros.links.publishers import FleetPublishers
from line_march_ros.links.simulations import InterlockLink
from line_march_ros.runtime import topics
from line_march_ros.runtime.isolation import own_distribution
from line_march_ros.runtime.node import FleetNode


class RobotPublishers(FleetPublishers):
    """The `RobotOutbox` on DDS."""

    def __init__(self, node: FleetNode, marcher: Marcher) -> None:
        """Connect to what the node's settings name. A lead robot has neither base nor guard."""
        scenario, self._marcher = node.scenario, marcher
        super().__init__(node, scenario.names[marcher.index])
        self._diagnostics, self._battery = Diagnostics(node), Battery(node)
        topic = scenario.model_of(marcher.index).command_topic
        self._base = None if marcher.is_lead else Base(node, topic, node.setting("command_type"))
        self._interlock = InterlockLink(node, scenario.model_of(marcher.index).odometry_topic)
        self._is_blocked = self._rolls = False
        self._guard: Guard | None = None
        if self._base and node.setting("guard"):
            self._guard = Guard(node, self._base.topic, marcher.fleet.timeout)
        if marcher.lidar:
            self._tracks = node.create_publisher(Tracks, topics.OWN_TRACKS, topics.LATEST)
        if marcher.lidar and not scenario.march.is_straight:
            self._seen = node.create_publisher(Obstacles, topics.SEEN, topics.LATEST)

    def check_base(self) -> Condition:
        """Give the guard a sign of life, and say what is wrong with base or guard, if anything."""
        base, guard = self._base, self._guard
        guarded = not guard or (base and base.command_type and guard.beat(base.command_type))
        now = self._node.now()
        clock_lead = self._marcher.localizer.odometer.stamp_at(now) - now
        verdict = self._interlock.check(clock_lead) if base else Condition.READY
        self._is_blocked = verdict is not Condition.READY
        if self._is_blocked:
            self.log(logging.ERROR, EXPLANATIONS[verdict])
            return verdict
        if base and not base.listens():
            return Condition.NO_BASE
        return Condition.READY if guarded else Condition.NO_GUARD

    def send_command(self, command: Triple, stamp: float) -> None:
        """Command the wheels. Those that may be someone else's are stopped, and then left alone."""
        if self._base and (self._rolls or not self._is_blocked):
            self._base.send(command, stamp)
            self._rolls = any(command)

    def send_deviation(self, metres: float) -> None:
        """`RobotState` has no field for this, and its layout is fixed."""
        run, robot = self._node.scenario_id, self._marcher.index
        self._deviations.publish(PoseDeviation(scenario_id=run, robot=robot, deviation=metres))

    def send_seen(self, now: float, hits: Floats) -> None:
        """Send each hit as a small disc."""
        discs = np.column_stack([hits, np.full((len(hits), 3), (0.0, 0.0, RADIUS))])
        time = self._marcher.fleet.time(now)
        self._seen.publish(obstacles_message(discs, time, self._node.stamp(now)))

    def send_tracks(self, now: float, tracks: Floats) -> None:
        """Tell the base station what the lidar sees moving."""
        self._tracks.publish(tracks_message(tracks, self._node.scenario_id, self._node.stamp(now)))

    def send_statuses(self, statuses: Mapping[str, RobotStatus]) -> None:
        """Add what only the node knows."""
        self._diagnostics.publish(
            statuses,
            command_type=self._base.command_type if self._base else "",
            battery=self._battery.words,
            ros_distro=own_distribution(),
        )

    def close(self) -> None:
        """Leave the robot standing."""
        if self._base:
            self._base.halt()
        if self._guard:
            self._guard.close()

    @cached_property
    def _deviations(self) -> Any:
        """Most poses state no covariance, and every publisher is work for discovery."""
        return self._node.create_publisher(PoseDeviation, topics.DEVIATIONS, topics.LATCHED)
