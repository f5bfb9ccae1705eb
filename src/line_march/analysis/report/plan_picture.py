"""The picture of a scenario before it runs: the map, the starts and the planned way."""

from __future__ import annotations

from io import BytesIO

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from line_march.analysis.report import style, top_view
from line_march.analysis.report.canvas import house_style, legend_below
from line_march.analysis.report.floor_plan import zone_legend
from line_march.analysis.report.scene import DART
from line_march.geometry.route import Route
from line_march.scenario import Scenario
from line_march.scenario.maps import FloorMap
from line_march.vectors import Pair

_WIDTH = 11.0  # inches
_HEIGHTS = (4.0, 12.0)
_MOST_NAMES = 30
_MOST_TICKS = 20


def plan_picture(
    subject: Scenario | FloorMap, route: Route | None, spot: Pair | None, title: str, format: str
) -> bytes:
    """Give the contents of a `png` or `pdf` file."""
    file = BytesIO()
    with house_style():
        plan_figure(subject, route, spot, title).savefig(file, format=format)
    return file.getvalue()


def plan_figure(
    subject: Scenario | FloorMap, route: Route | None, spot: Pair | None, title: str
) -> Figure:
    """Draw a scenario at time zero, or a bare map. `spot` is the cause of a refusal."""
    figure = Figure(layout="constrained")
    axes = figure.subplots()
    if isinstance(subject, Scenario):
        if route is not None:
            _draw_way(axes, subject, route)
        _draw_waypoints(axes, subject)
        _draw_bodies(axes, subject)
        for name, colour in zone_legend(subject):
            axes.plot([], [], "s", color=colour, label=name.lower())
        for place in subject.places:
            axes.plot(*place.position, "*", color=style.INK)
            _write(axes, place.name, place.position)
    if spot is not None:
        label = f"refused at ({spot[0]:.2f}, {spot[1]:.2f})"
        axes.plot(*spot, "o", color=style.RED, label=label, ms=22, mew=1.5, mfc="none", zorder=5)
    top_view.draw_floor(axes, subject)
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(title=title, xlabel="x (m)", ylabel="y (m)")
    axes.locator_params(nbins=_MOST_TICKS, steps=[1, 2, 5, 10])
    width, height = np.maximum(axes.dataLim.size, 1e-9)
    figure.set_size_inches(_WIDTH, float(np.clip(_WIDTH * height / width + 0.6, *_HEIGHTS)))
    if axes.get_legend_handles_labels()[0]:
        legend_below(figure, columns=4)
    return figure


def _draw_way(axes: Axes, scenario: Scenario, route: Route) -> None:
    if route.is_straight:
        starts = np.array(scenario.starts)[:, :2]
        progress, _, direction = route.locate(starts)
        length = min(route.end - progress.max(), scenario.march.speed * scenario.duration)
        points = starts[progress.argmax()] + np.outer([0, length], direction[0])
        label = f"straight march, {length:.1f} m"
    else:
        points, label = route.points, "planned way"
    axes.plot(*points.T, color=style.GREEN, linestyle="--", linewidth=1.5, label=label)


def _draw_waypoints(axes: Axes, scenario: Scenario) -> None:
    waypoints = scenario.march.route or ()
    if waypoints:
        size = 6 if len(waypoints) <= _MOST_NAMES else 2
        axes.plot(*np.transpose(waypoints), "D", color=style.GREEN, ms=size, label="waypoints")
    numbers: dict[Pair, list[str]] = {}
    for index in range(0, len(waypoints), 1 + len(waypoints) // (_MOST_NAMES + 1)):
        numbers.setdefault(waypoints[index], []).append(str(index + 1))
    for place, repeats in numbers.items():
        _write(axes, ", ".join(repeats), place)


def _draw_bodies(axes: Axes, scenario: Scenario) -> None:
    poses = np.reshape([robot.pose for robot in scenario.robots if robot.pose], (-1, 3))
    radii = [robot.safety_radius for robot in scenario.robots if robot.pose]
    # The dots show a robot whose disc is too small to see.
    axes.plot(*poses[:, :2].T, "o", color=style.BLUE, markersize=3, label="starts")
    axes.add_collection(top_view.shapes(top_view.CIRCLE, poses, radii, style.BLUE))
    axes.add_collection(top_view.shapes(DART, poses, radii, "white"))
    for robot in scenario.robots if len(poses) <= _MOST_NAMES else ():
        if robot.pose:
            _write(axes, robot.name, robot.pose)
    for number, obstacle in enumerate(scenario.obstacles):
        look = {"facecolor": style.PALE_OBSTACLE, "edgecolor": style.OBSTACLE}
        label = "" if number else "obstacles at the start"
        axes.add_patch(Circle(obstacle.position, obstacle.radius, label=label, **look))
        if number < _MOST_NAMES:
            _write(axes, obstacle.name, obstacle.position)
    for number, person in enumerate(scenario.people):
        path, label = person.path or (), "" if number else "people's points"
        axes.plot(
            *np.transpose(path),
            ":",
            color=style.PERSON,
            marker="." * (not person.times),
            label=label,
        )
        if len(scenario.people) <= _MOST_NAMES:
            _write(axes, person.name, path[0])


def _write(axes: Axes, text: str, place: tuple[float, ...]) -> None:
    axes.annotate(text, (place[0], place[1]), (5, 5), textcoords="offset points", size=8, zorder=6)
