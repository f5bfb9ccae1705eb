"""What a run leaves behind: its trajectory, its measures over time and their summary."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from line_march.analysis.measures.trajectory import Trajectory
from line_march.fleet.stalls import Stall
from line_march.scenario import Scenario

if TYPE_CHECKING:
    from numpy.typing import NDArray

SUMMARY_VERSION = 1
_NOWHERE = 0.1
_AT_REST = 0.01
"""Metres a second up to which nobody moves towards anybody."""

EventKind = Literal["start", "failure", "recovery", "disturbance"]


def lesser_margin(*margins: float | None) -> float | None:
    """Give the least of the margins that exist."""
    return min((margin for margin in margins if margin is not None), default=None)


@dataclass(frozen=True)
class RobotSummary:
    """How much is known of one robot, and how far it drove."""

    samples: int
    path_length: float
    mean_pose_error: float | None = None
    """Metres between where it was and where it believed that it was, if both are known."""
    max_pose_error: float | None = None


@dataclass(frozen=True)
class Event:
    """Something that the line had to form after. A disturbance is any other loss of the line."""

    time: float
    kind: EventKind
    robot: str | None
    time_to_line: float | None
    """Seconds until the fleet was in line again; None if it never was."""


@dataclass(frozen=True)
class Remark:
    """Something that a robot or the base station said."""

    time: float
    who: str
    text: str


@dataclass(frozen=True)
class Trip:
    """The way to one goal that the fleet was given during the run."""

    start: float
    goal: tuple[float, float]
    arrival: float | None
    """When the line first stood there in formation; None if it never did."""
    length: float


@dataclass(frozen=True)
class Contact:
    """A robot and a person touched. Each speed is the greatest towards the other meanwhile."""

    time: float
    robot: str
    person: str
    robot_speed: float
    person_speed: float

    @property
    def by_robot(self) -> bool:
        """Tell whether the robot moved towards the person, whatever the person did."""
        return self.robot_speed > _AT_REST


@dataclass(frozen=True)
class PeopleSummary:
    """How the robots treated the scenario's people."""

    min_room: float | None
    """From a robot's safety radius to a person's body; None if nobody was seen."""
    min_room_time: float | None
    contacts: tuple[Contact, ...]
    time_lost: float
    """The seconds of marching that the robot lost which gave way most."""

    @property
    def caused(self) -> tuple[Contact, ...]:
        """Give the contacts that a robot caused."""
        return tuple(each for each in self.contacts if each.by_robot)


@dataclass(frozen=True)
class Summary:
    """The measures of a whole run. A margin is None where there is no pair to measure."""

    in_line: tuple[tuple[float, float], ...]
    ends_in_line: bool
    final_order: tuple[str, ...]
    min_robot_margin: float | None
    min_obstacle_margin: float | None
    robots: dict[str, RobotSummary]
    duration: float
    events: tuple[Event, ...]
    unsafe_steps: int
    """The robot-steps at which the safety filter found no safe command."""
    min_wall_margin: float | None = None
    arrived: bool | None = None
    """Whether the run ended with the line in formation at the goal; None without a goal."""
    time_to_goal: float | None = None
    """From when it stood there."""
    route_length: float | None = None
    """How far the head came along the route, and what was left of it at the end."""
    max_track_error: float | None = None
    """The farthest that a follower which had joined the route strayed from the head's track."""
    position_tolerance: float | None = None
    """With `velocity_tolerance`, the limits by which "in line" was judged."""
    velocity_tolerance: float | None = None
    broken_checks: tuple[str, ...] = ()
    """Where a robot of an onboard run stopped too late, or stood without giving a reason."""
    stalls: tuple[Stall, ...] = ()
    """Who stood for some seconds though it ought to have marched, and why."""
    people: PeopleSummary | None = None
    trips: tuple[Trip, ...] = ()

    @property
    def never_moved(self) -> bool:
        """Tell whether robots stalled, and none got anywhere."""
        stood = all(robot.path_length < _NOWHERE for robot in self.robots.values())
        return stood and bool(self.stalls)

    @property
    def time_to_line(self) -> float | None:
        """Give the time at which the fleet was first in line."""
        return self.in_line[0][0] if self.in_line else None

    @property
    def min_margin(self) -> float | None:
        """Give the least of the margins."""
        return lesser_margin(self.min_robot_margin, self.min_obstacle_margin, self.min_wall_margin)

    @property
    def is_safe(self) -> bool:
        """Tell whether no margin was ever negative, and no robot drove into a person."""
        return (self.min_margin or 0.0) >= 0.0 and not (self.people and self.people.caused)

    def to_dict(self) -> dict[str, Any]:
        """Give the contents of summary.json."""
        data = {"version": SUMMARY_VERSION, **asdict(self), "time_to_line": self.time_to_line}
        data["in_line"] = [list(span) for span in self.in_line]
        data["final_order"] = list(self.final_order)
        data["stalls"] = list(data["stalls"])
        data["trips"] = [{**asdict(trip), "goal": list(trip.goal)} for trip in self.trips]
        data["broken_checks"] = list(self.broken_checks)
        data["robots"] = {
            name: {key: value for key, value in robot.items() if value is not None}
            for name, robot in data["robots"].items()
        }
        data["events"] = [asdict(event) for event in self.events]
        if self.people:
            contacts = [
                {**asdict(each), "by_robot": each.by_robot} for each in self.people.contacts
            ]
            data["people"]["contacts"] = contacts
        return data


@dataclass(frozen=True, eq=False)
class Series:
    """For each kept frame, the worst value since the one before. NaN where there is none."""

    gap_error: NDArray[np.float64]
    """The greatest difference between a gap along the march and the spacing."""
    spread: NDArray[np.float64]
    """The width of the fleet across the march."""
    velocity_error: NDArray[np.float64]
    """The greatest distance of a robot's mean velocity from the velocity that was due."""
    robot_margin: NDArray[np.float64]
    obstacle_margin: NDArray[np.float64]
    wall_margin: NDArray[np.float64]
    """Exact where it is least, and elsewhere to within a cell of the map."""


@dataclass(frozen=True, eq=False)
class Run:
    """A measured run. Even thinned, the trajectory has the first, last and worst-margin frames."""

    scenario: Scenario
    trajectory: Trajectory
    series: Series
    summary: Summary
    notes: tuple[str, ...] = ()
    """Warnings for the reader."""
    estimated: tuple[str, ...] = ()
    """The scenario keys that were guessed from the data."""
    remarks: tuple[Remark, ...] = ()
    """What was said, by rising time."""
