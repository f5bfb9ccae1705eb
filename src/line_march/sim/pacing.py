"""Pause a simulator that waits for nobody, while the nodes catch up with it."""

from __future__ import annotations

import math

PATIENCE = 3.0
"""Seconds of real time for which a silent node holds the simulator up."""
_LATE_PERIODS = 2.5
"""A marcher that has lost its slot speaks at the second tick; four silent ones make it fail."""


class Pacer:
    """Each node that has lately spoken is expected to speak once a period."""

    def __init__(self, period: float) -> None:
        """Begin with nobody to wait for."""
        self._late = _LATE_PERIODS * period
        self._heard_at: dict[str, float] = {}
        self._waiting_since = math.inf

    def hear(self, node: str, simulated: float) -> None:
        """Note a node's message."""
        self._heard_at[node] = simulated

    def must_pause(self, simulated: float, real: float) -> bool:
        """Say whether the simulator has to stand at these two times."""
        late = [node for node, at in self._heard_at.items() if simulated - at > self._late]
        self._waiting_since = min(self._waiting_since, real)
        if late and real - self._waiting_since < PATIENCE:
            return True
        for node in late:
            del self._heard_at[node]
        self._waiting_since = math.inf
        return False
