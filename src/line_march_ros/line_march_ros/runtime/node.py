"""What all nodes share: the scenario, the parameters, the clock and a clean end."""

from __future__ import annotations

import gc
import logging
import math
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.clock import Clock, ClockType
from rclpy.exceptions import InvalidTopicNameException

from line_march.control.policies.registry import with_policy
from line_march.errors import InputError
from line_march.fleet.runs import RunName, Stations, checksum_of
from line_march.scenario import Scenario, load_scenario
from line_march_msgs.msg import Run
from line_march_ros.conversions.geometry import seconds
from line_march_ros.runtime import topics
from line_march_ros.runtime.executor import Executor
from line_march_ros.runtime.parameters import COMMON, SETTINGS, Setting
from line_march_ros.runtime.session import SessionNode, ros_session

_CLOCK_LAG = 0.5
"""Seconds by which /clock may arrive after a message that was stamped with it."""
_SIGNAL_LATENCY = 0.1
_SECONDS_BETWEEN_COMPLAINTS = 10.0
_SECONDS_TO_CHANGE_RUNS = 3.0
"""For so long, messages of another run are no cause for complaint."""


class PlainNode(SessionNode):
    """A node with checked parameters, which `spin` can run."""

    def __init__(self, name: str, settings: Iterable[Setting], **options: Any) -> None:
        """Read these parameters."""
        # The parameters cannot change, and six idle services would slow every wake-up.
        super().__init__(name, start_parameter_services=False, **options)
        self._settings = {}
        for setting in settings:
            about = ParameterDescriptor(
                description=setting.meaning, read_only=True, dynamic_typing=True
            )
            value = self.declare_parameter(setting.name, setting.default, about).value
            self._settings[setting.name] = setting.read(value)
        self.exit_status: int | None = None
        """A node sets this to end its process."""
        self._logged_at: dict[str, float] = {}
        self.alarm_at = math.inf
        """When `on_alarm` is due, on the steady clock. Unlike a timer, it is free to put off."""

    def setting(self, name: str) -> Any:
        """Give a parameter's value."""
        return self._settings[name]

    def log(self, level: int, text: str) -> None:
        """Log at a level of Python's `logging`. A complaint that goes on is seldom repeated."""
        now = time.monotonic()
        recent = self._logged_at.items()
        self._logged_at = {
            each: at for each, at in recent if now - at < _SECONDS_BETWEEN_COMPLAINTS
        }
        if level == logging.INFO:
            self.get_logger().info(text)
        elif text not in self._logged_at:
            self._logged_at[text] = now
            # rclpy wants each line of code to log at one level only.
            if level == logging.WARNING:
                self.get_logger().warning(text)
            else:
                self.get_logger().error(text)

    def hear_stations(self, stations: Stations) -> None:
        """Listen in real time, as base stations come and go whatever a simulated clock does."""

        def hear(message: Any) -> None:
            stations.hear(time.monotonic(), RunName(message.id, message.checksum))
            self.on_stations()

        self.create_subscription(Run, topics.RUN, hear, topics.best_effort(4))

    def on_stations(self) -> None:
        """Act on a base station's announcement."""

    def on_alarm(self) -> None:
        """Act when `alarm_at` has come, and move it on."""
        self.alarm_at = math.inf

    def finish(self) -> None:
        """Do what must be done before the process ends, for whatever reason."""


class FleetNode(PlainNode):
    """A node that knows the scenario."""

    def __init__(
        self, name: str, joined: tuple[Scenario, str] | None = None, **options: Any
    ) -> None:
        """Read the parameters that `parameters.SETTINGS` lists for `name`.

        `joined` is a scenario and a run's id that came from the base station.
        """
        super().__init__(name, (*COMMON, *SETTINGS.get(name, ())), **options)
        self.scenario, run_id = joined or (
            with_policy(load_scenario(self.setting("scenario")), self.setting("policy") or None),
            self.setting("run"),
        )
        self.run = RunName(run_id, checksum_of(self.scenario))
        self._is_of_one_run = bool(run_id)
        self.stations = Stations()
        self.hear_stations(self.stations)
        self._stranger_since = math.inf
        self.simulated = bool(self.get_parameter("use_sim_time").value)
        self._steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._latest_stamp = 0.0

    @property
    def scenario_id(self) -> int:
        """What this run's messages carry."""
        return self.run.scenario_id

    def on_stations(self) -> None:
        """Without a run of its own, join whichever is announced for this very scenario."""
        run = self.stations.in_charge(time.monotonic())
        if run is not None and run.checksum == self.run.checksum and not self._is_of_one_run:
            self.run = run

    def now(self) -> float:
        """Read simulated time, or else a steady clock, which no time server can make jump."""
        if not self.simulated:
            return time.monotonic()
        now: float = self.get_clock().now().nanoseconds / 1e9
        return self._latest_stamp if 0 < self._latest_stamp - now < _CLOCK_LAG else now

    def instant(self, stamp: float) -> float:
        """Say when something was stamped: now, unless it bears the one simulated clock."""
        now = self.now()
        if not self.simulated or abs(stamp - now) >= _CLOCK_LAG:
            return now
        self._latest_stamp = max(stamp, now)
        return stamp

    def lags(self, stamp: float) -> bool:
        """Say whether /clock has yet to reach this node, as just after a start or a freeze.

        A run's time, read against such a clock, would misplace its start for good.
        """
        return self.simulated and stamp - self.now() >= _CLOCK_LAG

    def sent_at(self, message: Any) -> float:
        """Say when another node of the fleet sent a message.

        They all read the one simulated clock, so its stamp holds however long the message waited.
        """
        stamp = seconds(message.header.stamp)
        return min(stamp, self.instant(stamp)) if self.simulated else self.now()

    def stamp(self, now: float) -> float:
        """Give the ROS time at a reading of `now`."""
        return now if self.simulated else now + time.time() - time.monotonic()

    def every(self, period: float, callback: Callable[[], None]) -> Any:
        """Start a timer on the clock that `now` reads."""
        return self.create_timer(period, callback, clock=None if self.simulated else self._steady)

    def shares_scenario(self, message: Any, sender: str) -> bool:
        """Check that a message comes from a node with the same scenario, and complain if not."""
        if message.scenario_id == self.scenario_id:
            return True
        now = time.monotonic()
        self._stranger_since = min(self._stranger_since, now)
        if now - self._stranger_since > _SECONDS_TO_CHANGE_RUNS:
            text = (
                f"ignoring {sender}, which has another scenario or policy; give all nodes the same"
            )
            self.log(logging.ERROR, text)
        return False

    def can_follow(self, message: Any, sender: str) -> bool:
        """Check that the run's time can be taken from a chain."""
        return self.shares_scenario(message, sender) and not self.lags(
            seconds(message.header.stamp)
        )


def spin(nodes: Sequence[PlainNode], signals: list[int]) -> int:
    """Run nodes until one is done or a signal comes, and give the exit status."""
    executor = Executor(nodes)
    # A full collection of all that was imported would take longer than a period.
    gc.freeze()
    try:
        while not signals and all(node.exit_status is None for node in nodes):
            until_alarm = min(node.alarm_at for node in nodes) - time.monotonic()
            executor.spin_once(max(0.0, min(until_alarm, _SIGNAL_LATENCY)))
            for node in nodes:
                if node.alarm_at <= time.monotonic():
                    node.on_alarm()
    finally:
        for node in nodes:
            node.finish()
    return max(node.exit_status or 0 for node in nodes)


def run_process(work: Callable[[list[int]], int], arguments: list[str] | None = None) -> None:
    """Be a process that ends with the status of its work. Bad input gives one line and status 2."""
    with ros_session(arguments) as signals:
        try:
            status = work(signals)
        except (InputError, InvalidTopicNameException) as error:
            print("error:", *str(error).split(), file=sys.stderr)
            status = 2
    sys.exit(status)


def run_nodes(make: Callable[[], Sequence[PlainNode]], arguments: list[str] | None = None) -> None:
    """Be a process of several nodes."""
    run_process(lambda signals: spin(make(), signals), arguments)


def run_node(make: Callable[[], PlainNode]) -> None:
    """Be a process of one node."""
    run_nodes(lambda: [make()])
