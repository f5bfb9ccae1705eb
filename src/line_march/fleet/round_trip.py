"""What a robot learns of the network from its own reports, when they come back to it."""

from __future__ import annotations

import math
from collections import deque

from line_march.vectors import clip

_LAPS_REMEMBERED = 20


class RoundTripMonitor:
    """No two computers share a clock, so a message's time under way shows only on a round trip."""

    def __init__(self, timeout: float) -> None:
        """Forget a report that has not come back after `timeout` seconds."""
        self._timeout = timeout
        self._awaited: deque[tuple[int, float]] = deque()
        self._laps: deque[float] = deque([0.0], maxlen=_LAPS_REMEMBERED)
        self.confirmed_at = -math.inf
        """When the newest report that has come back was made."""

    @property
    def transit(self) -> float:
        """The most seconds that a recent report spent under way. No age in a chain counts them."""
        return max(self._laps)

    def expect(self, sequence: int, now: float) -> None:
        """Note a new report."""
        self._awaited.append((sequence, now))
        if now - self._awaited[0][1] > self._timeout:
            self._awaited.popleft()

    def hear(self, sequence: int, seems_made_at: float) -> None:
        """Note the newest report that a chain holds, and when that chain says it was made."""
        while self._awaited and self._awaited[0][0] <= sequence:
            confirmed, self.confirmed_at = self._awaited.popleft()
            if confirmed == sequence:
                # A longer lap means that this robot was frozen, and it stands for that anyway.
                self._laps.append(clip(seems_made_at - self.confirmed_at, 0.0, self._timeout))
