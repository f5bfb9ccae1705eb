"""Draw a frame of a scene from above with Matplotlib, for the snapshots and the GIF."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from line_march.analysis.report import style
from line_march.analysis.report.course import NO_ROUTE, straight_direction
from line_march.analysis.report.floor_plan import floor_plan
from line_march.analysis.report.scene import DART, FAILED, LOOKS, Scene, trail_seconds
from line_march.analysis.report.signals import Floats
from line_march.scenario import Scenario
from line_march.scenario.maps import FloorMap
from line_march.scenario.people_keys import PERSON_RADIUS

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

CIRCLE = np.column_stack(
    [np.cos(np.linspace(0, 2 * np.pi, 49)), np.sin(np.linspace(0, 2 * np.pi, 49))]
)
_CROSS = 0.45 * np.array([(-1, -1), (1, 1), (0, 0), (-1, 1), (1, -1)])
_CHEVRON = ((-2, 2.2), (2, 0), (-2, -2.2))
_MOST_NAMES = 30
_MOST_TRAILS = 100


def draw(axes: Axes, scene: Scene, row: int, name_size: float = 7) -> list[Artist]:
    """Aim the axes by the scene's camera, draw one frame, and return what was added."""
    frames, scenario = scene.frames, scene.run.scenario
    point = _aim(axes, scene.camera[row])
    places = np.column_stack([frames.x[row], frames.y[row]])
    radii = np.maximum([robot.safety_radius for robot in scenario.robots], 1.2 * point)
    failed = scene.look[row] == FAILED
    pointing = ~failed & np.isfinite(frames.heading[row]) & (radii > 2.5 * point)
    obstacles = np.column_stack([frames.obstacle_x[row], frames.obstacle_y[row]])
    obstacle_radii = np.array([obstacle.radius for obstacle in scenario.obstacles])
    people = frames.people[row][np.isfinite(frames.people[row, :, 0])]

    layers = [
        *_route(scene, row, point),
        LineCollection(_trails(scene, row), colors=style.TRAIL, linewidths=1.1),
        LineCollection(_links(scene, row, places, point), colors=style.MUTED, linewidths=0.8),
        PolyCollection(
            _placed(CIRCLE, obstacles, obstacle_radii),
            facecolors=style.PALE_OBSTACLE,
            edgecolors=style.OBSTACLE,
        ),
        PolyCollection(
            _placed(CIRCLE, people, np.full(len(people), PERSON_RADIUS)),
            facecolors=style.PERSON,
            linewidths=0,
        ),
        PolyCollection(
            _placed(CIRCLE, places, radii),
            facecolors=[LOOKS[look][1] for look in scene.look[row]],
            linewidths=0,
        ),
        PolyCollection(
            _placed(DART, places[pointing], radii[pointing], frames.heading[row, pointing]),
            facecolors="white",
            linewidths=0,
        ),
        LineCollection(
            _placed(_CROSS, places[failed], radii[failed]), colors="white", linewidths=1.2
        ),
    ]
    added: list[Artist] = []
    for layer in layers:
        layer.set_zorder(2)
        added.append(axes.add_collection(layer, autolim=False))

    def write(place: Floats, name: str, across: str, up: str) -> None:
        if np.isfinite(place).all():
            look = {"size": name_size, "color": style.INK, "clip_on": True}
            added.append(axes.text(place[0], place[1], name, look, ha=across, va=up))

    for place, obstacle in zip(obstacles[:_MOST_NAMES], scenario.obstacles):
        if obstacle.radius > 0.3 * name_size * len(obstacle.name) * point:
            write(place, obstacle.name, "center", "center")
    # Beside the line, which on a route runs the way that each robot faces.
    direction = straight_direction(scene.run)
    east, north = direction or (np.cos(frames.heading[row]), np.sin(frames.heading[row]))
    above = np.broadcast_to(np.abs(east) > 2 * np.abs(north), len(places))
    room = scenario.march.spacing / point / name_size
    if len(places) <= _MOST_NAMES and room > (0.9 if direction and not above[0] else 2.2):
        for place, radius, name, is_above in zip(places, radii + 1.5 * point, frames.names, above):
            if is_above:
                write(place + np.array([0, radius]), name, "center", "bottom")
            else:
                write(place + np.array([radius, 0]), name, "left", "center")
    return added


def draw_floor(axes: Axes, subject: Scenario | FloorMap) -> None:
    """Lay the map, if there is one, under all else."""
    if not isinstance(subject, Scenario) or subject.map:
        image, left, right, bottom, top = floor_plan(subject)
        extent = (left, right, bottom, top)
        axes.imshow(image.convert("RGB"), extent=extent, aspect="auto", zorder=0)
        axes.set_facecolor(style.UNKNOWN_FLOOR)
        axes.tick_params(grid_color=style.WALL, grid_alpha=style.GRID_OVER_FLOOR)


def shapes(outline: ArrayLike, poses: Floats, radii: ArrayLike, colour: str) -> PolyCollection:
    """Fill an outline at each row of x, y and heading."""
    outlines = _placed(outline, poses[:, :2], radii, poses[:, 2])
    return PolyCollection(outlines, facecolors=colour, linewidths=0, zorder=3)


def _route(scene: Scene, row: int, point: float) -> list[LineCollection]:
    """Give the route in force, with a ring at its end."""
    number = scene.routes.in_force[row]
    if number == NO_ROUTE:
        return []
    corners = scene.routes.corners[number]
    return [
        LineCollection([corners], colors=style.ROUTE, linewidths=1.0, linestyles="--"),
        LineCollection([corners[-1] + 4 * point * CIRCLE], colors=style.ROUTE, linewidths=1.4),
    ]


def _aim(axes: Axes, camera: Floats) -> float:
    """Fill the axes at one scale for x and y, and give that scale in metres a typographic point."""
    x, y, half_width, half_height = camera
    width, height = np.array(axes.bbox.size) * 72 / axes.figure.dpi
    point = 2 * max(half_width / width, half_height / height)
    axes.set_xlim(x - point * width / 2, x + point * width / 2)
    axes.set_ylim(y - point * height / 2, y + point * height / 2)
    return float(point)


def _placed(
    outline: ArrayLike, places: Floats, scales: ArrayLike, angles: ArrayLike = 0.0
) -> list[Floats]:
    """Copy an outline to each place, scaled and turned."""
    turns = np.asarray(scales) * np.exp(1j * np.asarray(angles))
    points = (places @ [1, 1j])[:, None] + turns[:, None] * (np.asarray(outline) @ [1, 1j])
    return list(np.stack([points.real, points.imag], axis=-1))


def _trails(scene: Scene, row: int) -> list[Floats]:
    whole, now = scene.run.trajectory, scene.frames.time[row]
    if len(whole.names) > _MOST_TRAILS:
        return []
    first, last = np.searchsorted(whole.time, [now - trail_seconds(scene.run), now])
    rows = np.linspace(first, last, 120, dtype=int)
    return list(np.stack([whole.x[rows].T, whole.y[rows].T], axis=-1))


def _links(scene: Scene, row: int, places: Floats, point: float) -> list[Floats]:
    leaders = scene.frames.leader[row]
    tails, tips = places[leaders >= 0], places[leaders[leaders >= 0]]
    east, north = (tips - tails).T
    roomy = np.hypot(east, north) > 2 * scene.run.scenario.safety_radius + 8 * point
    middles = (tails + tips)[roomy] / 2
    arrows = _placed(_CHEVRON, middles, point, np.arctan2(north, east)[roomy])
    return [*np.stack([tails, tips], axis=1), *arrows]
