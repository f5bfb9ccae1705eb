"""A robot between runs: it commands nothing, and waits for a base station's scenario."""

from __future__ import annotations

import time
import zlib
from typing import Any

from std_msgs.msg import String

from line_march.errors import InputError
from line_march.fleet.distributions import own_distribution
from line_march.fleet.runs import TWO_STATIONS, RunName, admit, checksum_of
from line_march.scenario import Scenario
from line_march_ros.links.battery import Battery
from line_march_ros.links.diagnostics import Diagnostics, standby_status
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import PlainNode
from line_march_ros.runtime.parameters import COMMON, SETTINGS
from line_march_ros.runtime.stations import StationWatch

_INTERVAL = 0.25
_MOST_OFFERS = 4


class Standby(PlainNode):
    """End as soon as there is a run for this robot."""

    def __init__(self, **options: Any) -> None:
        """Read the marcher's parameters."""
        settings = (*COMMON, *SETTINGS["marcher_node"])
        super().__init__("marcher_node", settings, enable_rosout=False, **options)
        self.joined: tuple[Scenario, str] | None = None
        """The scenario and the run's id."""
        self._robot = self.get_namespace().strip("/")
        self._offers: dict[int, str] = {}
        self._refused: tuple[RunName, str] | None = None
        self._logged = ""

    def listen(self) -> None:
        """Begin to wait."""
        if not self._robot:
            raise InputError("start marcher_node in the robot's namespace, or name a scenario")
        self._watch, self._battery = StationWatch(self), Battery(self)
        self._diagnostics = Diagnostics(self)
        offers = topics.latched(_MOST_OFFERS)
        self.create_subscription(String, topics.RUN_SCENARIO, self._on_offer, offers)
        self.alarm_at = time.monotonic()

    def on_alarm(self) -> None:
        """Join if that is possible, and else say why not."""
        self.alarm_at = time.monotonic() + _INTERVAL
        words = self._try_to_join()
        if words != self._logged:
            self._logged = words
            self.get_logger().info(words)
        values = {"battery": self._battery.words, "ros_distro": own_distribution()}
        self._diagnostics.publish([standby_status(self._robot, words, values)])

    def _on_offer(self, message: Any) -> None:
        checksum = zlib.crc32(message.data.encode())
        self._offers.pop(checksum, None)
        self._offers = dict([*self._offers.items(), (checksum, message.data)][-_MOST_OFFERS:])

    def _try_to_join(self) -> str:
        run = self._watch.in_charge
        if len(self._watch.running) > 1:
            return f"standing by: {TWO_STATIONS}"
        if run is None or run.checksum not in self._offers:
            return "standing by: waiting for a base station"
        if self._refused and self._refused[0] == run:
            return self._refused[1]
        try:
            text, policy = self._offers[run.checksum], self.setting("policy")
            scenario = admit(text, self._robot, self.setting("localization"), policy)
            if checksum_of(scenario) != run.checksum:
                raise InputError("its version of Line March is not the base station's")
        except InputError as error:
            self._refused = run, f"standing by: {error}"
            return self._refused[1]
        self.joined, self.exit_status = (scenario, run.id), 0
        return "standing by: joining the run"
