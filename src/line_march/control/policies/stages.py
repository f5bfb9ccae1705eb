"""The parts that every policy is made of."""

from __future__ import annotations

from typing import Callable, NamedTuple

from line_march.control.params import ControlParams
from line_march.control.state import Body, ControllerState, Lineup, Link, Mission, View

Decide = Callable[[ControlParams, Mission, float, list[Body], Lineup], None]


class PolicyStages(NamedTuple):
    """One period of control: the fleet decides, then each robot that may move drives."""

    decide: Decide
    """Chain the robots at a time of the scenario, and give each its marching term."""
    drive: Callable[[ControlParams, View, Link, ControllerState], None]
    """Turn one robot's marching term into its command."""
    reach: Callable[[ControlParams, list[Body]], tuple[float, float]]
    """Give the distances beyond which working robots, and all other bodies, change no command."""
