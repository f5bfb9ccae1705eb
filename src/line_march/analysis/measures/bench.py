"""What the measuring kernel reads, and what it keeps from one frame to the next."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from line_march.control.neighbours import Grid, new_grid
from line_march.control.params import ControlParams, fleet_params
from line_march.control.state import NOBODY, Body, new_bodies
from line_march.geometry.route import Segments
from line_march.geometry.walls import Walls
from line_march.geometry.zones import fleet_walls
from line_march.scenario import Scenario

if TYPE_CHECKING:
    from numpy.typing import NDArray

GAP_ERROR, SPREAD, VELOCITY_ERROR, ROBOT_MARGIN, OBSTACLE_MARGIN, WALL_MARGIN = range(6)
MEASURES = 6
ROUNDING = 1e-9
"""Times that differ by less count as equal."""


@dataclass
class Task:
    """The march that frames are measured against, and what has been seen of it so far."""

    window: float
    diameter: float
    halting_rate: float
    halting_acceleration: float
    tolerance: float
    """The gap error and the spread that still count as in line."""
    speed: float = 0.0
    is_driven: bool = False
    """Whether the head is driven by hand, and so sets the pace."""
    end: float = math.inf
    is_straight: bool = True
    has_goal: bool = False
    ends_at_goal: bool = False
    is_new: bool = True
    """Whether no frame has been measured against this route yet."""
    pace: float = 0.0
    """The speed that is due: as ordered, or less in bends and doors and before a halt."""
    least_pace: float = math.inf
    """That speed, for a line that has been slow to set off."""
    foremost: int = NOBODY
    """The head, which stays so while it leaves the route to avoid something."""
    front: float = math.nan
    """Its progress."""
    led: float = 0.0
    """How far the head has come along the routes."""
    arrived_at: float = math.nan
    track_error: float = -1.0
    first: int = NOBODY
    """With `second`, the pair that was closest last."""
    second: int = NOBODY


@dataclass
class Tally:
    """What is known of one robot."""

    samples: int = 0
    path_length: float = 0.0
    x: float = 0.0
    """With `y`, where it was last seen."""
    y: float = 0.0
    is_new: bool = True
    """Whether it has yet to be seen on this route. Until then, `segment` is of the one before."""
    segment: int = 0
    progress: float = math.nan
    offset: float = math.inf
    ahead_x: float = 0.0
    ahead_y: float = 0.0
    due_x: float = 0.0
    """With `due_y`, how far it would have come at the velocity that was due."""
    due_y: float = 0.0
    on_route: float = 0.0
    """How far it has driven along the route since it came onto it."""


class Bench(NamedTuple):
    """What the measuring keeps from frame to frame, and room to work in."""

    params: ControlParams
    task: Task
    bodies: list[Body]
    tallies: list[Tally]
    order: list[int]
    progress: list[float]
    sort_room: list[int]
    near: list[int]
    grid: Grid
    obstacle_radii: NDArray[np.float64]
    walls: Walls
    route: Segments
    speeds: NDArray[np.float64]
    """The line's speed profile: the most that is due while the head is on each segment."""
    track: NDArray[np.float64]
    """For each segment of the route, the offset at which the head passed it."""


class Frames(NamedTuple):
    """New frames, and a ring of recent positions to take mean velocities from."""

    x: NDArray[np.float64]
    y: NDArray[np.float64]
    working: NDArray[np.bool_]
    obstacle_x: NDArray[np.float64]
    obstacle_y: NDArray[np.float64]
    ring: NDArray[np.float64]
    time: NDArray[np.float64]
    """The times of the frames in the ring, then of the new ones."""
    first: int
    """How many frames came before the new ones."""
    wall_margins: NDArray[np.float64]
    """Room for each robot's, by the distance field."""


def new_bench(scenario: Scenario, window: float) -> Bench:
    """Set up for the scenario's robots and obstacles, and velocities over `window` seconds."""
    params, bodies = fleet_params(scenario), new_bodies(scenario)
    count = len(bodies)
    # The paper's method halts with its look-ahead point on the finish, and the others the axle.
    for body in () if scenario.is_published_method else bodies:
        body.look_ahead = 0.0
    diameter = 2.0 * max(body.radius for body in bodies)
    return Bench(
        params=params,
        task=Task(
            window,
            diameter,
            params.alpha if scenario.is_published_method else params.closing_rate,
            math.inf if scenario.is_published_method else params.gentle_acceleration,
            scenario.position_tolerance,
        ),
        bodies=bodies,
        tallies=[Tally() for _ in bodies],
        order=list(range(count)),
        progress=[0.0] * count,
        sort_room=[0] * count,
        near=[0] * count,
        grid=new_grid(count),
        obstacle_radii=np.array([o.radius for o in scenario.obstacles], dtype=float),
        walls=fleet_walls(scenario),
        route=np.empty((0, 6)),
        speeds=np.empty(0),
        track=np.empty(0),
    )
