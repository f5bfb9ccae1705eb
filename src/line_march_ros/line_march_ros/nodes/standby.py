"""A robot between runs: it commands nothing, and waits for a base station's scenario."""

from __future__ import annotations

import time
from typing import Any

from std_msgs.msg import String

from line_march.errors import InputError
from line_march.fleet.messages import Condition, RobotStatus
from line_march.robot.standby import INTERVAL, MOST_OFFERS, WAITING, Standby
from line_march_msgs.msg import Failures
from line_march_ros.links.battery import Battery
from line_march_ros.links.diagnostics import Diagnostics
from line_march_ros.links.restarter import Restarter
from line_march_ros.runtime import topics
from line_march_ros.runtime.isolation import has_discovery_server, own_distribution
from line_march_ros.runtime.node import PlainNode
from line_march_ros.runtime.parameters import COMMON, SETTINGS


class StandbyNode(PlainNode):
    """End as soon as there is a run for this robot."""

    def __init__(self, **options: Any) -> None:
        """Read the marcher's parameters."""
        settings = (*COMMON, *SETTINGS["marcher_node"])
        super().__init__("marcher_node", settings, enable_rosout=False, **options)
        self._robot, self._logged = self.get_namespace().strip("/"), ""
        self.standby = Standby(self._robot, self.setting("localization"), self.setting("policy"))

    def listen(self, restarter: Restarter) -> None:
        """Begin to wait."""
        if not self._robot:
            raise InputError("start marcher_node in the robot's namespace, or name a scenario")
        self._battery, self._diagnostics = Battery(self), Diagnostics(self)
        self.hear_stations(self.standby.stations)
        offers = topics.latched(MOST_OFFERS)
        self.create_subscription(String, topics.RUN_SCENARIO, self._on_offer, offers)
        if has_discovery_server():
            # The server then tells of a second process of the base station.
            self.create_subscription(Failures, topics.FAILURES, lambda _: None, topics.LATEST)
        restarter.watch(
            self,
            lambda: Condition.CUT_OFF if self._logged == WAITING else None,
            lambda: self._logged != WAITING,
        )
        self.alarm_at = time.monotonic()

    def on_alarm(self) -> None:
        """Join if that is possible, and else say why not."""
        self.alarm_at = time.monotonic() + INTERVAL
        words = self.standby.try_to_join(time.monotonic())
        if words != self._logged:
            self._logged = words
            self.get_logger().info(words)
        values = {"battery": self._battery.words, "ros_distro": own_distribution()}
        self._diagnostics.publish({self._robot: RobotStatus(None, words, values)})
        if self.standby.joined:
            self.exit_status = 0

    def _on_offer(self, message: Any) -> None:
        self.standby.on_offer(message.data)
