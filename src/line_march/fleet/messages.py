"""What the nodes tell each other. The message definitions describe each field."""

from __future__ import annotations

import math
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from line_march.geometry.planar import Floats, Triple

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from line_march.control import FormationCommand


_STEPS_IN_TURN = 2**20
"""`Orders` has no field for the steered angle, so it travels in a revision's lowest 20 bits."""


class Condition(IntEnum):
    """Why a robot does not work, if it does not."""

    READY = 0
    FAILED = 1
    SILENT = 2
    CUT_OFF = 3
    NO_ODOMETRY = 4
    BAD_ODOMETRY = 5
    NO_POSE = 6
    NO_BASE = 7
    NO_SCAN = 8
    STUCK = 9
    NO_GUARD = 10


EXPLANATIONS = {
    Condition.READY: "ready",
    Condition.FAILED: "failed by the timetable or by hand",
    Condition.SILENT: "its marcher_node is not heard",
    Condition.CUT_OFF: "cut off from the base station or from most of the fleet",
    Condition.NO_ODOMETRY: "no odometry",
    Condition.BAD_ODOMETRY: "its odometry is not finite",
    Condition.NO_POSE: "its pose in the world is not known",
    Condition.NO_BASE: "no base subscribes to cmd_vel with a matching type",
    Condition.NO_SCAN: "no laser scan",
    Condition.STUCK: "told to move, and did not",
    Condition.NO_GUARD: "its guard process is not up",
}


class Mode(IntEnum):
    """What the operator wants."""

    WAIT = 0
    MARCH = 1
    STOP = 2


class Orders(NamedTuple):
    """The operator's last word. A velocity replaces the scenario's."""

    revision: int = 0
    mode: Mode = Mode.WAIT
    begin: bool = False
    velocity: tuple[float, float] | None = None

    @property
    def turn(self) -> float:
        """The angle by which steering has turned "forward" from the scenario's march."""
        steps = self.revision % _STEPS_IN_TURN if self.velocity is not None else 0
        return math.tau * steps / _STEPS_IN_TURN

    def revised(self, nanoseconds: int, turn: float) -> Orders:
        """Give these orders a higher revision.

        Counting from the date outranks the orders of an earlier supervisor, even unheard.
        """
        count = max(self.revision // _STEPS_IN_TURN + 1, nanoseconds // _STEPS_IN_TURN)
        steps = round(turn / math.tau * _STEPS_IN_TURN) % _STEPS_IN_TURN
        return self._replace(revision=count * _STEPS_IN_TURN + steps)

    def after(self, earlier: Orders) -> Orders:
        """Keep the steering of earlier orders, of which a new supervisor may not have heard."""
        if self.velocity is not None or earlier.velocity is None:
            return self
        revision = self.revision + (earlier.revision - self.revision) % _STEPS_IN_TURN
        return self._replace(revision=revision, velocity=earlier.velocity)


class Report(NamedTuple):
    """One robot's state."""

    sequence: int
    condition: Condition
    status: int
    pose: Triple
    velocity: Triple
    origin: Triple
    age: float


class Chain(NamedTuple):
    """Every robot's last report, a row each, and the decision taken on them."""

    cycle: int
    time: float
    cycle_time: float
    orders: Orders
    sequence: NDArray[np.uint32]
    condition: NDArray[np.uint8]
    status: NDArray[np.uint8]
    pose: Floats
    velocity: Floats
    origin: Floats
    age: Floats
    silence: Floats
    formation: FormationCommand | None

    @property
    def begun(self) -> bool:
        """Whether the scenario's clock runs."""
        return not math.isnan(self.time)
