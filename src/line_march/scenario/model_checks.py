"""Refuse models that are unknown, or that cannot share a line."""

from __future__ import annotations

from typing import Any

from line_march.scenario.drives import MODEL_NAME
from line_march.scenario.keys import Scenario
from line_march.scenario.models import MODELS
from line_march.scenario.problem import Problem, nearest, show

_OUR_TOPICS = ("slot", "state", "scan", "pose", "tf", "tf_static", "battery_state", "ground_truth")


def check_model_names(found: dict[str, Any]) -> None:
    """Check the keys that were read, before any model is looked up."""
    names = list(MODELS)
    for index, model in enumerate(found["models"]):
        if model["name"] in names or MODEL_NAME.spelling(model["name"]) in MODELS:
            raise Problem(
                f"there is a model '{model['name']}' already; rename this one",
                *("models", index, "name"),
            )
        names.append(model["name"])
        taken = {*_OUR_TOPICS}
        for key in ("odometry_topic", "command_topic"):
            if model[key] in taken:
                raise Problem(
                    f"'{model[key]}' has another use; choose another", "models", index, key
                )
            taken.add(model[key])
    _check_name(found["model"], names, "model")
    for index, robot in enumerate(found["robots"]):
        if robot["model"] is not None:
            _check_name(robot["model"], names, "robots", index, "model")


def _check_name(name: str, names: list[str], *place: str | int) -> None:
    if name not in names:
        meant = nearest(name, names)
        hint = f"did you mean '{meant}'? Choose" if meant else "choose"
        raise Problem(f"{show(name)} is unknown; {hint} from {', '.join(names)}", *place)


def check_mixture(scenario: Scenario) -> None:
    """Refuse a line of robots that turn and of robots that need not."""
    for index, robot in enumerate(scenario.robots):
        if robot.model and scenario.model_of(index).holonomic != scenario.robot_model.holonomic:
            raise Problem(
                f"a {robot.model} cannot march in a fleet of '{scenario.model}', as only one of "
                "them has wheels; use point for all robots, or for none",
                *("robots", index, "model"),
            )
