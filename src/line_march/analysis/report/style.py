"""The colours that the page, the figures and the GIF share."""

from __future__ import annotations

INK = "#1c2733"
MUTED = "#5d6b7a"
GRID = "#e6eaef"
BLUE = "#2a72d4"
NAVY = "#12336b"
GREEN = "#1a8754"
PALE_GREEN = "#e4f4ea"
AMBER = "#e69500"
PURPLE = "#8a56c9"
RED = "#cf2e2e"
TEAL = "#17a8bd"
GREY = "#8f99a4"
TRAIL = "#c3d7f2"
OBSTACLE = "#8a6a4a"
PALE_OBSTACLE = "#eadfd2"
PERSON = "#d9409a"
BROWN = "#8c564b"
KEEPOUT, SPEED_ZONE = "#f2b8b8", "#fcf0bb"
WALL = "#3d4855"
UNKNOWN_FLOOR = "#dde2e8"
GRID_OVER_FLOOR = 0.1
"""The opacity of a grid in the walls' colour: a pale one would look like gaps in them."""
ROUTE = "#4fb286"

# No red: that is kept for limits and faults.
CURVES = (
    *(BLUE, AMBER, GREEN, PURPLE, TEAL, BROWN),
    *("#e377c2", "#6b7785", "#a3a521", NAVY, "#7fb5f0", "#6fcf97"),
)


def curve_colour(index: int) -> str:
    """Pick the colour of a robot's or a run's curve."""
    return CURVES[index % len(CURVES)]
