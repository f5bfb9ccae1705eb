"""Turn the stamps of a sender whose clock may be anything into this node's time."""

from __future__ import annotations

import math
from collections import deque

_WINDOW = 2.0
"""Seconds of messages from which the two clocks are compared."""
_LONGEST_HOLDUP = 1.0
"""A message that seems this much later than the others shows that the clock was set back."""


class SenderClock:
    """Take the quickest recent message to have come at once, and date the others by it."""

    def __init__(self) -> None:
        """Begin without a message."""
        self.offset = math.nan
        """What to add to a stamp; NaN while the stamps do not advance."""
        self._last_stamp = 0.0
        self._lags: deque[tuple[float, float]] = deque()

    def date(self, now: float, stamp: float) -> float:
        """Say when a message that arrives now was made."""
        lags, lag = self._lags, now - stamp
        advances, self._last_stamp = stamp > self._last_stamp, stamp
        if not advances or lag - self.offset > _LONGEST_HOLDUP:
            lags.clear()
        # The lags that are kept rise, so the first is the least.
        while lags and lags[-1][1] >= lag:
            lags.pop()
        lags.append((now, lag))
        while now - lags[0][0] > _WINDOW:
            lags.popleft()
        self.offset = lags[0][1] if advances else math.nan
        return stamp + self.offset if advances else now
