"""Fit RViz's configuration to a scenario."""

from __future__ import annotations

from typing import Any

import numpy as np
import yaml
from line_march_ros.runtime import topics

from line_march.geometry.planar import Floats, placed
from line_march.scenario import Scenario

_VIEW_PIXELS = 1000, 690
"""What the panels leave of the window."""
_BORDER, _OPEN_BORDER = 0.3, 2.0
_LONGEST_MARCH = 20.0


def fitted(configuration: str, scenario: Scenario) -> str:
    """Show the whole floor, and leave out the maps that RViz would warn of as missing."""
    data = yaml.safe_load(configuration)
    manager: dict[str, Any] = data["Visualization Manager"]
    grids = {
        topics.MAP: scenario.map,
        topics.KEEPOUT: scenario.keepout,
        topics.SPEED_MASK: scenario.speed_mask,
    }
    missing = [topic for topic, grid in grids.items() if grid is None]
    manager["Displays"] = [
        each for each in manager["Displays"] if each.get("Topic", {}).get("Value") not in missing
    ]
    points, border = _landmarks(scenario), _OPEN_BORDER if scenario.map is None else _BORDER
    x, y = (0.5 * (points.min(axis=0) + points.max(axis=0))).tolist()
    scale = float((_VIEW_PIXELS / (np.ptp(points, axis=0) + 2.0 * border)).min())
    manager["Views"]["Current"].update(X=x, Y=y, Scale=scale)
    return yaml.safe_dump(data, sort_keys=False)


def _landmarks(scenario: Scenario) -> Floats:
    if floor := scenario.map:
        corners = np.array([(0, 0), (1, 0), (0, 1), (1, 1)]) * (floor.width, floor.height)
        return placed(corners * floor.resolution, floor.origin)
    march = scenario.march
    starts = np.array(scenario.starts)[:, :2]
    if not march.is_straight:
        return np.vstack([starts, *(march.route or ())])
    metres = min(march.distance or march.speed * scenario.duration, _LONGEST_MARCH)
    return np.vstack([starts, starts + metres * np.array(march.direction)])
