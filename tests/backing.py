"""How far robots drive backwards."""

import numpy as np


def most_backing(trajectory):
    """For each robot, the most metres by which it was ever behind the furthest that it had got."""
    step = np.diff(trajectory.x + 1j * trajectory.y, axis=0)
    driven = np.cumsum((step * np.exp(-1j * trajectory.heading[:-1])).real, axis=0)
    return (np.maximum(0, np.maximum.accumulate(driven)) - driven).max(axis=0)
