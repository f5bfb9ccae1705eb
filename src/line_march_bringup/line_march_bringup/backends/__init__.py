"""One module for each Gazebo. None of them imports ROS: they edit a world and name programs."""

from __future__ import annotations

from collections.abc import Collection

from line_march.errors import InputError
from line_march_bringup.backends.backend import Backend
from line_march_bringup.backends.classic import Classic
from line_march_bringup.backends.harmonic import Harmonic

# Gazebo 11 comes first. Where both are installed, as Humble allows, the robots are made for it.
BACKENDS: dict[str, type[Backend]] = {each.name: each for each in (Classic, Harmonic)}
AUTOMATIC = "auto"


def choose_backend(name: str, installed: Collection[str]) -> type[Backend]:
    """Give the backend of this name or, for `auto`, the first whose ROS packages are installed."""
    lacks = []
    for backend in BACKENDS.values() if name == AUTOMATIC else [BACKENDS[name]]:
        missing = [package for package in backend.packages if package not in installed]
        if not missing:
            return backend
        lacks.append(f"{backend.title} needs {', '.join(missing)}")
    raise InputError(f"packages are missing: {'; '.join(lacks)}. See docs/gazebo.md")
