"""Keep Gazebo from running away from nodes that fall behind."""

from __future__ import annotations

import math
import time
from functools import partial
from typing import Any

from line_march.sim.pacing import Pacer
from line_march_msgs.msg import Chain
from line_march_ros.links.base import COMMAND_TYPES
from line_march_ros.links.gazebo_pause import GazeboPause
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode, run_node

_POLL = 0.005
"""Seconds of real time between two looks while Gazebo stands, and simulated timers with it."""


class PaceNode(FleetNode):
    """Wait for each marcher's commands, and for the chain."""

    def __init__(self, **options: Any) -> None:
        """Listen as Gazebo's bases do."""
        super().__init__("pace_node", **options)
        scenario, backend = self.scenario, self.setting("backend")
        self._pacer = Pacer(scenario.period)
        self._gazebo = GazeboPause(self, backend, self.setting("world"))
        command = COMMAND_TYPES["stamped" if backend == "harmonic" else "twist"]
        # Whoever drives a lead robot keeps no step with the simulator.
        marchers = [name for name in scenario.names if name != scenario.march.lead]
        kinds = {f"/{name}/{topics.COMMAND}": command for name in marchers}
        for topic, kind in {**kinds, topics.CHAIN: Chain}.items():
            subscribe_lightly(self, kind, topic, partial(self._hear, topic), topics.LATEST)
        self.every(scenario.period, self.on_alarm)

    def _hear(self, topic: str, _: Any) -> None:
        self._pacer.hear(topic, self.now())

    def on_alarm(self) -> None:
        """Pause or resume."""
        real = time.monotonic()
        pause = self._pacer.must_pause(self.now(), real)
        is_running = self._gazebo.bring_about(pause) and not pause
        self.alarm_at = math.inf if is_running else real + _POLL


def main() -> None:
    """Run the node."""
    run_node(PaceNode)


if __name__ == "__main__":
    main()
