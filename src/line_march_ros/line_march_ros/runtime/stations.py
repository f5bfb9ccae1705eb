"""Hear the base stations announce their runs, and be one."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from rclpy.node import Node
from std_msgs.msg import String

from line_march.fleet.runs import RunName, Stations
from line_march.scenario import Scenario, dump_scenario
from line_march_msgs.msg import Run
from line_march_ros.runtime import topics


class StationWatch:
    """Listen in real time, as stations come and go whatever a simulated clock does."""

    def __init__(self, node: Node, on_news: Callable[[], None] = lambda: None) -> None:
        """Call `on_news` after each announcement."""
        self._stations, self._on_news = Stations(), on_news
        node.create_subscription(Run, topics.RUN, self._hear, topics.best_effort(4))

    @property
    def running(self) -> list[RunName]:
        """The runs that are being announced."""
        return self._stations.running(time.monotonic())

    @property
    def in_charge(self) -> RunName | None:
        """The run, once it is clear that there is just one."""
        return self._stations.in_charge(time.monotonic())

    def _hear(self, message: Any) -> None:
        self._stations.hear(time.monotonic(), RunName(message.id, message.checksum))
        self._on_news()


class Announcer:
    """Call the robots to a run. A simulation has no run, so that no real robot joins it."""

    def __init__(self, node: Node, scenario: Scenario, run: RunName, watch: StationWatch) -> None:
        """Offer the scenario."""
        self._own, self._watch = run, watch
        self._runs = node.create_publisher(Run, topics.RUN, topics.LATEST)
        self._scenarios = node.create_publisher(String, topics.RUN_SCENARIO, topics.LATCHED)
        self._scenarios.publish(String(data=dump_scenario(scenario)))

    @property
    def has_rival(self) -> bool:
        """Whether another base station is heard."""
        return any(run != self._own for run in self._watch.running)

    def announce(self) -> None:
        """Say that this station is there."""
        self._runs.publish(Run(id=self._own.id, checksum=self._own.checksum))
