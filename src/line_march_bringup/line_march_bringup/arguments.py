"""Every launch argument, once. All are checked before any process starts."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from line_march_ros.runtime.parameters import COMMON, SETTINGS, Setting

from line_march.analysis.output.saving import check_folder, new_folder
from line_march.control.policies.registry import find_stages, offer, with_policy
from line_march.errors import InputError
from line_march.fleet.runs import check_localization
from line_march.scenario import Scenario, load_scenario
from line_march.scenario.kinds import Name
from line_march.scenario.problem import Problem
from line_march_bringup.backends import AUTOMATIC, BACKENDS

_OWN = (
    Setting("gui", False, "Open the simulator's window: Gazebo's, or RViz for the built-in one."),
    Setting("rviz", False, "Open RViz."),
    Setting("record", False, "Record a bag in the output folder."),
    Setting("out", "", "The output folder; by default a new one under runs/."),
    Setting("speed", 1.0, "The most simulated seconds per second.", bounds=(0.01, 1000.0)),
    Setting("lidar", False, "Keep the lidars, and avoid what they see."),
    Setting("world", "", "A world file to put the scenario in; by default a bare floor."),
    Setting(
        "backend",
        AUTOMATIC,
        "Gazebo 11 (`classic`), Gazebo Harmonic, or the one that is installed.",
        (AUTOMATIC, *BACKENDS),
    ),
    Setting("render_engine", "ogre2", "What Harmonic's lidars see with.", ("ogre2", "ogre")),
    Setting("robot", "", "This robot's name in the scenario, and its namespace. Required."),
    Setting(
        "tf_convention",
        "prefixed",
        "Where AMCL finds the robot's frames: `tb1/odom` on `/tf`, or `odom` on `/tb1/tf`.",
        ("prefixed", "namespaced"),
    ),
    Setting(
        "start_error",
        0.0,
        "Metres by which Gazebo puts the first robot to the left of its start pose.",
        bounds=(-10.0, 10.0),
    ),
    Setting("keystore", "", "The folder of SROS 2 keys. With it, only their holders are heard."),
    Setting("amcl_params", "", "A ROS parameter file whose values replace ours for AMCL."),
)
_OF_NODES = (
    *COMMON,
    *(each for node in ("marcher_node", "supervisor_node", "trip_node") for each in SETTINGS[node]),
)
ARGUMENTS = {each.name: each for each in (*_OF_NODES, *_OWN)}
_TRUTH = {"true": True, "1": True, "false": False, "0": False}


def as_text(value: object) -> str:
    """Write a value as it is given on the command line."""
    return str(value).lower() if isinstance(value, bool) else str(value)


class Arguments:
    """The values of one launch file's arguments, and the scenario that they name."""

    def __init__(
        self, texts: Mapping[str, str], settings: Mapping[str, Setting] = ARGUMENTS
    ) -> None:
        self._values = {name: _read(settings[name], text) for name, text in texts.items()}
        self.has_scenario = bool(self["scenario"])
        """Only a robot can do without, and then takes the base station's."""
        if self.has_scenario:
            self.scenario = self._load_scenario()
        elif "robot" not in texts:
            raise InputError("name a scenario file or a shipped one: scenario:=turtlebot3")
        elif self["policy"]:
            find_stages(offer(self["policy"]))
        if "robot" in texts:
            self._check_robot()
        if "out" in texts:
            out = self["out"] or new_folder(Path(self["scenario"]).stem)
            self._values["out"] = os.path.abspath(out)
            check_folder(self["out"])

    def __getitem__(self, name: str) -> Any:
        """Give an argument's value."""
        return self._values[name]

    def _load_scenario(self) -> Scenario:
        scenario = load_scenario(self["scenario"])
        try:
            scenario = with_policy(scenario, self["policy"] or None)
        except InputError as error:
            raise InputError(f"policy:={self['policy']} is wrong: {error}") from None
        find_stages(scenario.policy)
        if scenario.march.route and scenario.has_starts:
            # SciPy is slow to import, and only a route needs it.
            from line_march.planning.initial_plan import initial_plan

            initial_plan(scenario)
        return scenario

    def _check_robot(self) -> None:
        robot = self["robot"]
        if not self.has_scenario:
            try:
                self._values["robot"] = Name().read(robot)
            except Problem as problem:
                raise InputError(f"say which robot this is with robot:=NAME: {problem}") from None
        elif robot not in self.scenario.names:
            raise InputError(
                "say which robot this is with robot:=NAME, one of "
                f"{', '.join(self.scenario.names[:20])}; it is {robot!r} now"
            )
        elif "localization" in self._values:
            check_localization(
                self.scenario, self.scenario.names.index(robot), self["localization"]
            )


def _read(setting: Setting, text: str) -> Any:
    value: object = text
    if isinstance(setting.default, bool):
        value = _TRUTH.get(text.lower(), text)
    elif isinstance(setting.default, float):
        with contextlib.suppress(ValueError):
            value = float(text)
    elif setting.name in ("scenario", "policy", "out", "world", "amcl_params", "keystore"):
        # Not every shell expands the ~ in name:=~/file.
        value = os.path.expanduser(text)
    try:
        return setting.read(value)
    except InputError:
        raise InputError(f"{setting.name}:={text} is wrong: it takes {setting.allowed}") from None
