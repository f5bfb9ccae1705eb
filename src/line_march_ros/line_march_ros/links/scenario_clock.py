"""Learn from the chain when the scenario began, for nodes that move things by its clock."""

from __future__ import annotations

import math
from typing import Any

from line_march_msgs.msg import Chain
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode


class ScenarioClock:
    """It is set once, by the first chain of a run that has begun."""

    def __init__(self, node: FleetNode) -> None:
        """Listen to the chain."""
        self._node, self._began = node, math.nan
        subscribe_lightly(node, Chain, topics.CHAIN, self._on_chain, topics.LATEST)

    def time(self, now: float) -> float:
        """Give the scenario's time at one of the node's; NaN until it has begun."""
        return now - self._began

    def _on_chain(self, message: Any) -> None:
        if math.isnan(self._began) and self._node.can_follow(message, "the chain"):
            self._began = self._node.sent_at(message) - message.time
