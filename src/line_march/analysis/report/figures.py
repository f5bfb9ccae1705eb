"""The still figures of a run: every kind that the paper has, and the errors and paths."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter

from line_march.analysis.measures.recorded_run import line_is_judged, march_is_judged
from line_march.analysis.measures.results import Run
from line_march.analysis.report import charts, signals, style, top_view, wording
from line_march.analysis.report.canvas import house_style
from line_march.analysis.report.charts import Chart, Curve, Level
from line_march.analysis.report.course import steepness, straight_direction
from line_march.analysis.report.scene import overview
from line_march.analysis.report.snapshots import snapshots


def save_all(run: Run, folder: Path, suffix: str) -> list[Path]:
    """Write each figure under its name."""
    kinds: dict[str, Callable[[Run], Figure]] = {
        "snapshots": snapshots,
        "paths": paths,
        "positions": lambda run: over_time([(run, position_charts(run))]),
        "velocities": lambda run: over_time([(run, velocity_charts(run))]),
        "distances": lambda run: over_time([(run, distance_charts(run))]),
        "errors": lambda run: over_time([(run, charts.error_charts(run))]),
    }
    folder.mkdir(parents=True, exist_ok=True)
    written = [folder / f"{name}.{suffix}" for name in kinds]
    with house_style():
        for path, draw in zip(written, kinds.values()):
            save(draw(run), path)
    return written


def save(figure: Figure, path: Path) -> None:
    """Write a figure without a date in it, so that the same run gives the same bytes."""
    figure.savefig(path, metadata={"CreationDate": None} if path.suffix == ".pdf" else None)


def position_charts(run: Run) -> list[Chart]:
    """Plot each robot's x and y."""
    return [
        Chart(name, f"Position {name}", "m", "", charts.robot_curves(run, values))
        for name, values in zip("xy", (run.trajectory.x, run.trajectory.y))
    ]


def velocity_charts(run: Run) -> list[Chart]:
    """Plot each robot's velocity along x and y, against the march."""
    direction = straight_direction(run) if march_is_judged(run) else None
    targets = [[run.scenario.march.speed * part] for part in direction] if direction else [[], []]
    both = zip("xy", signals.velocities(run.trajectory), targets)
    return [
        Chart(
            name,
            f"Velocity along {name}",
            "m/s",
            "",
            charts.robot_curves(run, values),
            [Level(f"march {value:.3g} m/s", value, is_limit=False) for value in target],
        )
        for name, values, target in both
    ]


def distance_charts(run: Run) -> list[Chart]:
    """Plot distances against their limits; margins where the limit differs from pair to pair."""
    frames, scenario = run.trajectory, run.scenario
    between, to_obstacles, to_walls = charts.margin_charts(run)
    radii = {robot.safety_radius for robot in scenario.robots}
    if len(radii) == 1:
        radius = radii.pop()
        between = _as_distance(between, "Least distance between two robots", 2 * radius)
        to_walls = _as_distance(to_walls, "Least distance to a wall", radius)
        if len(scenario.obstacles) == 1:
            limit = radius + scenario.obstacles[0].radius
            title = f"Distance from each working robot to {scenario.obstacles[0].name}"
            distances = np.hypot(frames.x - frames.obstacle_x, frames.y - frames.obstacle_y)
            curves = charts.robot_curves(run, np.where(frames.working, distances, np.nan))
            top = 1.05 * float(np.fmax.reduce(distances, axis=None, initial=limit))
            to_obstacles = _as_distance(to_obstacles, title, limit)
            to_obstacles = replace(to_obstacles, curves=curves, bounds=(-0.08 * top, top))
    return [
        *([to_obstacles] if scenario.obstacles else []),
        between,
        *([to_walls] if scenario.map else []),
    ]


def _as_distance(margin: Chart, title: str, limit: float) -> Chart:
    return replace(
        margin,
        title=title,
        curves=[line._replace(y=line.y + limit, colour=style.INK) for line in margin.curves],
        levels=[Level(f"safety limit {limit:.3g} m", limit)],
        bounds=margin.bounds and (0.0, margin.bounds[1] + limit),
        worst=margin.worst and (margin.worst[0], margin.worst[1] + limit),
    )


def over_time(rows: Sequence[tuple[Run, Sequence[Chart]]]) -> Figure:
    """Draw a row of charts for each run, with one legend for all."""
    figure = Figure(figsize=(12, 0.4 + 3.4 * len(rows)), constrained_layout=True)
    panels = figure.subplots(len(rows), len(rows[0][1]), squeeze=False, sharey="col")
    for row, (run, plots) in zip(panels, rows):
        for axes, chart in zip(row, plots):
            _draw_chart(axes, chart, run)
    _add_legend(figure, max((chart.curves for chart in rows[0][1]), key=len))
    return figure


def _draw_chart(axes: Axes, chart: Chart, run: Run) -> None:
    axes.set_title(chart.title + (" (estimated)" if chart.estimated else ""))
    axes.set(xlabel="time (s)" + "; green while in line" * line_is_judged(run), ylabel=chart.unit)
    if len(run.trajectory) > 1:
        axes.set_xlim(run.trajectory.time[0], run.trajectory.time[-1])
    for start, end in run.summary.in_line:
        axes.axvspan(start, end, color=style.PALE_GREEN, zorder=0)
    floor = -np.inf
    if chart.bounds:
        axes.set_ylim(*chart.bounds)
        if chart.logarithmic:
            floor = 1.1 * chart.bounds[0]
            axes.set_yscale("log")
            axes.yaxis.set_major_formatter("{x:g}")
            axes.yaxis.set_minor_formatter(NullFormatter())
    for line in chart.curves:
        axes.plot(line.x, np.maximum(line.y, floor), color=line.colour)
    if not charts.has_data(chart):
        axes.text(0.5, 0.7, "nothing to measure", transform=axes.transAxes, ha="center")

    backing = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 1}
    for level in chart.levels:
        colour = style.RED if level.is_limit else style.INK
        axes.axhline(level.value, color=colour, linestyle="--", linewidth=0.9)
        axes.annotate(
            level.label,
            (1, level.value),
            (-4, 4),
            xycoords=("axes fraction", "data"),
            textcoords="offset points",
            ha="right",
            color=colour,
            bbox=backing,
        )
    if chart.worst:
        axes.plot(*chart.worst, "o", color=style.INK, markersize=4, clip_on=False)
        share = np.interp(chart.worst[0], axes.get_xlim(), (0, 1))
        axes.annotate(
            f"least {wording.metres(chart.worst[1])}",
            (chart.worst[0], min(chart.worst[1], chart.levels[0].value)),
            (0, -12),
            textcoords="offset points",
            ha="left" if share < 0.15 else "right" if share > 0.85 else "center",
            bbox=backing,
        )


def paths(run: Run) -> Figure:
    """Draw the paths of the whole run, from a ring at the start to a dot at the end."""
    figure = Figure(figsize=(12, 3.5 + 5 * steepness(run)), constrained_layout=True)
    axes = figure.subplots()
    route = charts.route_curve(run)
    axes.plot(route.x, route.y, "--", color=route.colour, linewidth=0.9, zorder=2.5)
    curves = charts.path_curves(run)
    for line in curves:
        axes.plot(line.x, line.y, color=line.colour)
        known = np.flatnonzero(np.isfinite(line.x + line.y))
        for end, fill in ((known[:1], "white"), (known[-1:], line.colour)):
            axes.plot(
                line.x[end], line.y[end], "o", color=line.colour, markerfacecolor=fill, zorder=3
            )
    frames = run.trajectory
    axes.plot(frames.obstacle_x, frames.obstacle_y, ":", color=style.OBSTACLE)
    axes.plot(frames.obstacle_x[-1], frames.obstacle_y[-1], "s", color=style.OBSTACLE)
    if run.scenario.map is not None:
        centre, half = overview(run).reshape(2, 2)
        top_view.draw_floor(axes, run.scenario)
        axes.dataLim.set_points(np.array([centre - half, centre + half]))
        axes.margins(0)
        axes.autoscale()
    axes.set_aspect("equal", adjustable="datalim")
    title = "Paths, from ring to dot" + (
        "; obstacles dotted, to a square" if run.scenario.obstacles else ""
    )
    title += "; route dashed" if len(route.x) else ""
    axes.set(title=title, xlabel="x (m)", ylabel="y (m)")
    _add_legend(figure, curves)
    return figure


def _add_legend(figure: Figure, curves: Sequence[Curve]) -> None:
    if len(curves) > 1:
        handles = [Line2D([], [], color=line.colour, linewidth=2) for line in curves]
        # Older releases of Matplotlib drop a label that starts with an underscore.
        labels = [f" {line.label}" for line in curves]
        # On the top right axes: the figure's own legend gets no room before Matplotlib 3.7.
        corner = max(figure.axes, key=lambda axes: sum(axes.get_position().p1))
        corner.legend(handles, labels, loc="upper left", bbox_to_anchor=(1.01, 1.0))
