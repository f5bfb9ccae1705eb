"""Measure how the robots treated people: the least room, any contact, and the time lost."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from line_march.analysis.measures.results import Contact, PeopleSummary
from line_march.analysis.measures.trajectory import Trajectory
from line_march.control.state import Status
from line_march.scenario import Scenario
from line_march.scenario.people_keys import PERSON_RADIUS

_MOST_CONTACTS = 1000


class PeopleMeter:
    """Takes the frames of a run in their order."""

    def __init__(self, scenario: Scenario) -> None:
        """Start before the first frame."""
        self._scenario = scenario
        self._touching = PERSON_RADIUS + np.array([each.safety_radius for each in scenario.robots])
        self._last: Trajectory | None = None
        self._least, self._least_at = math.inf, 0.0
        self._lost = np.zeros(len(scenario.robots))
        self._contacts: list[Contact] = []
        self._lasting: dict[tuple[int, int], tuple[int, float]] = {}
        """For each robot and person, their last contact's number, and its last frame's time."""

    def add(self, frames: Trajectory) -> None:
        """Measure the next frames."""
        both = Trajectory.join([self._last or frames.frames(slice(1)), frames])
        self._last = frames.frames(slice(-1, None))
        seconds = np.diff(both.time)[:, None]
        robots, people = both.x + 1j * both.y, both.people @ (1, 1j)
        driven, walked = (
            np.diff(each, axis=0) / np.maximum(seconds, 1e-9) for each in (robots, people)
        )
        shortfall = np.maximum(0.0, 1.0 - abs(driven) / self._scenario.march.speed)
        self._lost += np.nansum(seconds * shortfall * (frames.status == Status.GIVING_WAY), axis=0)
        towards = people[1:, None] - robots[1:, :, None]
        room = np.nan_to_num(abs(towards) - self._touching[:, None], nan=math.inf)
        if room.size and room.min() < self._least:
            self._least = float(room.min())
            self._least_at = float(frames.time[room.min(axis=(1, 2)).argmin()])
        for row, robot, person in np.argwhere(room < 0.0).tolist():
            back = np.exp(-1j * np.angle(towards[row, robot, person]))
            speeds = np.nan_to_num([driven[row, robot] * back, -walked[row, person] * back]).real
            self._touch(
                (robot, person), both.time[row : row + 2].tolist(), speeds.round(4).tolist()
            )

    def _touch(self, pair: tuple[int, int], times: list[float], speeds: list[float]) -> None:
        number, until = self._lasting.get(pair, (0, -math.inf))
        if until < times[0]:
            names = self._scenario.names[pair[0]], self._scenario.people[pair[1]].name
            number = len(self._contacts)
            self._contacts.append(Contact(round(times[1], 9), *names, 0.0, 0.0))
        old, self._lasting[pair] = self._contacts[number], (number, times[1])
        self._contacts[number] = replace(
            old,
            robot_speed=max(old.robot_speed, speeds[0]),
            person_speed=max(old.person_speed, speeds[1]),
        )

    def result(self) -> PeopleSummary:
        """Give the measures so far. Of very many contacts, those that robots caused come first."""
        kept = sorted(self._contacts, key=lambda each: not each.by_robot)[:_MOST_CONTACTS]
        is_known = math.isfinite(self._least)
        return PeopleSummary(
            self._least if is_known else None,
            round(self._least_at, 9) if is_known else None,
            tuple(sorted(kept, key=lambda each: each.time)),
            round(float(self._lost.max()), 3),
        )
