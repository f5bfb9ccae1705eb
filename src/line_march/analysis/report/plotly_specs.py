"""Charts as Plotly's JSON. Plain dictionaries spare the slow import of its figure classes."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from line_march.analysis.measures.results import Run
from line_march.analysis.report import style, wording
from line_march.analysis.report.charts import Chart, Curve, path_curves, route_curve
from line_march.analysis.report.events import Entry
from line_march.analysis.report.floor_plan import floor_plan
from line_march.analysis.report.scene import overview
from line_march.analysis.report.signals import Floats, Span
from line_march.analysis.report.timeline import Row

Spec = dict[str, Any]

FONT = {"family": "system-ui, Segoe UI, Helvetica, Arial, sans-serif", "color": style.MUTED}
FLOOR_GRID = f"{style.WALL}{round(255 * style.GRID_OVER_FLOOR):02x}"
# The slider above the timeline is laid out to match: see .transport in page.css.
_TIMELINE_MARGIN = {"l": 120, "r": 80, "t": 2, "b": 24, "autoexpand": False}
_MOST_SHAPES = 100
_SYMBOLS = {
    "start": "triangle-right",
    "failure": "x",
    "recovery": "circle",
    "disturbance": "diamond",
}


def text(raw: str) -> str:
    """Keep a name from being read as Plotly's markup."""
    return html.escape(raw, quote=False)


def chart_spec(chart: Chart, during: Span, in_line: Sequence[Span]) -> Spec:
    """Plot a chart, with the spans in line shaded behind it."""
    layout = _layout(chart.curves)
    layout["xaxis"] = _axis("time (s)", range=list(during))
    layout["yaxis"] = _axis(chart.unit, rangemode="tozero")
    data = [
        _trace(line, f"%{{customdata:.3~r}} {chart.unit} at %{{x:.2f}} s") for line in chart.curves
    ]
    for trace in data:
        trace["customdata"] = trace["y"]
    place = math.log10 if chart.logarithmic else float
    if chart.bounds:
        layout["yaxis"]["range"] = [place(edge) for edge in chart.bounds]
    if chart.logarithmic and chart.bounds:
        layout["yaxis"].update(type="log", dtick=1)
        # An error too small for the axis runs along its foot instead of vanishing.
        for trace, line in zip(data, chart.curves):
            trace["y"] = _numbers(np.maximum(line.y, 1.1 * chart.bounds[0]))

    shade = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    shade |= {"fillcolor": style.GREEN, "opacity": 0.11, "line": {"width": 0}}
    longest = sorted(in_line, key=lambda span: span[0] - span[1])[:_MOST_SHAPES]
    layout["shapes"] = [{**shade, "x0": start, "x1": end} for start, end in longest]
    layout["annotations"] = []
    for level in chart.levels:
        colour = style.RED if level.is_limit else style.INK
        data.append(
            {
                "x": list(during),
                "y": [level.value] * 2,
                "mode": "lines",
                "name": level.label,
                "line": {"color": colour, "width": 1.2, "dash": "5px,4px"},
                "hoverinfo": "skip",
                "showlegend": False,
            }
        )
        where = {"xref": "paper", "x": 1, "xanchor": "right", "y": place(level.value)}
        layout["annotations"].append(_note(level.label, colour, yanchor="bottom", **where))
    if chart.worst:
        time, value = chart.worst
        colour = style.RED if value < 0 else style.INK
        marker = {"color": colour, "size": 7}
        data.append(
            {"x": [time], "y": [value], "marker": marker, "hoverinfo": "skip", "mode": "markers"}
        )
        # Under both the curve and the limit, where it hides neither.
        share = (time - during[0]) / (during[1] - during[0])
        anchor = "left" if share < 0.15 else "right" if share > 0.85 else "center"
        where = {"x": time, "y": min(value, 0), "xanchor": anchor, "yanchor": "top"}
        label = f"least {wording.metres(value)}"
        layout["annotations"].append(_note(label, colour, yshift=-3, **where))
    return {"key": chart.key, "data": data, "layout": layout, "timed": True}


def paths_spec(run: Run) -> Spec:
    """Plot the paths of the whole run, with a dot where each ends."""
    curves = path_curves(run)
    layout = _layout(curves)
    layout["xaxis"] = _axis("x (m)")
    layout["yaxis"] = _axis("y (m)", scaleanchor="x")
    data = []
    for line in curves:
        trace = _trace(line, "(%{x:.2f}, %{y:.2f}) m")
        trace |= {
            "x": _numbers(line.x, ".4f"),
            "y": _numbers(line.y, ".4f"),
            "legendgroup": line.colour,
        }
        last = np.flatnonzero(np.isfinite(line.x + line.y))[-1:]
        end = {"x": line.x[last].tolist(), "y": line.y[last].tolist(), "showlegend": False}
        data += [trace, trace | end | {"mode": "markers", "marker": {"color": line.colour}}]
    route = route_curve(run)
    if len(route.x):
        look = {"color": route.colour, "width": 0.8, "dash": "4px,4px"}
        places = {"x": _numbers(route.x, ".4f"), "y": _numbers(route.y, ".4f")}
        data.append(_trace(route, "(%{x:.2f}, %{y:.2f}) m") | places | {"line": look})
    if run.scenario.map is not None:
        layout |= floor_layout(run) | {"height": 480}
        # Unseen marks make Plotly show some of the floor round the paths.
        x, y, half_width, half_height = overview(run).tolist()
        corners = {"x": [x - half_width, x + half_width], "y": [y - half_height, y + half_height]}
        unseen = {"mode": "markers", "opacity": 0, "hoverinfo": "skip", "showlegend": False}
        data.append({**corners, **unseen})
        layout["xaxis"]["gridcolor"] = layout["yaxis"]["gridcolor"] = FLOOR_GRID
    return {"key": "paths", "data": data, "layout": layout, "timed": False}


def floor_layout(run: Run) -> Spec:
    """Give the part of a layout that lays the map, if there is one, under the traces."""
    if run.scenario.map is None:
        return {}
    plan = floor_plan(run.scenario)
    image = {"source": plan.data_address(), "layer": "below", "sizing": "stretch"}
    place = {"xref": "x", "yref": "y", "x": plan.left, "y": plan.top}
    size = {"sizex": plan.right - plan.left, "sizey": plan.top - plan.bottom}
    return {"images": [{**image, **place, **size}], "plot_bgcolor": style.UNKNOWN_FLOOR}


def timeline_spec(rows: Sequence[Row], entries: Sequence[Entry], during: Span) -> Spec:
    """Plot the rows as bars under a row of events."""
    data: list[Spec] = [_events_trace(entries, during)]
    for place, row in enumerate(rows, start=1):
        data.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": text(row.label),
                "y": [place] * len(row.spans),
                "base": [start for start, _ in row.spans],
                "x": [end - start for start, end in row.spans],
                "hovertext": [
                    f"{text(row.label)}: {wording.seconds(start)} to {wording.seconds(end)}"
                    for start, end in row.spans
                ],
                "hoverinfo": "text",
                "width": 0.62,
                # The outline keeps a span of one frame visible.
                "marker": {"color": row.colour, "line": {"color": row.colour, "width": 1}},
            }
        )
    labels = ["Events", *(row.label for row in rows)]

    layout = _layout([]) | {"margin": _TIMELINE_MARGIN, "barmode": "overlay", "dragmode": False}
    layout["height"] = 26 + 19 * (len(rows) + 2)
    layout["xaxis"] = _axis("", range=list(during), fixedrange=True, ticksuffix=" s")
    layout["yaxis"] = _axis("", range=[len(rows) + 0.6, -1.4], fixedrange=True, showgrid=False)
    layout["yaxis"].update(
        tickvals=list(range(len(labels))), ticktext=[f"{text(_short(label))}  " for label in labels]
    )
    return {"key": "timeline", "data": data, "layout": layout, "timed": True}


def _events_trace(entries: Sequence[Entry], during: Span) -> Spec:
    labels, free_from = [], -math.inf
    for entry in entries:
        # About 120 letters fit across the axis; a name that would overlap is left to the hover.
        reach = (len(entry.text) + 3) / 240 * (during[1] - during[0])
        fits = entry.event.time - reach >= free_from
        labels.append(text(entry.text) if fits else "")
        free_from = entry.event.time + reach if fits else free_from
    symbols = ["square" if entry.is_halt else _SYMBOLS[entry.event.kind] for entry in entries]
    return {
        "name": "Events",
        "x": [entry.event.time for entry in entries],
        "y": [0] * len(entries),
        "mode": "markers+text",
        "text": labels,
        "textposition": "top center",
        "textfont": {"color": style.INK},
        "hovertext": [
            f"{text(entry.text)} at {wording.seconds(entry.event.time)}" for entry in entries
        ],
        "hoverinfo": "text",
        "marker": {"color": style.INK, "size": 8, "symbol": symbols},
        "cliponaxis": False,
    }


def _short(label: str) -> str:
    return label if len(label) <= 19 else f"{label[:7]}…{label[-10:]}"


def _layout(curves: Sequence[Curve]) -> Spec:
    # Fixed margins, since the player puts its cursor by them.
    margin = {"l": 62, "r": 12, "t": 10, "b": 40, "autoexpand": False}
    if len(curves) > 1:
        margin["r"] = 56 + 6 * max(len(_short(line.label)) for line in curves)
    return {
        "height": 250,
        "font": FONT,
        "margin": margin,
        "showlegend": len(curves) > 1,
        "legend": {"font": {"size": 11}, "tracegroupgap": 0, "x": 1, "y": 1},
        "hovermode": "closest",
        "hoverlabel": {"namelength": -1},
    }


def _axis(title: str, **settings: object) -> Spec:
    axis = {"title": {"text": title, "standoff": 6}, "gridcolor": style.GRID, "zeroline": False}
    return {**axis, "exponentformat": "none", **settings}


def _trace(line: Curve, hover: str) -> Spec:
    return {
        "name": text(_short(line.label)),
        "x": _numbers(line.x, ".9g"),
        "y": _numbers(line.y),
        "mode": "lines",
        "line": {"color": line.colour, "width": 1.4},
        "hovertemplate": hover,
    }


def _note(label: str, colour: str, **place: object) -> Spec:
    look = {"font": {"color": colour, "size": 11}, "bgcolor": "rgba(255,255,255,0.75)"}
    return {"text": label, "showarrow": False, **look, **place}


def _numbers(values: Floats, digits: str = ".5g") -> list[float | None]:
    """Shorten numbers for JSON, which has no NaN. Significant digits keep a margin's sign."""
    return [
        float(format(value, digits)) if math.isfinite(value) else None for value in values.tolist()
    ]
