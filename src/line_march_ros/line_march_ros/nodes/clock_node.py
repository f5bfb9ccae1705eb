"""Thin a simulator's clock to one tick a period.

Harmonic tells the time at every step of its physics. Hearing all of that would cost each node
more than its own work.
"""

from __future__ import annotations

import math
from typing import Any

from rosgraph_msgs.msg import Clock

from line_march_ros.conversions.geometry import seconds
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.gazebo_names import STEP_CLOCK
from line_march_ros.runtime.node import PlainNode, run_node
from line_march_ros.runtime.parameters import SETTINGS

_BACKLOG = 100


class ClockNode(PlainNode):
    """Pass on the first tick after each interval."""

    def __init__(self, **options: Any) -> None:
        """Listen to every step."""
        super().__init__("clock_node", SETTINGS["clock_node"], **options)
        self._passed = -math.inf
        self._publisher = self.create_publisher(Clock, topics.CLOCK, topics.RELIABLE)
        subscribe_lightly(self, Clock, STEP_CLOCK, self._on_step, topics.best_effort(_BACKLOG))

    def _on_step(self, message: Any) -> None:
        time = seconds(message.clock)
        if time < self.setting("begin"):
            return
        # Time goes back when the simulation is reset.
        if not 0.0 <= time - self._passed < self.setting("interval"):
            self._passed = time
            tick = Clock()
            tick.clock.sec, tick.clock.nanosec = message.clock.sec, message.clock.nanosec
            self._publisher.publish(tick)


def main() -> None:
    """Run the node."""
    run_node(ClockNode)


if __name__ == "__main__":
    main()
