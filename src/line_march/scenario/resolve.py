"""From plain data to a checked `Scenario`, and back."""

from __future__ import annotations

import contextlib
import copy
import re
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from line_march.errors import ScenarioError
from line_march.scenario.checks import check
from line_march.scenario.drives import OwnModel, models_with
from line_march.scenario.keys import SCENARIO, VERSION, Robot, Scenario, Tolerances
from line_march.scenario.maps import FloorMap
from line_march.scenario.maps.map_kind import MAP_KEYS, open_map
from line_march.scenario.model_checks import check_model_names
from line_march.scenario.models import Model
from line_march.scenario.people_checks import with_walks
from line_march.scenario.people_keys import Caution, Person
from line_march.scenario.problem import Problem, show
from line_march.scenario.route_checks import check_march
from line_march.scenario.sections import ByModel, Default, ListOf, Section, section_of
from line_march.scenario.world_keys import World

_IDEAL = {
    path: key.default.ideal for path, key in SCENARIO.walk() if isinstance(key.default, ByModel)
}
_INHERITED = [name for name, key in section_of(Robot).keys.items() if key.default is Default.FLEET]


def model_defaults(model: Model) -> dict[str, float | None]:
    """Give each key whose default depends on the model, by its dotted path."""
    return {**_IDEAL, **model.defaults}


def scenario_from_dict(data: Mapping[str, Any], source: str = "scenario") -> Scenario:
    """Check data that is laid out like the file. `source` begins the message of an error."""
    try:
        return resolve(data, Path())
    except Problem as problem:
        raise ScenarioError(problem.message(source), problem.spot) from None


def resolve(data: Any, folder: Path | None) -> Scenario:
    """Read every key, fill in the defaults and check the whole; raise a `Problem` if need be.

    A map's path is relative to `folder`. Without one, no file is read.
    """
    scenario = resolve_unchecked(data, folder)
    check(scenario)
    return scenario


def resolve_unchecked(data: Any, folder: Path | None) -> Scenario:
    """Do that without asking whether the fleet can carry it out."""
    _refuse_later_version(data)
    found = SCENARIO.read(data)
    check_model_names(found)
    models = models_with(OwnModel(**each) for each in found["models"])
    for path, value in model_defaults(models[found["model"]]).items():
        holder, name = _holder(found, path)
        holder.setdefault(name, value)
    check_march(found["march"])
    for name in MAP_KEYS:
        if isinstance(found[name], str):
            found[name] = open_map(found[name], folder, name)
    fleet = _fleet_values(found)
    for label, robot in enumerate(found["robots"], 1):
        if robot["model"] not in (None, found["model"]):
            stock = model_defaults(models[robot["model"]])
            robot.setdefault("safety_radius", stock["safety_radius"])
        robot.update({"name": f"robot{label}", **fleet, **robot})
    for label, obstacle in enumerate(found["obstacles"], 1):
        obstacle.setdefault("name", f"obstacle{label}")
    found["people"] = with_walks(found["people"], folder)
    return Scenario(**{name: _build(key.kind, found[name]) for name, key in SCENARIO.keys.items()})


def _build(kind: Any, value: Any) -> Any:
    if isinstance(kind, ListOf):
        return tuple(_build(kind.item, item) for item in value)
    return kind.part(**value) if isinstance(kind, Section) else value


def _holder(data: dict[str, Any], path: str) -> tuple[dict[str, Any], str]:
    """Give the section that a dotted path leads to, and the key's name in it."""
    section, _, name = path.rpartition(".")
    return data[section] if section else data, name


def scenario_to_dict(scenario: Scenario) -> dict[str, Any]:
    """Give plain data with every default written out.

    A robot lists only the values in which it differs from the fleet, so that a change to the
    fleet's value reaches it.
    """
    data = {field.name: _plain(getattr(scenario, field.name)) for field in fields(scenario)}
    fleet = _fleet_values(data)
    for index, robot in enumerate(data["robots"]):
        usual = {**fleet, "model": None, "pose": None}
        if robot["model"] not in (None, scenario.model):
            usual["safety_radius"] = model_defaults(scenario.model_of(index))["safety_radius"]
        for name, value in usual.items():
            if robot[name] == value:
                del robot[name]
    # Keys that a scenario does not use are left out, so that it stays open to the first release.
    march = scenario.march
    unused = ["speed"] if march.is_straight else ["distance", "velocity"]
    unused += ["route", "loop"] * (march.route is None) + ["lead"] * (march.lead is None)
    unused += [name for name in ("waits", "heading") if getattr(march, name) is None]
    for name in unused + ["keep"] * (march.keep == "middle"):
        del data["march"][name]
    if scenario.is_endless:
        data["duration"] = "none"
    if scenario.tolerances == Tolerances():
        del data["tolerances"]
    if scenario.world == World():
        del data["world"]
    if scenario.caution == Caution():
        del data["caution"]
    usual = vars(Person(""))
    data["people"] = [{k: v for k, v in each.items() if v != usual[k]} for each in data["people"]]
    for name in ("models", "onboard", "lidars", "events", "people", "places", *MAP_KEYS):
        if not data[name]:
            del data[name]
    for item in (*data["obstacles"], *data.get("events", ()), *data.get("places", ())):
        for name in [name for name, value in item.items() if value is None or value is False]:
            del item[name]
    if scenario.limits.reverse is None and "limits.reverse" not in scenario.robot_model.defaults:
        del data["limits"]["reverse"]
    return data


def with_key(scenario: Scenario, key: str, value: Any) -> Scenario:
    """Change one key, such as `march.spacing` or `robots[2].pose` (items count from 1).

    A new `model` brings its own defaults, wherever the scenario had those of the old one.
    """
    return with_keys(scenario, {key: value})


def with_keys(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """Change several keys and check only the result, as one change may make room for another."""
    data = scenario_to_dict(scenario)
    data.update({name: getattr(scenario, name) for name in MAP_KEYS})
    if any(key.startswith("model") for key in changes):
        for path, value in model_defaults(scenario.robot_model).items():
            holder, name = _holder(data, path)
            if holder.get(name) == value:
                holder.pop(name, None)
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


def _fleet_values(data: Mapping[str, Any]) -> dict[str, Any]:
    values = {**data["gains"], **data}
    return {name: values[name] for name in _INHERITED}


def _plain(value: Any) -> Any:
    if isinstance(value, (tuple, list)):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(value)
    if isinstance(value, FloorMap):
        return value.to_dict()
    if hasattr(value, "__dataclass_fields__"):
        return {each.name: _plain(getattr(value, each.name)) for each in fields(value)}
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
