"""Maps of a floor, and Nav2's files for them. NumPy and Pillow load only when a map is used."""

from line_march.scenario.maps.floor_map import FloorMap
from line_march.scenario.maps.map_file import read_map

__all__ = ["FloorMap", "read_map"]
