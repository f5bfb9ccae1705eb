"""What the name of a topic or frame says about whose it is."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

UNNAMED = "robot"
"""The name of a robot that has no namespace."""

# These say how a pose was found, and not whose it is.
_METHOD_WORDS = (
    "amcl base camera combined cont diff drive ekf encoder encoders estimate filtered footprint "
    "fused gazebo global gps ground groundtruth gt icp imu laser lidar link local model odom "
    "odometry p3d pose raw rf2o slam state t265 truth ukf vio visual vo wheel wheels"
)
_METHODS = frozenset(_METHOD_WORDS.split())
_NUMBERED_METHOD = re.compile(r"(?:odom|odometry|pose|link|footprint)(\d+)").fullmatch


class Identity(NamedTuple):
    """The parts of a name that could tell one robot from another."""

    namespace: tuple[str, ...]
    own: str = ""
    """What is left of the last part: `tb1` of `/tb1_odom`."""

    @property
    def parts(self) -> tuple[str, ...]:
        """Give all parts, each once."""
        return tuple(dict.fromkeys(filter(None, (*self.namespace, self.own))))

    @property
    def name(self) -> str:
        """Give the robot's full name."""
        name = "_".join(self.parts) or UNNAMED
        return UNNAMED + name if name.isdigit() else name

    @property
    def short_name(self) -> str:
        """Give the name that will do where the namespace has only one robot."""
        return Identity(self.namespace).name if self.namespace else self.name

    @property
    def numbered(self) -> str:
        """Give the first part such as `tb1`, if any. Robots that differ in it are not the same."""
        return next((part for part in self.parts if part[-1].isdigit()), "")


def identity_of(path: str, known: Collection[str] = ()) -> Identity:
    """Read a topic or a frame. A part that names one of the `known` robots settles it."""
    *parts, last = [part for part in path.split("/") if part] or [""]
    namespace = tuple(part for part in parts if _without_methods(part))
    own = _without_methods(last)
    found = Identity(namespace, own)
    guesses = (found.name, found.short_name, last, *reversed(parts), own, "_".join(parts))
    return next((Identity((guess,)) for guess in guesses if guess in known), found)


def _without_methods(part: str) -> str:
    if part.endswith("_controller"):
        return ""
    words = [word for word in part.split("_") if word.lower() not in _METHODS]
    return "_".join(match[1] if (match := _NUMBERED_METHOD(word)) else word for word in words)
