"""A map as an upright picture, for Matplotlib and for the page alike."""

from __future__ import annotations

import base64
from functools import lru_cache
from io import BytesIO
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageColor

from line_march.analysis.report import style
from line_march.scenario import Scenario
from line_march.scenario.maps import FloorMap

# Pillow 9.0, which Humble has, keeps its constants in the module itself.
_AFFINE = getattr(Image, "Transform", Image).AFFINE
_MOST_PIXELS = 3000
"""Along a side of a map that has to be turned."""


class FloorPlan(NamedTuple):
    """A picture, and the part of the world that it covers."""

    image: Image.Image
    left: float
    right: float
    bottom: float
    top: float

    def data_address(self) -> str:
        """Give the picture as a PNG within a URL."""
        file = BytesIO()
        self.image.save(file, "PNG")
        return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()


@lru_cache(maxsize=2)
def floor_plan(subject: Scenario | FloorMap) -> FloorPlan:
    """Draw free cells white, occupied ones dark, zones in colour, and all else grey."""
    floor_map = subject.map if isinstance(subject, Scenario) else subject
    assert floor_map
    width, height = floor_map.width, floor_map.height
    x, y = floor_map.to_world(np.array([0.0, width, 0, width]), np.array([0.0, 0, height, height]))
    left, right, bottom, top = (float(edge) for edge in (x.min(), x.max(), y.min(), y.max()))
    # Plotly cannot turn an image. Finer pixels keep the walls of a turned one in their places.
    longest = max(right - left, top - bottom)
    pixel = floor_map.resolution
    if floor_map.origin[2]:
        pixel = min(pixel, max(pixel / 4, longest / _MOST_PIXELS))
    size = round((right - left) / pixel), round((top - bottom) / pixel)
    corner = np.array(floor_map.to_cells(left, top))
    across = (floor_map.to_cells(right, top) - corner) / size[0]
    down = (floor_map.to_cells(left, bottom) - corner) / size[1]
    to_cells = np.column_stack([across, down, corner]).ravel().tolist()

    shades = np.sign(floor_map.occupancy) + 1
    if isinstance(subject, Scenario) and subject.floor:
        if subject.speed_mask:
            shades[floor_map.free & (subject.speed_mask.on(floor_map) > 0)] = 3
        shades[floor_map.free & ~subject.floor.free] = 4
    image = Image.fromarray(shades.astype(np.uint8)).transform(size, _AFFINE, to_cells)
    colours = (style.UNKNOWN_FLOOR, "white", style.WALL, style.SPEED_ZONE, style.KEEPOUT)
    image.putpalette([part for colour in colours for part in ImageColor.getrgb(colour)])
    return FloorPlan(image, left, right, bottom, top)


def zone_legend(scenario: Scenario) -> list[tuple[str, str]]:
    """Give the names and colours of a scenario's zones."""
    zones = ("Keep-out zone", style.KEEPOUT), ("Speed zone", style.SPEED_ZONE)
    return [zone for zone, mask in zip(zones, (scenario.keepout, scenario.speed_mask)) if mask]
