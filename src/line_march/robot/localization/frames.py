"""Check the frame names on a sensor's messages, which show a topic that is wired wrongly."""

from __future__ import annotations

import math
from collections.abc import Collection

MOVING_FRAMES = ("odom", "base_footprint", "base_link", "base_scan")
"""Frames that ride or drift with a robot. A pose in one of them is no pose in the world."""
FLOOR_FRAMES = ("odom", "map", "world")
"""Frames that do not ride with a robot. A scan in one of them is not as the lidar saw it."""

_SECONDS_TO_SETTLE = 1.0


class FrameCheck:
    """Labs name their frames freely, so only what must be wrong is refused."""

    def __init__(
        self, mates: Collection[str], unfit: Collection[str] = (), required: str = ""
    ) -> None:
        """Refuse the `mates`' frames, those named in `unfit`, and all but a `required` one."""
        self._mates, self._unfit, self._required = mates, unfit, required.strip("/")
        self._frames: tuple[str, ...] | None = None
        self._fault: str | None = None
        self._change, self._changed_at = "", -math.inf

    def fault(self, now: float, *frames: str) -> str | None:
        """Say what is wrong with a message in these frames, if anything."""
        if frames != self._frames:
            if self._frames is not None:
                self._changed_at = now
                self._change = (
                    f"the frame changed from '{' '.join(self._frames)}' to '{' '.join(frames)}'; "
                    "two nodes may publish on one topic"
                )
            self._frames = frames
            self._fault = next(filter(None, map(self._name_fault, frames)), None)
        if now - self._changed_at < _SECONDS_TO_SETTLE:
            return self._change
        return self._fault

    def _name_fault(self, frame: str) -> str | None:
        *prefixes, name = frame.split("/")
        if self._required:
            matches = frame.strip("/") == self._required
            return None if matches else f"the frame is '{frame}', not '{self._required}'"
        for prefix in prefixes:
            if prefix in self._mates:
                return f"the frame '{frame}' belongs to {prefix}"
        return f"it cannot be used in the frame '{frame}'" if name in self._unfit else None
