"""The plots of measures against their limits, described without any plotting library."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from line_march.analysis.measures.recorded_run import march_is_judged
from line_march.analysis.measures.results import Run
from line_march.analysis.report import signals, style, wording
from line_march.analysis.report.course import routes_at, straight_direction
from line_march.analysis.report.signals import Floats
from line_march.analysis.report.verdicts import line_measures

MOST_CURVES = len(style.CURVES)
_BUCKETS = 600


class Curve(NamedTuple):
    """A line in a plot."""

    label: str
    colour: str
    x: Floats
    y: Floats


class Level(NamedTuple):
    """A horizontal line: a limit, or else a target."""

    label: str
    value: float
    is_limit: bool = True


@dataclass(frozen=True)
class Chart:
    """One quantity over time."""

    key: str
    title: str
    unit: str
    caption: str
    curves: Sequence[Curve]
    levels: Sequence[Level] = ()
    estimated: bool = False
    logarithmic: bool = False
    bounds: tuple[float, float] | None = None
    worst: tuple[float, float] | None = None
    """The time and value of a point to mark."""


def curve(label: str, colour: str, time: Floats, values: Floats) -> Curve:
    """Thin a signal for display. No peak, dip or gap is lost."""
    rows = signals.extremes(values, _BUCKETS)
    return Curve(label, colour, time[rows], values[rows])


def robot_curves(run: Run, values: Floats) -> list[Curve]:
    """Give a curve for each robot, or the highest and the lowest in a large fleet."""
    names, time = run.trajectory.names, run.trajectory.time
    if len(names) > MOST_CURVES:
        return [
            curve("highest", style.BLUE, time, signals.greatest(values)),
            curve("lowest", style.AMBER, time, signals.least(values)),
        ]
    return [
        curve(name, style.curve_colour(index), time, values[:, index])
        for index, name in enumerate(names)
    ]


def report_charts(run: Run) -> list[Chart]:
    """List the plots that this run has data for."""
    charts = [*margin_charts(run), *error_charts(run), *_motion_charts(run, per_robot=True)]
    return [chart for chart in charts if has_data(chart)]


def comparison_charts(runs: Mapping[str, Run]) -> list[Chart]:
    """Lay the runs' plots over one another, with a curve for each run."""
    each = [
        [*margin_charts(run), *error_charts(run), *_motion_charts(run, per_robot=False)]
        for run in runs.values()
    ]
    merged = []
    for alike in zip(*each):
        curves = [
            chart.curves[0]._replace(label=label, colour=style.curve_colour(index))
            for index, (label, chart) in enumerate(zip(runs, alike))
        ]
        edges = [edge for chart in alike for edge in chart.bounds or ()]
        bounds = (min(edges), max(edges)) if edges else None
        merged.append(replace(alike[0], curves=curves, bounds=bounds, worst=None))
    return [chart for chart in merged if has_data(chart)]


def has_data(chart: Chart) -> bool:
    """Tell whether there is anything to draw."""
    return any(np.isfinite(line.y).any() for line in chart.curves)


def margin_charts(run: Run) -> list[Chart]:
    """Plot the least margins, to a scale that shows how near to zero they come."""
    time, spacing = run.trajectory.time, run.scenario.march.spacing
    both = "less their safety radii"
    kinds = (
        ("robot", "Margin between robots", f"two robots, {both}", run.series.robot_margin),
        (
            "obstacle",
            "Margin to obstacles",
            f"a working robot and an obstacle, {both}",
            run.series.obstacle_margin,
        ),
        (
            "wall",
            "Margin to walls",
            "a robot and a wall, less its safety radius",
            run.series.wall_margin,
        ),
    )
    charts = []
    for (key, title, pair, values), row in zip(kinds, signals.worst_frames(run)):
        chart = Chart(
            f"{key}-margin",
            title,
            "m",
            f"The least distance between {pair}.",
            [curve(title, style.BLUE, time, values)],
            [Level("limit 0 m", 0.0)],
            wording.is_estimated(run, "safety_radius"),
        )
        if row is not None:
            least = float(np.nanmin(values))
            low = min(least, 0.0)
            high = max(
                min(float(np.nanmax(values)), 2 * max(least, 0.0) + 3 * spacing), spacing / 10
            )
            bounds = (low - 0.16 * (high - low), high + 0.06 * (high - low))
            chart = replace(chart, bounds=bounds, worst=(float(time[row]), least))
        charts.append(chart)
    return charts


def error_charts(run: Run) -> list[Chart]:
    """Plot the errors on a logarithmic scale, since they start far above their limits."""
    captions = (
        "How far the worst gap along the march is from the spacing.",
        "How wide the line is, across the march.",
        "How far the worst robot's mean velocity is from the marching velocity.",
    )
    if straight_direction(run) is None:
        captions = (
            "How far the worst gap along the route is from the spacing.",
            "How wide a band round the route holds the line.",
            "How far the worst robot's mean velocity is from the one that was due.",
        )
    charts = []
    for measure, caption in zip(line_measures(run), captions):
        values = measure.values
        if not march_is_judged(run) or (len(run.trajectory.names) == 1 and measure.unit == "m"):
            values = np.full_like(values, np.nan)
        top = 2 * float(np.fmax.reduce(values, initial=2 * measure.limit))
        charts.append(
            Chart(
                measure.name.lower().replace(" ", "-"),
                measure.name,
                measure.unit,
                f"{caption} Logarithmic.",
                [curve(measure.name, style.BLUE, run.trajectory.time, values)],
                [Level(f"limit {measure.limit:.3g} {measure.unit}", measure.limit)],
                measure.estimated,
                logarithmic=True,
                bounds=(measure.limit / 100, top),
            )
        )
    return charts


def _motion_charts(run: Run, per_robot: bool) -> list[Chart]:
    frames, scenario = run.trajectory, run.scenario
    # Without a scenario, the limits are those of a model that nobody chose.
    limits = None if wording.is_estimated(run, "march.velocity", "march.speed") else scenario.limits
    if len(scenario.limits_by_model) > 1:
        limits = None  # No one line would hold for all the curves.
    speeds, turns = np.hypot(*signals.velocities(frames)), np.abs(signals.turn_rates(frames))
    if scenario.model == "point":
        turns[:] = np.nan

    def curves(values: Floats) -> list[Curve]:
        if per_robot:
            return robot_curves(run, values)
        return [curve("", style.BLUE, frames.time, signals.greatest(values))]

    march = Level(f"march {scenario.march.speed:.3g} m/s", scenario.march.speed, is_limit=False)
    speed_levels = [march] if march_is_judged(run) else []
    turn_levels = []
    if limits and np.isfinite(limits.top_speed):
        speed_levels.append(Level(f"limit {limits.top_speed:.4g} m/s", limits.top_speed))
    if limits and limits.angular:
        turn_levels.append(Level(f"limit {limits.angular:.4g} rad/s", limits.angular))
    whose = "The robots'" if per_robot else "The fastest robot's"
    return [
        Chart(
            "speed", "Speed", "m/s", f"{whose} speed over the ground.", curves(speeds), speed_levels
        ),
        Chart(
            "turn-rate",
            "Turn rate",
            "rad/s",
            f"{whose} rate of turn, left or right.",
            curves(turns),
            turn_levels,
        ),
    ]


def path_curves(run: Run) -> list[Curve]:
    """Give the robots' paths; in a large fleet, those of some robots, evenly picked."""
    frames = run.trajectory
    robots = len(frames.names)
    curves = []
    for place, robot in enumerate(np.linspace(0, robots - 1, min(robots, MOST_CURVES), dtype=int)):
        x, y = frames.x[:, robot], frames.y[:, robot]
        rows = np.union1d(signals.extremes(x, _BUCKETS // 2), signals.extremes(y, _BUCKETS // 2))
        curves.append(Curve(frames.names[robot], style.curve_colour(place), x[rows], y[rows]))
    return curves


def route_curve(run: Run) -> Curve:
    """Give every route that was in force as one line with breaks; it is empty if there is none."""
    breaks = np.full((1, 2), np.nan)
    routes = routes_at(run, run.trajectory.time).corners
    x, y = np.vstack([np.empty((0, 2)), *(np.vstack([each, breaks]) for each in routes)]).T
    return Curve("route", style.INK, x, y)
