"""What the nodes tell each other. The message definitions describe each field."""

from __future__ import annotations

import math
from collections.abc import Sequence
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from line_march.fleet.statuses import STANDBY
from line_march.geometry.planar import Floats, Triple

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from line_march.control import FormationCommand
    from line_march.planning.fleet_plan import FleetPlan
    from line_march.scenario import Scenario


_CHAIN_TIMEOUT = 1.0
REVISION_STEP = 2**20
"""From one revision of the orders to the next, at least: about a millisecond."""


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
    MIXED = 11
    TWIN = 12

    @classmethod
    def _missing_(cls, value: object) -> Condition:
        """One from a later version is taken as a failure."""
        return cls.FAILED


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
    Condition.MIXED: "a simulation and a real robot have met in this ROS domain; launch the "
    "simulation or rehearsal with a ROS_DOMAIN_ID of its own, and the base station anew",
    Condition.TWIN: "two marchers have this robot's name, as when a rehearsal's runs beside the "
    "robot's own; end one of them",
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
    turn: float = 0.0
    """The angle by which steering has turned "forward" from the scenario's march."""

    def revised(self, date: int) -> Orders:
        """Give these orders a higher revision, at a date in nanoseconds.

        Counting from the date outranks the orders of an earlier supervisor, even unheard.
        """
        return self._replace(revision=max(self.revision + REVISION_STEP, date))

    def after(self, earlier: Orders) -> Orders:
        """Keep the steering of earlier orders, of which a new supervisor may not have heard."""
        if self.velocity is not None or earlier.velocity is None:
            return self
        return self._replace(velocity=earlier.velocity, turn=earlier.turn)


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

    def positions(self, starts: Sequence[Sequence[float]]) -> Floats:
        """Give each robot's x and y: where it starts, if it has yet to say."""
        return np.where(np.isfinite(self.pose[:, :2]), self.pose[:, :2], np.array(starts)[:, :2])


class LastChain:
    """The newest chain that an observer has heard."""

    def __init__(self, scenario: Scenario) -> None:
        """Begin with none."""
        self._timeout = max(_CHAIN_TIMEOUT, 4 * scenario.period)
        self._chain: Chain | None = None
        self._heard_at = -math.inf

    def hear(self, now: float, chain: Chain) -> None:
        """Take one."""
        self._chain, self._heard_at = chain, now

    def fresh(self, now: float) -> Chain | None:
        """Give it, unless the fleet is no longer heard."""
        return self._chain if now - self._heard_at <= self._timeout else None


class RobotStatus(NamedTuple):
    """What a robot says of itself, for the operator."""

    condition: Condition | None
    """None while it stands by, in no run."""
    text: str
    values: dict[str, str]
    is_warning: bool = False

    @property
    def stated(self) -> dict[str, str]:
        """Its values, with the condition among them."""
        condition = STANDBY if self.condition is None else self.condition.name.lower()
        return {"condition": condition, **self.values}


class Outbox(Protocol):
    """Where the coordinator's and the robots' messages go: to DDS, or to a simulated network."""

    def send_chain(self, now: float, chain: Chain, robots: Sequence[int], observed: bool) -> None:
        """Give these robots their slots. If `observed`, the base station gets a copy."""

    def send_report(self, now: float, report: Report, cycle: int) -> None:
        """Answer the coordinator."""

    def hand_over(self, now: float, chain: Chain) -> None:
        """Offer the run to a coordinator that may have been restarted."""

    def send_plan(self, now: float, plan: FleetPlan) -> None:
        """Make a plan known, also to those who listen later."""

    def log(self, level: int, text: str) -> None:
        """Tell the user, at a level of the `logging` module."""
