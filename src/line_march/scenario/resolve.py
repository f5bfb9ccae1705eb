"""From plain data to a checked `Scenario`, and back."""

from __future__ import annotations

import contextlib
import copy
import re
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from line_march.errors import ScenarioError
from line_march.scenario.checks import check
from line_march.scenario.keys import OWN_GAINS, SCENARIO, VERSION
from line_march.scenario.models import MODELS
from line_march.scenario.parts import (
    Failure,
    Gains,
    Limits,
    March,
    Obstacle,
    Robot,
    Scenario,
    Sensing,
)
from line_march.scenario.problem import Problem, show
from line_march.scenario.sections import Default

# Each key whose default is the model's, as (section, name); the top level is "".
_FROM_MODEL = [
    path.rpartition(".")[::2] for path, key in SCENARIO.walk() if key.default is Default.MODEL
]


def scenario_from_dict(data: Mapping[str, Any], source: str = "scenario") -> Scenario:
    """Check data that is laid out like the file. `source` begins the message of an error."""
    try:
        return resolve(data)
    except Problem as problem:
        raise ScenarioError(problem.message(source)) from None


def resolve(data: Any) -> Scenario:
    """Read every key, fill in the defaults and check the whole; raise a `Problem` if need be."""
    _refuse_later_version(data)
    found = SCENARIO.read(data)
    model = MODELS[found["model"]]
    for section, name in _FROM_MODEL:
        (found[section] if section else found).setdefault(name, getattr(model, name))
    fleet = _fleet_values(found)
    found.update(
        march=March(**found["march"]),
        limits=Limits(**found["limits"]),
        gains=Gains(**found["gains"]),
        sensing=Sensing(**found["sensing"]),
        robots=tuple(
            Robot(**{"name": f"robot{label}", **fleet, **robot})
            for label, robot in enumerate(found["robots"], 1)
        ),
        obstacles=tuple(
            Obstacle(**{"name": f"obstacle{label}", **obstacle})
            for label, obstacle in enumerate(found["obstacles"], 1)
        ),
        failures=tuple(Failure(**failure) for failure in found["failures"]),
    )
    scenario = Scenario(**found)
    check(scenario)
    return scenario


def scenario_to_dict(scenario: Scenario) -> dict[str, Any]:
    """Give plain data with every default written out.

    A robot lists only the values in which it differs from the fleet, so that a change to the
    fleet's value reaches it.
    """
    data = {field.name: _plain(getattr(scenario, field.name)) for field in fields(scenario)}
    for name, value in _fleet_values(data).items():
        for robot in data["robots"]:
            if robot[name] == value:
                del robot[name]
    return data


def with_key(scenario: Scenario, key: str, value: Any) -> Scenario:
    """Change one key, such as `march.spacing` or `robots[2].pose` (items count from 1).

    A new `model` brings its own defaults, wherever the scenario had those of the old one.
    """
    return with_keys(scenario, {key: value})


def with_keys(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """Change several keys and check only the result, as one change may make room for another."""
    data = scenario_to_dict(scenario)
    if "model" in changes:
        for section, name in _FROM_MODEL:
            holder = data[section] if section else data
            if holder[name] == getattr(MODELS[scenario.model], name):
                del holder[name]
    settings = [f"{key} set to {show(value)}" for key, value in changes.items()]
    for (key, value), setting in zip(changes.items(), settings):
        _set(data, key, copy.deepcopy(value), f"with {setting}")
    return scenario_from_dict(data, f"with {' and '.join(settings)}")


def _set(data: dict[str, Any], key: str, value: Any, source: str) -> None:
    *above, last = re.split(r"[.\[]", key.replace("]", ""))
    try:
        holder: Any = data
        for depth, step in enumerate(above):
            slot = _slot(holder, step)
            # A misspelt section is left for the reader, which suggests the right one.
            holder = holder.setdefault(slot, {}) if depth == 0 else holder[slot]
        holder[_slot(holder, last)] = value
    except (LookupError, TypeError, ValueError):
        raise ScenarioError(
            f"{source}: the scenario has no such key; name one like march.spacing, "
            "or like robots[1].pose, counting from 1"
        ) from None


def _slot(holder: Any, step: str) -> Any:
    if not isinstance(holder, list):
        return step
    if int(step) < 1:
        raise IndexError(step)
    return int(step) - 1


def _fleet_values(data: Mapping[str, Any]) -> dict[str, float]:
    gains = {name: data["gains"][name] for name in OWN_GAINS}
    return {"safety_radius": data["safety_radius"], **gains}


def _plain(value: Any) -> Any:
    if isinstance(value, (tuple, list)):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(value)
    if hasattr(value, "__dataclass_fields__"):
        return {name: _plain(item) for name, item in vars(value).items()}
    return value


def _refuse_later_version(data: Any) -> None:
    """Come before all else, since a later version may have keys that this one does not know."""
    with contextlib.suppress(LookupError, TypeError, ValueError, OverflowError):
        if float(data["version"]) > VERSION:
            raise Problem(
                f"{show(data['version'])} is later than {VERSION}, the latest that this release "
                "reads; upgrade line-march",
                "version",
            )
