"""The scenario's obstacles as rows of x, y, velocity in x and y, and radius."""

from __future__ import annotations

import math

import numpy as np

from line_march.geometry.planar import Floats
from line_march.scenario import Scenario


def starting_obstacles(scenario: Scenario) -> Floats:
    """Give the rows at time zero."""
    rows = [(*each.position, *each.velocity, each.radius) for each in scenario.obstacles]
    return np.array(rows, dtype=np.float64).reshape(-1, 5)


def moved(obstacles: Floats, seconds: float) -> Floats:
    """Move the rows on. NaN is the time before the scenario, when all stand still."""
    if not len(obstacles):
        return obstacles
    result = obstacles.copy()
    if math.isnan(seconds):
        result[:, 2:4] = 0.0
    else:
        result[:, :2] += seconds * obstacles[:, 2:4]
    return result
