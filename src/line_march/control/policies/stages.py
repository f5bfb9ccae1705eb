"""The parts that every policy is made of."""

from __future__ import annotations

from typing import Callable, NamedTuple

from line_march.control.params import Law
from line_march.control.state import Body, Driver, Lineup, Link, Mission, View


class Method(NamedTuple):
    """One period of control: the fleet decides, then each robot that may move drives."""

    decide: Callable[[Law, Mission, float, list[Body], Lineup], None]
    """Chain the robots at a time of the scenario, and give each its marching term."""
    drive: Callable[[Law, View, Link, Driver], None]
    """Turn one robot's marching term into its command."""
    reach: Callable[[Law, list[Body]], tuple[float, float]]
    """Give the distances beyond which working robots, and all other bodies, change no command."""
