"""Start the marcher's process afresh when its `DiscoveryWatch` says so."""

from __future__ import annotations

import logging
import os
import time
from collections.abc import Callable

from rclpy.clock import Clock, ClockType

from line_march.fleet.messages import Condition
from line_march.robot.discovery_watch import INTERVAL, DiscoveryWatch
from line_march_ros.runtime import topics
from line_march_ros.runtime.interfaces import addresses
from line_march_ros.runtime.isolation import has_discovery_server
from line_march_ros.runtime.node import PlainNode
from line_march_ros.runtime.session import start_afresh

RESTARTS = "_LINE_MARCH_RESTARTS"
"""The environment variable that counts them."""
_OF_A_STATION = (topics.RUN, topics.RUN_SCENARIO, topics.ORDERS, topics.SLOT, topics.FAILURES)
"""Three processes publish these, so a robot learns of the station though it has missed one."""


class Restarter:
    """Make this before ROS starts."""

    def __init__(self) -> None:
        """Note the network as it is now."""
        self._restarts, self._is_due = int(os.environ.get(RESTARTS, "0")), False
        self._addresses = addresses()

    def watch(
        self,
        node: PlainNode,
        condition: Callable[[], Condition | None],
        is_heard: Callable[[], bool],
    ) -> None:
        """End this node when a restart is due."""
        signs = [node.resolve_topic_name(topic) for topic in _OF_A_STATION]
        watch = DiscoveryWatch(
            time.monotonic(),
            self._addresses,
            has_server=has_discovery_server(),
            restarts=self._restarts,
        )

        def look() -> None:
            if reason := watch.reason_to_restart(
                time.monotonic(),
                addresses(),
                condition(),
                is_heard=is_heard(),
                is_awaited=any(map(node.count_publishers, signs)),
            ):
                node.log(logging.WARNING, f"starting afresh: {reason}")
                self._is_due, node.exit_status = True, 0

        node.create_timer(INTERVAL, look, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def restart_if_due(self, module: str, signals: list[int]) -> None:
        """Become a new process of this module, unless a signal has come."""
        if self._is_due:
            os.environ[RESTARTS] = str(self._restarts + 1)
            start_afresh(module, signals)
