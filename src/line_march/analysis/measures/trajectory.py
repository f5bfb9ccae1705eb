"""The motion of a fleet, whether it comes from the simulator, the nodes or a bag."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from line_march.geometry.route import Leg

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Frames at rising times. Each array has a row per frame and a column per robot or obstacle.

    Positions are axle centres in the world frame, and NaN where nothing is known.
    """

    names: tuple[str, ...]
    time: NDArray[np.float64]
    """Seconds since the start of the scenario."""
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    heading: NDArray[np.float64]
    working: NDArray[np.bool_]
    leader: NDArray[np.int32]
    """The column of the robot that each one follows, or -1."""
    status: NDArray[np.int8]
    """What shaped each command: a `line_march.control.Status`, 0 where unknown."""
    obstacle_x: NDArray[np.float64]
    """Columns are in the order of the scenario's obstacles."""
    obstacle_y: NDArray[np.float64]
    legs: tuple[Leg, ...] = ()
    """What was ordered, by rising time. Until the first, the scenario's own march holds."""
    people: NDArray[np.float64] = field(default_factory=lambda: np.empty((0, 0, 2)))
    """Their x and y by frame and person, in the scenario's order; NaN while one is absent."""

    def __post_init__(self) -> None:
        """Without people, each frame has an empty row of them."""
        if not self.people.size:
            object.__setattr__(self, "people", np.empty((len(self.time), 0, 2)))

    def __len__(self) -> int:
        """Count the frames."""
        return len(self.time)

    def frames(self, rows: slice | NDArray[Any]) -> Trajectory:
        """Select some frames."""
        return replace(self, **{name: getattr(self, name)[rows] for name in _ARRAYS})

    @staticmethod
    def join(parts: Sequence[Trajectory]) -> Trajectory:
        """Put consecutive parts of one run together."""
        arrays: dict[str, Any] = {
            name: np.concatenate([getattr(part, name) for part in parts]) for name in _ARRAYS
        }
        legs = {leg.time: leg for part in parts for leg in part.legs}
        return replace(parts[0], legs=tuple(legs[time] for time in sorted(legs)), **arrays)


_ARRAYS = tuple(each.name for each in fields(Trajectory) if each.name not in ("names", "legs"))
