"""The picture of a scenario before it runs: the map, the starts and the planned way."""

from __future__ import annotations

from io import BytesIO

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from line_march.analysis.report import style, top_view
from line_march.analysis.report.canvas import house_style
from line_march.analysis.report.scene import DART
from line_march.geometry.route import Route
from line_march.scenario import Scenario

_WIDTH = 11.0  # inches
_HEIGHTS = (4.0, 12.0)
_MOST_NAMES = 30


def plan_picture(scenario: Scenario, route: Route | None, title: str, format: str) -> bytes:
    """Give the contents of a `png` or `pdf` file."""
    file = BytesIO()
    with house_style():
        plan_figure(scenario, route, title).savefig(file, format=format)
    return file.getvalue()


def plan_figure(scenario: Scenario, route: Route | None, title: str) -> Figure:
    """Draw the scenario at time zero. Without a route, no way is drawn."""
    figure = Figure(layout="constrained")
    axes = figure.subplots()
    if route is not None:
        _draw_way(axes, scenario, route)
    _draw_waypoints(axes, scenario)
    _draw_bodies(axes, scenario)
    top_view.draw_floor(axes, scenario.map)
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(title=title, xlabel="x (m)", ylabel="y (m)")
    width, height = axes.dataLim.size
    figure.set_size_inches(_WIDTH, float(np.clip(_WIDTH * height / width + 0.6, *_HEIGHTS)))
    figure.legend(loc="outside lower center", ncol=4)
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
        axes.plot(*np.transpose(waypoints), "D", color=style.GREEN, label="waypoints")
    for number, place in enumerate(waypoints[:_MOST_NAMES], start=1):
        _write(axes, str(number), place)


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


def _write(axes: Axes, text: str, place: tuple[float, ...]) -> None:
    axes.annotate(text, (place[0], place[1]), (5, 5), textcoords="offset points", size=8)
