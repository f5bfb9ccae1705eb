"""The scenario file: one description for the simulator, Gazebo, hardware and analysis."""

from line_march.scenario.drives import Limits
from line_march.scenario.files import dump_scenario, load_scenario, parse_scenario, shipped_names
from line_march.scenario.keys import (
    POLICIES,
    Failure,
    Gains,
    March,
    MissionKind,
    Obstacle,
    Robot,
    Scenario,
    Sensing,
    Tolerances,
)
from line_march.scenario.resolve import scenario_from_dict, scenario_to_dict, with_key, with_keys
from line_march.scenario.warnings import scenario_warnings

__all__ = [
    "POLICIES",
    "Failure",
    "Gains",
    "Limits",
    "March",
    "MissionKind",
    "Obstacle",
    "Robot",
    "Scenario",
    "Sensing",
    "Tolerances",
    "dump_scenario",
    "load_scenario",
    "parse_scenario",
    "scenario_from_dict",
    "scenario_to_dict",
    "scenario_warnings",
    "shipped_names",
    "with_key",
    "with_keys",
]
