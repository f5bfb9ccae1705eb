"""A robot between runs: it commands nothing, and waits for a base station's scenario."""

from __future__ import annotations

import zlib
from functools import lru_cache, partial

from line_march.control.policies.registry import offer
from line_march.errors import InputError
from line_march.fleet.runs import TWO_STATIONS, RunName, Stations, check_localization, checksum_of
from line_march.scenario import POLICIES, Scenario, parse_scenario

INTERVAL = 0.25
MOST_OFFERS = 4
_parse = lru_cache(maxsize=1)(partial(parse_scenario, source="the base station's scenario"))
"""The robots of a simulation share a process, and so one scenario with its map."""
WAITING = "standing by: waiting for a base station"


class Standby:
    """Join as soon as there is a run for this robot."""

    def __init__(self, robot: str, localization: str, policy: str) -> None:
        """Be the robot of that name, with its marcher's settings."""
        self._settings = robot, localization, policy
        self.stations = Stations()
        self.joined: tuple[Scenario, str] | None = None
        """The scenario and the run's id."""
        self._offers: dict[int, str] = {}
        self._refused: tuple[RunName, str] | None = None

    def on_offer(self, text: str) -> None:
        """Keep a base station's scenario."""
        checksum = zlib.crc32(text.encode())
        self._offers.pop(checksum, None)
        self._offers = dict([*self._offers.items(), (checksum, text)][-MOST_OFFERS:])

    def try_to_join(self, now: float) -> str:
        """Join if that is possible, and say how things stand. Call this every `INTERVAL`."""
        run = self.stations.in_charge(now)
        if len(self.stations.running(now)) > 1:
            return f"standing by: {TWO_STATIONS}"
        if run is None or run.checksum not in self._offers:
            return WAITING
        if self._refused and self._refused[0] == run:
            return self._refused[1]
        try:
            scenario = admit(self._offers[run.checksum], *self._settings)
            if checksum_of(scenario) != run.checksum:
                raise InputError("its version of Line March is not the base station's")
        except InputError as error:
            self._refused = run, f"standing by: {error}"
            return self._refused[1]
        self.joined = scenario, run.id
        return "standing by: joining the run"


def admit(text: str, robot: str, localization: str, policy: str) -> Scenario:
    """Read a scenario from the network, or raise an `InputError` that says why the robot may not.

    It can name no file. A policy that is not built in must be the one that the robot's own
    `policy` names, or anyone on the network could choose which installed code is loaded.
    """
    scenario = _parse(text)
    if robot not in scenario.names:
        raise InputError("it is not in this run's scenario")
    if scenario.policy not in (*POLICIES, offer(policy)):
        raise InputError(
            f"the run's policy is {scenario.policy}; to allow that, name it with policy:= on the "
            "robot"
        )
    check_localization(scenario, scenario.names.index(robot), localization)
    return scenario
