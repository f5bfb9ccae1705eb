"""Which base station is in charge, and whether a robot may take the scenario that it sends."""

from __future__ import annotations

import math
import zlib
from typing import NamedTuple

from line_march.errors import InputError
from line_march.scenario import Scenario, dump_scenario

TWO_STATIONS = "two base stations are running; end one of them"
NO_RING = (
    "the robots reach the base station, but not each other; if that lasts, as with a discovery "
    "server on each robot, use coordination: centralized"
)
_SECONDS_OF_MEMORY = 2.0
_SECONDS_TO_LISTEN = 1.0
"""For a second station, after the first is heard."""


class RunName(NamedTuple):
    """One launch of a base station."""

    id: str
    checksum: int

    @property
    def scenario_id(self) -> int:
        """What the run's messages carry, so that those of any other run are ignored."""
        return zlib.crc32(self.id.encode(), self.checksum)


def checksum_of(scenario: Scenario) -> int:
    """Sum up a scenario with all its defaults, and its map."""
    return zlib.crc32(dump_scenario(scenario).encode())


class Stations:
    """The base stations that were heard lately."""

    def __init__(self) -> None:
        """Begin with none."""
        self._heard: dict[RunName, tuple[float, float]] = {}

    def hear(self, now: float, run: RunName) -> None:
        """Take an announcement."""
        self._heard = {each: self._heard[each] for each in self.running(now)}
        self._heard[run] = self._heard.get(run, (now, now))[0], now

    def running(self, now: float) -> list[RunName]:
        """Give the runs that are still being announced."""
        return [run for run, (_, last) in self._heard.items() if now - last <= _SECONDS_OF_MEMORY]

    def has_other(self, now: float, own: RunName) -> bool:
        """Say whether another run than this one is being announced."""
        return any(run != own for run in self.running(now))

    def in_charge(self, now: float) -> RunName | None:
        """Give the run, once it is clear that there is just one."""
        running = self.running(now)
        first, last = self._heard[running[0]] if len(running) == 1 else (math.inf, 0.0)
        return running[0] if last - first >= _SECONDS_TO_LISTEN else None


def check_localization(scenario: Scenario, robot: int, localization: str) -> None:
    """Raise an `InputError` if the scenario lacks what a robot needs to find its place."""
    if localization == "amcl" and scenario.map is None:
        raise InputError("localization:=amcl needs a scenario with a map")
    if localization == "anchored" and scenario.robots[robot].pose is None:
        raise InputError(
            f"robots[{robot + 1}].pose is missing; add it, or give {scenario.names[robot]} poses "
            "from outside with localization:="
        )
