"""What the action `March` takes and gives. Its definition describes each field."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple, Protocol

from line_march.geometry.planar import Triple

PATIENCE = 60.0


class Waypoint(NamedTuple):
    """A point, or else the name of one of the scenario's places."""

    x: float = 0.0
    y: float = 0.0
    wait: float = 0.0
    place: str = ""


class TripGoal(NamedTuple):
    """Where the line is to go."""

    waypoints: tuple[Waypoint, ...]
    is_path: bool = False
    heading: float | None = None
    patience: float | None = None
    frame: str = ""
    heading_is_optional: bool = False
    """Whether to park in any direction where there is no room for the heading."""


class TripFeedback(NamedTuple):
    """How a trip is going."""

    pose: Triple
    speed: float
    distance_left: float
    time_left: float
    in_line: bool
    waypoint: int


class TripEnd(IntEnum):
    """How a trip ended."""

    LOST = 0
    ARRIVED = 1
    CANCELED = 2
    REPLACED = 3
    REFUSED = 4
    BLOCKED = 5


class TripResult(NamedTuple):
    """How a trip ended, and for whom."""

    outcome: TripEnd
    message: str
    arrived: tuple[str, ...] = ()
    left_behind: tuple[tuple[str, str], ...] = ()
    """Each robot's name, and why it is not at the goal."""

    def __bool__(self) -> bool:
        """Tell whether the line has arrived."""
        return self.outcome is TripEnd.ARRIVED

    def describe(self) -> str:
        """Say it in one line."""
        behind = [(name, why) for name, why in self.left_behind if why != self.message]
        return "; ".join([self.message, *(f"{name} is left behind: {why}" for name, why in behind)])


class TripListener(Protocol):
    """Whoever asked for a trip."""

    def on_feedback(self, feedback: TripFeedback) -> None:
        """Take the news."""

    def on_result(self, result: TripResult) -> None:
        """Take the one result."""
