"""Policies that users bring: the class to derive from, what it sees, and how it is run."""

from __future__ import annotations

import math
import traceback
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Callable

import numpy as np

from line_march.control.driving import drive_filtered, drive_safely
from line_march.control.params import ControlParams
from line_march.control.policies.safe import STAGES as SAFE
from line_march.control.policies.stages import PolicyStages
from line_march.control.state import (
    NOBODY,
    Body,
    ControllerState,
    Lineup,
    Link,
    MotionMode,
    Status,
    View,
)
from line_march.errors import PolicyError
from line_march.geometry.route import Route
from line_march.geometry.walls import walls_of
from line_march.scenario import Scenario
from line_march.vectors import shorten

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True, eq=False)
class FleetState:
    """What a policy of your own sees each period: the sensed state, a row per robot."""

    time: float
    position: NDArray[np.float64]
    heading: NDArray[np.float64]
    working: NDArray[np.bool_]
    velocity: NDArray[np.float64] = field(default_factory=lambda: np.empty((0, 2)))
    obstacles: NDArray[np.float64] = field(default_factory=lambda: np.empty((0, 5)))
    """Rows of x, y, velocity in x and y, and radius."""
    route: Route = field(default_factory=lambda: Route.straight((1.0, 0.0)))
    speed: float = 0.0
    """The marching speed that is ordered now."""
    tracks: NDArray[np.float64] = field(default_factory=lambda: np.empty((0, 6)))
    """What the lidars see moving: rows of id, x, y, velocity in x and y, and radius."""


class Policy:
    """Derive from this, and write `velocities`. One instance serves a whole run."""

    steering = True
    """Whether each robot bends your velocity round its mates and the obstacles."""
    safety_filter = True
    """Whether the safety filter stands behind it. Without the filter there is no steering."""

    def __init__(self, scenario: Scenario) -> None:
        """Start a run of that scenario."""
        self.scenario = scenario

    def velocities(self, state: FleetState) -> ArrayLike:
        """Give each robot's wanted velocity in the world frame, as N rows of x and y."""
        raise NotImplementedError(f"{type(self).__name__} has no method velocities(state)")


Velocities = Callable[[FleetState], "ArrayLike"]


def stages_of(policy: type[Policy]) -> PolicyStages:
    """Give the parts that run round a user's policy."""
    drive = drive_safely if policy.steering else _drive_unsteered
    return SAFE._replace(drive=drive if policy.safety_filter else _drive_unfiltered)


def _drive_unsteered(params: ControlParams, view: View, link: Link, state: ControllerState) -> None:
    state.status = Status.FREE.value
    drive_filtered(params, view, link, state, shorten(link.vx, link.vy, params.cruise))


def _drive_unfiltered(
    params: ControlParams, view: View, link: Link, state: ControllerState
) -> None:
    """Keep to the drive's limits, and see nothing."""
    _drive_unsteered(params, view._replace(neighbours=0, walls=walls_of(None)), link, state)


def start(policy: type[Policy], scenario: Scenario) -> Velocities:
    """Make a policy's instance. All that it raises, then or later, becomes a `PolicyError`."""
    try:
        instance = policy(scenario)
    except (Exception, SystemExit) as error:
        raise PolicyError(
            f"the policy {policy.__name__} did not start: {explain(error)}"
        ) from error

    def velocities(state: FleetState) -> ArrayLike:
        try:
            return instance.velocities(state)
        except (Exception, SystemExit) as error:
            raise PolicyError(
                f"at {state.time:g} s the policy {policy.__name__} raised {explain(error)}"
            ) from error

    return velocities


def explain(error: BaseException) -> str:
    """Name an error of a user's code on one line, with the place that it was called into."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    frames = [frame for frame in frames if not frame.filename.startswith("<")]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    where = f" ({own[-1].filename}, line {own[-1].lineno})" if own else ""
    return " ".join(f"{type(error).__name__}: {error}{where}".split())


def fleet_state(time: float, bodies: list[Body], lineup: Lineup, route: Route) -> FleetState:
    """Copy what is sensed into arrays of the policy's own."""
    robots, obstacles = bodies[: len(lineup.links)], bodies[len(lineup.links) :]
    return FleetState(
        time=time,
        position=np.array([(body.x, body.y) for body in robots]),
        heading=np.array([math.atan2(body.sin, body.cos) for body in robots]),
        working=np.array([body.working for body in robots]),
        velocity=np.array([(body.vx, body.vy) for body in robots]),
        obstacles=np.array([(o.x, o.y, o.vx, o.vy, o.radius) for o in obstacles]).reshape(-1, 5),
        route=replace(route, segments=route.segments.copy()),
        speed=lineup.links[0].speed,
    )


def overrule(velocities: Velocities, state: FleetState, lineup: Lineup) -> None:
    """Put a policy's answer in place of the fleet's decision, or raise a `PolicyError`."""
    count, working = len(lineup.links), state.working.tolist()
    answer = velocities(state)
    try:
        rows = np.asarray(answer, dtype=float)
    except (TypeError, ValueError):
        rows = np.empty(0)
    if rows.shape != (count, 2) or not np.isfinite(rows).all():
        raise PolicyError(
            f"at {state.time:g} s the policy must give {count} rows of two finite numbers, "
            f"but gave {' '.join(repr(answer).split()):.200}"
        )
    for link, (vx, vy), works in zip(lineup.links, rows.tolist(), working):
        link.leader, link.vx, link.vy, link.is_far = NOBODY, vx, vy, False
        link.mode = MotionMode.MARCH.value if works else MotionMode.STAND.value
