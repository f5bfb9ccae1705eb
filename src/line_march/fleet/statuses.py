"""What each robot last said of itself."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

STANDBY = "standby"
"""The condition of a robot that is in no run."""
SECONDS_TO_GO_STALE = 3.0


class HeardStatus(NamedTuple):
    """One status, as text: a robot of a later version may say what this one does not know."""

    heard_at: float
    message: str
    values: Mapping[str, str]

    @property
    def stall(self) -> str | None:
        """Why the robot is stalled, if it is."""
        is_out = self.values.get("condition") in ("silent", STANDBY)
        return self.message if is_out or self.values.get("stalled") == "true" else None


class DiagnosticsCache(dict[str, HeardStatus]):
    """The newest status, by the robot's name."""

    def value(self, robot: str, key: str) -> str:
        """Give a value that a robot has stated; empty if it has not."""
        return self[robot].values.get(key, "") if robot in self else ""

    def standby(self, now: float, robot: str) -> str:
        """Give a robot's reason for being in no run; empty unless it has just given one."""
        if self.value(robot, "condition") != STANDBY:
            return ""
        return self[robot].message if now - self[robot].heard_at < SECONDS_TO_GO_STALE else ""
