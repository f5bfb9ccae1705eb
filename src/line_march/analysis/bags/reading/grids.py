"""Keep the last map of an `OccupancyGrid` topic."""

from __future__ import annotations

from typing import Any

from line_march.analysis.bags import messages

GRID = "nav_msgs/msg/OccupancyGrid"


class GridCollector:
    """SLAM sends its growing map every few seconds, and only the last one is decoded."""

    def __init__(self) -> None:
        """Start empty."""
        self._count = 0
        self._last = b""

    def add(self, received: float, data: bytes) -> None:
        """Keep one message in place of the one before."""
        self._count, self._last = self._count + 1, data

    def __len__(self) -> int:
        """Count the messages."""
        return self._count

    def truncate(self, length: int) -> None:
        """Count fewer messages; the latest map stays, since it is still the best."""
        self._count = length

    def message(self) -> Any:
        """Decode the last message."""
        return messages.typestore().deserialize_cdr(self._last, GRID)
