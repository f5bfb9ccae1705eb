"""Read recorded walks, and refuse people whose keys do not go together."""

from __future__ import annotations

import math
import os
from pathlib import Path
from typing import Any

from line_march.scenario.ceilings import MAX_FILE_BYTES, MAX_PEOPLE, MAX_WAYPOINTS
from line_march.scenario.keys import Scenario
from line_march.scenario.kinds import Name
from line_march.scenario.people_keys import PERSON_RADIUS, Person
from line_march.scenario.problem import Problem, show
from line_march.scenario.route_checks import fault_of_place
from line_march.scenario.world_keys import POINT, TIME

_KEPT_RATE = 8.0
"""Points a second. More would only make the scenario larger."""

Keys = dict[str, Any]


def with_walks(people: list[Keys], folder: Path | None) -> list[Keys]:
    """Name the people, and put all those of a recording in its place."""
    result = []
    for index, person in enumerate(people):
        person.setdefault("name", f"person{index + 1}")
        try:
            result += _recorded(person, folder) if person["recording"] else [person]
        except Problem as problem:
            raise problem.under("recording").under(index).under("people") from None
    if len(result) > MAX_PEOPLE:
        raise Problem(f"has {len(result):,} people, and the limit is {MAX_PEOPLE:,}", "people")
    return result


def _recorded(keys: Keys, folder: Path | None) -> list[Keys]:
    if keys["path"] or keys["times"]:
        raise Problem("does not go with path or times; remove one of them")
    if folder is None:
        raise Problem("a scenario from a bag or a message must hold its walks, not name a file")
    walks = _read_walks(folder / os.path.expanduser(keys["recording"]))
    first, people = min(min(walk) for walk in walks.values()), []
    rate, scale = keys["frame_rate"], 0.01 if keys["unit"] == "cm" else 1.0
    for number, walk in sorted(walks.items()):
        frames = sorted(walk)
        stride = max(1, int(rate / _KEPT_RATE), math.ceil(len(frames) / (MAX_WAYPOINTS - 1)))
        frames = [*frames[:-1:stride], frames[-1]]
        walked = {
            "name": Name().read(f"{keys['name'].rstrip('_')}_{number}"),
            "path": tuple(POINT.read([round(scale * x, 3) for x in walk[f]]) for f in frames),
            "times": tuple(TIME.read(round((frame - first) / rate, 4)) for frame in frames),
        }
        people.append({**vars(Person(keys["name"], start=keys["start"])), **walked})
    return people


def _read_walks(path: Path) -> dict[int, dict[int, tuple[float, float]]]:
    """Give each person's place by frame."""
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            text = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise Problem(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(text) > MAX_FILE_BYTES:
        raise Problem(f"{path}: it is larger than {MAX_FILE_BYTES // 2**20} MiB; cut it")
    walks: dict[int, dict[int, tuple[float, float]]] = {}
    for number, line in enumerate(text.splitlines(), 1):
        if words := line.partition("#")[0].split():
            try:
                walks.setdefault(int(words[0]), {})[int(words[1])] = (
                    float(words[2]),
                    float(words[3]),
                )
            except (IndexError, ValueError):
                fix = "give person, frame, x and y, with spaces between"
                raise Problem(f"{path}, line {number}: {show(line)} does not fit; {fix}") from None
    if not walks:
        raise Problem(f"{path}: it holds no walk")
    return walks


def check_people(scenario: Scenario) -> None:
    """Raise a `Problem` for the first thing that cannot work."""
    for index, person in enumerate(scenario.people):
        try:
            _check_person(scenario, person)
        except Problem as problem:
            raise problem.under(index).under("people") from None


def _check_person(scenario: Scenario, person: Person) -> None:
    path, times = person.path, person.times
    if path is None:
        raise Problem("missing; add it, as in [[0, 0], [4, 1]], or name a recording", "path")
    if times is not None:
        if len(times) != len(path) or any(late <= early for early, late in zip(times, times[1:])):
            raise Problem(f"give {len(path)} rising times, one for each point of path", "times")
        if person.loop or person.pause:
            raise Problem("does not go with loop or pause; remove one of them", "times")
        return
    for index, point in enumerate(path):
        if scenario.map and (fault := fault_of_place(scenario.map, point, PERSON_RADIUS)):
            raise Problem(f"this point is {fault}", "path", index, spot=point)
    for robot in scenario.robots:
        if robot.pose and math.dist(robot.pose[:2], path[0]) < robot.safety_radius + PERSON_RADIUS:
            raise Problem(f"this is on '{robot.name}'; move it", "path", 0, spot=path[0])
