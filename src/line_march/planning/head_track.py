"""The track that a head leaves while teleop or an outsider drives it."""

from __future__ import annotations

import math
from bisect import bisect_left

import numpy as np

from line_march.geometry.route import START, Route
from line_march.vectors import Pair

STEP_SPACINGS = 0.08
"""The distance from one point of a track to the next."""
_SHORTCUT_SHARE = 0.6
"""A loop whose ends are nearer than this share of its length is too tight for a line to follow.
A right angle has 0.71, and a half circle 0.64."""


class HeadTrack:
    """It grows as the head goes on, and shrinks as the head comes back along it."""

    def __init__(self, route: Route, spacing: float) -> None:
        """Go on from the end of a route."""
        self._spacing = spacing
        self._points: list[Pair] = [(x, y) for x, y in route.points.tolist()]
        self._progress: list[float] = [*route.segments[:, START].tolist(), route.end]

    def route(self, start: float) -> Route:
        """Drop what lies before a progress, and give the rest."""
        first = max(0, min(bisect_left(self._progress, start), len(self._points) - 2))
        del self._points[:first], self._progress[:first]
        return Route.through(self._points, self._progress[0])

    def beyond(self, head: Pair) -> float:
        """Give how far the head is from the last point."""
        return math.dist(self._points[-1], head)

    def progress(self, head: Pair) -> float:
        """Give how far along the track the head is."""
        return self._progress[-1] + self.beyond(head)

    def pace(self, head: Pair, velocity: Pair) -> float:
        """Give how fast the head makes the track grow; negative if it comes back."""
        x, y = self._points[max(0, len(self._points) - 2)]
        ahead = math.atan2(head[1] - y, head[0] - x)
        return velocity[0] * math.cos(ahead) + velocity[1] * math.sin(ahead)

    def follow(self, head: Pair) -> bool:
        """Note where the head is, and say whether that has changed the track."""
        was_cut = self._cut(head)
        steps = int(self.beyond(head) / (STEP_SPACINGS * self._spacing))
        if steps:
            for x, y in np.linspace(self._points[-1], head, steps + 1)[1:].tolist():
                self._append((x, y))
        return was_cut or steps > 0

    def _cut(self, head: Pair) -> bool:
        points, progress, along = self._points, self._progress, self.progress(head)
        for index in range(bisect_left(progress, along - self._spacing), len(points) - 1):
            if math.dist(points[index], head) < _SHORTCUT_SHARE * (along - progress[index]):
                del points[index + 1 :], progress[index + 1 :]
                return True
        return False

    def _append(self, point: Pair) -> None:
        points, progress = self._points, self._progress
        if len(points) > 1:
            # Easing the last corner takes out most of the poses' noise.
            (before_x, before_y), (x, y) = points[-2:]
            points[-1] = (before_x + 2.0 * x + point[0]) / 4, (before_y + 2.0 * y + point[1]) / 4
            progress[-1] = progress[-2] + math.dist(*points[-2:])
        progress.append(self.progress(point))
        points.append(point)
