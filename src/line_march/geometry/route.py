"""The route of a march. Control and measures ask it for progress, offset and direction."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from line_march.compiled import compilable
from line_march.geometry.planar import Floats
from line_march.scenario import Scenario
from line_march.vectors import Pair

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

Segments = Floats
"""A route as kernels take it: a row for each straight piece, with these columns."""
X, Y, AHEAD_X, AHEAD_Y, START, LENGTH = range(6)

_SAME_POINT = 1e-9
_MEMORY, _MEMORY_REACH = 0.05, 5.0
"""Where a route passes a place twice: what the wrong pass costs at most, and from how far off."""


class RoutePlace(NamedTuple):
    """Where a position lies on a route."""

    progress: float
    """Metres along the route."""
    offset: float
    """Metres to its left."""
    direction: Pair
    """The unit vector of the march there."""
    segment: int


@compilable
def locate(segments: Segments, x: float, y: float, segment: int) -> RoutePlace:
    """Find a position on a route, walking from the segment at which it was last found.

    So progress is continuous, even where another part of the route is nearer. The route goes on
    straight beyond both of its ends.
    """
    along = _along(segments, segment, x, y)
    while segment + 1 < len(segments) and along > segments[segment, LENGTH]:
        segment += 1
        along = _along(segments, segment, x, y)
    while segment > 0 and along < 0.0:
        before = _along(segments, segment - 1, x, y)
        if before >= segments[segment - 1, LENGTH]:
            break
        segment, along = segment - 1, before
    ahead_x, ahead_y = direction_of(segments, segment)
    offset = (y - segments[segment, Y]) * ahead_x - (x - segments[segment, X]) * ahead_y
    return RoutePlace(
        float(segments[segment, START] + along), float(offset), (ahead_x, ahead_y), segment
    )


@compilable
def nearest_segment(segments: Segments, x: float, y: float, expected: float) -> int:
    """Search the whole route. Of parts that are as near, take that nearer a progress, if finite."""
    best, least = 0, math.inf
    for segment in range(len(segments)):
        cost = _remoteness(segments[segment], x, y, expected)
        if cost < least:
            best, least = segment, cost
    return best


@compilable
def _remoteness(columns: Floats, x: Any, y: Any, expected: float) -> Any:
    """Rate one segment or, given whole columns, all of them at once."""
    dx, dy, ahead_x, ahead_y = x - columns[X], y - columns[Y], columns[AHEAD_X], columns[AHEAD_Y]
    along = np.minimum(np.maximum(dx * ahead_x + dy * ahead_y, 0.0), columns[LENGTH])
    off = abs(columns[START] + along - expected) if math.isfinite(expected) else 0.0
    distance = np.sqrt((dx - along * ahead_x) ** 2 + (dy - along * ahead_y) ** 2)
    return distance + _MEMORY * off / (off + _MEMORY_REACH)


@compilable
def direction_of(segments: Segments, segment: int) -> Pair:
    """Give the unit vector along one segment."""
    return float(segments[segment, AHEAD_X]), float(segments[segment, AHEAD_Y])


@compilable
def _along(segments: Segments, segment: int, x: float, y: float) -> float:
    dx, dy = x - segments[segment, X], y - segments[segment, Y]
    return float(dx * segments[segment, AHEAD_X] + dy * segments[segment, AHEAD_Y])


@dataclass(frozen=True, eq=False)
class Route:
    """The curve along which the fleet lines up: a straight march, or a way through points."""

    segments: Segments
    end: float
    """The progress at which the head halts; infinite for a march without an end."""
    is_straight: bool = False
    """Whether this is a straight march, whose line may lie at any offset."""

    @staticmethod
    def straight(direction: Pair, end: float = math.inf) -> Route:
        """Make the straight march along a unit vector. Its progress and offset are 0 at (0, 0)."""
        return Route(np.array([[0.0, 0.0, *direction, 0.0, 0.0]]), end, is_straight=True)

    @staticmethod
    def through(points: ArrayLike, start: float = 0.0) -> Route:
        """Join rows of x and y, the first at progress `start`. One point alone faces along x."""
        corners = np.asarray(points, dtype=float).reshape(-1, 2)
        steps = np.diff(corners, axis=0)
        lengths = np.hypot(steps[:, 0], steps[:, 1])
        kept = lengths > _SAME_POINT
        if not kept.any():
            return Route(np.array([[*corners[0], 1.0, 0.0, start, 0.0]]), start)
        lengths = lengths[kept]
        ends = start + np.cumsum(lengths)
        columns = (corners[:-1][kept], steps[kept] / lengths[:, None], ends - lengths, lengths)
        return Route(np.column_stack(columns), float(ends[-1]))

    @property
    def start(self) -> float:
        """The progress at the first point."""
        return float(self.segments[0, START])

    @property
    def points(self) -> Floats:
        """The corners, as rows of x and y. A straight march has none."""
        if self.is_straight:
            return np.empty((0, 2))
        # A track has a last corner, but no end at which to halt.
        last = self.segments[-1, START] + self.segments[-1, LENGTH]
        end = self.end if math.isfinite(self.end) else last
        return np.vstack([self.segments[:, [X, Y]], self.point_at(end)])

    def point_at(self, progress: ArrayLike) -> Floats:
        """Give x and y for each progress."""
        rows = self._rows_at(progress)
        along = np.asarray(progress) - rows[..., START]
        return np.asarray(rows[..., [X, Y]] + along[..., None] * rows[..., [AHEAD_X, AHEAD_Y]])

    def direction_at(self, progress: ArrayLike) -> Floats:
        """Give the unit vector of the march for each progress."""
        return self._rows_at(progress)[..., [AHEAD_X, AHEAD_Y]]

    def locate(
        self, positions: ArrayLike, near: ArrayLike | None = None
    ) -> tuple[Floats, Floats, Floats]:
        """Give progress, offset and direction for rows of x and y.

        With `near`, each position's last progress, a robot stays on its own part of the route.
        """
        rows = np.asarray(positions, dtype=float).reshape(-1, 2)
        if near is None:
            hints = self.nearest_segments(rows)
        else:
            hints = self.segment_at(np.broadcast_to(near, len(rows)))
        fixes = [locate(self.segments, x, y, int(hint)) for (x, y), hint in zip(rows, hints)]
        return (
            np.array([fix.progress for fix in fixes]),
            np.array([fix.offset for fix in fixes]),
            np.array([fix.direction for fix in fixes]).reshape(-1, 2),
        )

    def nearest_segments(
        self, positions: ArrayLike, expected: float = math.nan
    ) -> NDArray[np.intp]:
        """Give `nearest_segment` for rows of x and y, without a loop in Python."""
        x, y = np.asarray(positions, dtype=float).reshape(-1, 2).T[:, :, None]
        return np.asarray(_remoteness(self.segments.T, x, y, expected).argmin(axis=1))

    def segment_at(self, progress: ArrayLike) -> NDArray[np.intp]:
        """Give the row of `segments` that holds each progress."""
        return np.asarray(np.searchsorted(self.segments[1:, START], progress, side="right"))

    def _rows_at(self, progress: ArrayLike) -> Floats:
        return np.asarray(self.segments[self.segment_at(progress)])


@dataclass(frozen=True, eq=False)
class Leg:
    """What the fleet is ordered to do from a time of the scenario on."""

    time: float
    """Minus infinity for the scenario's own march, which nobody had to order."""
    route: Route
    speed: float
    """Zero is a halt in formation."""
    goal: Pair | None = None
    """The operator's goal, in place of the scenario's."""
    is_driven: bool = False
    """Whether the route is the track of a head that is driven, and so sets the pace itself."""

    def repeats(self, other: Leg) -> bool:
        """Tell whether another leg orders the same."""
        is_alike = (self.speed, self.goal, self.is_driven) == (
            other.speed,
            other.goal,
            other.is_driven,
        )
        is_alike = is_alike and self.route.end == other.route.end
        return is_alike and np.array_equal(self.route.segments, other.route.segments)


def own_march(scenario: Scenario) -> Leg:
    """Give the leg of a scenario that has a marching velocity."""
    return Leg(-math.inf, straight_march(scenario), scenario.march.speed)


def straight_march(scenario: Scenario) -> Route:
    """Give the route of a scenario that has a marching velocity; else one along x."""
    march = scenario.march
    if not march.is_straight:
        return Route.straight((1.0, 0.0))
    x, y = march.direction
    if march.distance is None:
        return Route.straight((x, y))
    foremost = max(start[0] * x + start[1] * y for start in scenario.starts)
    return Route.straight((x, y), march.distance + foremost)
