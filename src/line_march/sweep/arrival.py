"""Judge a trip on which failed robots may have shut the way for some of the others."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from line_march.analysis.measures.results import Run
from line_march.analysis.measures.trajectory import Trajectory
from line_march.geometry.distance_field import DistanceField, Points

_OPEN_RADII = 2.0
"""A robot has a way if one keeps this many safety radii from everything: a gap of 0.52 m."""


def count_late(run: Run, ending: Trajectory) -> tuple[int, int]:
    """Count the working robots that end away from the line at the goal: with a way, and without.

    Who has a way is found by flooding the floor from the goal, and owes nothing to the planner.
    `ending` holds the run's last two steps.
    """
    scenario, path = run.scenario, ending
    goal = np.array(run.trajectory.legs[-1].goal or (scenario.march.route or ())[-1])
    positions, working = np.column_stack([path.x[-1], path.y[-1]]), path.working[-1]
    radii = np.array([robot.safety_radius for robot in scenario.robots])
    failed = np.column_stack([positions, radii])[~working]
    field = DistanceField(scenario, [*positions, goal], [tuple(disc) for disc in failed])
    regions, _ = ndimage.label(field.walls.distance >= _OPEN_RADII * radii.max())

    def regions_at(point: Points, reach: float) -> set[int]:
        column, row = np.round(field.to_grid(point)).astype(int)
        cells = int(reach / field.walls.pitch)
        patch = regions[
            max(0, row - cells) : row + cells + 1, max(0, column - cells) : column + cells + 1
        ]
        return set(patch.ravel().tolist()) - {0}

    late = set(np.flatnonzero(working).tolist()) - _parked(run, ending, goal)
    has_way = [bool(regions_at(goal, 0.0) & regions_at(positions[r], radii[r])) for r in late]
    return sum(has_way), len(late) - sum(has_way)


def _parked(run: Run, path: Trajectory, goal: Points) -> set[int]:
    """Give the robots that stand in an unbroken line from the goal back along the route."""
    march = run.scenario.march
    route, tolerance = run.trajectory.legs[-1].route, run.scenario.position_tolerance
    positions = np.column_stack([path.x[-1], path.y[-1]])
    moved = np.hypot(path.x[-1] - path.x[-2], path.y[-1] - path.y[-2])
    rests = path.working[-1] & (moved <= run.scenario.velocity_tolerance * run.scenario.period)
    parked: set[int] = set()
    while np.linalg.norm(route.point_at(route.end) - goal) <= tolerance:
        place = route.point_at(route.end - len(parked) * march.spacing)
        there = np.flatnonzero(rests & (np.linalg.norm(positions - place, axis=1) <= tolerance))
        if len(there) == 0 or int(there[0]) in parked:
            break
        parked.add(int(there[0]))
    return parked
