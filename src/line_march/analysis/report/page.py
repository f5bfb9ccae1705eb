"""Assemble the HTML page: templates, styles, scripts and data, all in one file."""

from __future__ import annotations

import base64
from collections.abc import Mapping, Sequence
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2
import numpy as np

from line_march.analysis.measures.recorded_run import line_is_judged, march_is_judged, sources_of
from line_march.analysis.measures.results import Run
from line_march.analysis.report import charts, plotly_specs, scene, style, timeline, wording
from line_march.analysis.report.course import steepness, straight_direction
from line_march.analysis.report.events import MOST_EVENTS, Entry, entries
from line_march.analysis.report.floor_plan import zone_legend
from line_march.analysis.report.plotly_specs import Spec
from line_march.analysis.report.signals import Span
from line_march.analysis.report.verdicts import headline, verdicts
from line_march.scenario.people_keys import PERSON_RADIUS

if TYPE_CHECKING:
    from numpy.typing import NDArray

# A body takes 23 bytes a frame, so the top views take about 3 MB at most.
_BODY_FRAMES = 120_000
_FRAMES = (20, 2400)
_MOST_REMARKS = 2000

_COLOURS = {
    "ink": style.INK,
    "muted": style.MUTED,
    "grid": style.GRID,
    "blue": style.BLUE,
    "pale-green": style.PALE_GREEN,
    "trail": style.TRAIL,
    "route": style.ROUTE,
    "floor-grid": plotly_specs.FLOOR_GRID,
    "person": style.PERSON,
    "obstacle": style.OBSTACLE,
    "pale-obstacle": style.PALE_OBSTACLE,
}


def report(run: Run, title: str | None) -> str:
    """Render the page of one run."""
    during, events = _during([run]), entries(run)
    plots = charts.report_charts(run)
    specs = []
    if _plotly_file():
        specs = [plotly_specs.chart_spec(chart, during, run.summary.in_line) for chart in plots]
        specs.append(plotly_specs.timeline_spec(timeline.rows(run), events, during))
        specs.append(plotly_specs.paths_spec(run))
    some = (
        f"{charts.MOST_CURVES} of the robots"
        if len(run.summary.robots) > charts.MOST_CURVES
        else "The robots"
    )
    paths = charts.Chart(
        "paths", "Paths", "m", f"{some} over the whole run. A dot marks the end.", []
    )
    places = {name: str(place) for place, name in enumerate(run.summary.final_order, start=1)}
    order = [*places, *(name for name in run.summary.robots if name not in places)]
    return _render(
        "report.html",
        {run.scenario.policy: run},
        specs,
        _stills([run], plots),
        title=title or "Run report",
        facts=wording.facts(run),
        headline=headline(run),
        verdicts=verdicts(run),
        notes=_notes(run),
        entries=events,
        stalls=run.summary.stalls,
        trips=run.summary.trips,
        contacts=run.summary.people.contacts if run.summary.people else (),
        remarks=run.remarks[:_MOST_REMARKS],
        charts=[*plots, paths] if line_is_judged(run) else [paths, *plots],
        sources=sources_of(run),
        robots=[(name, places.get(name, "–"), run.summary.robots[name]) for name in order],
    )


def comparison(runs: Mapping[str, Run], title: str | None) -> str:
    """Render the page that sets runs side by side."""
    each = list(runs.values())
    during, plots = _during(each), charts.comparison_charts(runs)
    specs = [plotly_specs.chart_spec(chart, during, ()) for chart in plots]
    rows = [
        timeline.Row(label, style.GREEN, list(run.summary.in_line)) for label, run in runs.items()
    ]
    shared, table = _compared_events(each)
    specs.append(plotly_specs.timeline_spec(rows + timeline.failure_rows(each[0]), shared, during))
    notes = {label: _notes(run) for label, run in runs.items()}
    common = [note for note in _notes(each[0]) if all(note in own for own in notes.values())]
    return _render(
        "comparison.html",
        runs,
        specs,
        _stills(each, plots),
        title=title or "Policies compared",
        facts=wording.facts(each[0], with_policy=False),
        headlines=[headline(run) for run in each],
        verdicts=list(zip(*map(verdicts, each))),
        notes=common
        + [f"{label}: {note}" for label in runs for note in notes[label] if note not in common],
        events=table,
        charts=plots,
    )


def _stills(runs: Sequence[Run], plots: Sequence[charts.Chart]) -> dict[str, str]:
    """Give pictures in place of the player and the plots, where Plotly's script is missing."""
    if _plotly_file():
        return {}
    from line_march.analysis.report.stills import stills

    return stills(runs, plots)


def _notes(run: Run) -> list[str]:
    notes = list(run.notes)
    if run.summary.never_moved:
        notes.append(f"The fleet never moved. {run.summary.stalls[0]}.")
    if len(run.remarks) > _MOST_REMARKS:
        notes.append(f"Only the first {_MOST_REMARKS:,} things that were said are shown.")
    if run.summary.unsafe_steps:
        steps = wording.count(run.summary.unsafe_steps, "robot-step")
        notes.append(f"In {steps} the safety filter found no safe command and took the least bad.")
    if len(run.summary.events) > MOST_EVENTS:
        notes.append(f"Only the first {MOST_EVENTS:,} events are shown; summary.json has all.")
    return notes


def _compared_events(
    runs: Sequence[Run],
) -> tuple[list[Entry], list[tuple[str, float | None, list[str]]]]:
    """Line up the timetable's events. Disturbances differ from run to run, so they share a row."""
    shared: dict[tuple[float, str], Entry] = {}
    cells: dict[tuple[float, str], list[str]] = {}
    disturbances = []
    for column, run in enumerate(runs):
        own = []
        for entry in entries(run):
            if entry.event.kind != "disturbance":
                key = (entry.event.time, entry.text)
                shared.setdefault(key, entry)
                cells.setdefault(key, ["–"] * len(runs))[column] = entry.taken
            elif not entry.is_halt:
                own.append(f"{entry.taken} (from {wording.seconds(entry.event.time)})")
        disturbances.append("; ".join(own) or ("none" if run.summary.in_line else "–"))
    table: list[tuple[str, float | None, list[str]]] = [
        (text, time, cells[time, text]) for time, text in cells
    ]
    return list(shared.values()), [*table, ("Other losses of the line", None, disturbances)]


def _during(runs: Sequence[Run]) -> Span:
    start = min(float(run.trajectory.time[0]) for run in runs)
    end = max(float(run.trajectory.time[-1]) for run in runs)
    return start, end if end > start else start + runs[0].scenario.period


def _render(
    template: str,
    runs: Mapping[str, Run],
    plots: list[Spec],
    stills: Mapping[str, str],
    **content: object,
) -> str:
    """With `stills`, the page has those in place of its player and plots."""
    each = list(runs.values())
    bodies = sum(run.scenario.body_count for run in each)
    count = int(np.clip(_BODY_FRAMES // bodies, *_FRAMES))
    scenes = [scene.film(run, count) for run in each]
    looks = np.unique(np.concatenate([np.unique(view.look) for view in scenes]))
    legend = [scene.LOOKS[look] for look in looks]
    if each[0].scenario.obstacles:
        legend.append(("Obstacle", style.PALE_OBSTACLE))
    if each[0].scenario.people:
        legend.append(("Person", style.PERSON))
    legend += zone_legend(each[0].scenario)
    start, end = _during(each)
    data = {
        "start": start,
        "end": end,
        "colours": _COLOURS,
        "font": plotly_specs.FONT,
        "looks": scene.LOOKS,
        "failedLook": scene.FAILED,
        "dart": scene.DART,
        "scenes": [_scene_data(view) for view in scenes],
        "plots": plots,
    }
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(seconds=wording.seconds, metres=wording.metres)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    # A global, so that the macros see it.
    environment.globals["can_play"] = not stills
    return environment.get_template(template).render(
        data=data,
        labels=list(runs),
        names=each[0].trajectory.names,
        estimated=[
            key for key in each[0].estimated if march_is_judged(each[0]) or "march" not in key
        ],
        line_is_judged=line_is_judged(each[0]),
        legend=legend,
        is_steep=steepness(each[0]) > 0.7,
        has_floor=each[0].scenario.map is not None or straight_direction(each[0]) is None,
        has_map=each[0].scenario.map is not None,
        has_route=any(view.routes.corners for view in scenes),
        overview=scenes[0].prefers_overview,
        has_chain=any((view.frames.leader >= 0).any() for view in scenes),
        css=_asset("page.css"),
        scripts=_asset("top_view.js") + _asset("player.js"),
        plotly=_plotly_script(),
        stills=stills,
        **content,
    )


def _scene_data(view: scene.Scene) -> Spec:
    frames, scenario = view.frames, view.run.scenario
    # Counted from the fleet, so that single precision is enough on a map with a distant origin.
    east, north = view.camera[0, :2].round().tolist()
    return {
        "origin": [east, north],
        "names": [plotly_specs.text(name) for name in frames.names],
        "radii": [robot.safety_radius for robot in scenario.robots],
        "obstacles": [
            {"name": plotly_specs.text(obstacle.name), "radius": obstacle.radius}
            for obstacle in scenario.obstacles
        ],
        "people": [plotly_specs.text(person.name) for person in scenario.people],
        "personRadius": PERSON_RADIUS,
        "personPlaces": _packed(frames.people - [east, north]),
        "spacing": scenario.march.spacing,
        "direction": straight_direction(view.run),
        "floor": plotly_specs.floor_layout(view.run),
        "routes": [_packed(corners - [east, north]) for corners in view.routes.corners],
        "routeInForce": _packed(view.routes.in_force, "<i4"),
        "overview": scene.overview(view.run).tolist(),
        "trailSeconds": scene.trail_seconds(view.run),
        "inLine": view.run.summary.in_line if line_is_judged(view.run) else None,
        "halt": next((entry.event.time for entry in entries(view.run) if entry.is_halt), None),
        "time": _packed(frames.time, "<f8"),
        "x": _packed(frames.x - east),
        "y": _packed(frames.y - north),
        "heading": _packed(frames.heading),
        "leader": _packed(frames.leader, "<i4"),
        "look": _packed(view.look, "u1"),
        "obstacleX": _packed(frames.obstacle_x - east),
        "obstacleY": _packed(frames.obstacle_y - north),
        "camera": _packed(view.camera - [east, north, 0, 0]),
    }


def _packed(values: NDArray[Any], kind: str = "<f4") -> str:
    return base64.b64encode(values.astype(kind).tobytes()).decode()


def _asset(name: str) -> str:
    return (files("line_march.analysis.report") / "assets" / name).read_text(encoding="utf-8")


def _plotly_file() -> Path | None:
    """Find Plotly's script without the slow import. Debian's and Ubuntu's packages lack it."""
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        return None
    path = Path(spec.origin).parent / "package_data" / "plotly.min.js"
    return path if path.is_file() else None


def _plotly_script() -> str:
    path = _plotly_file()
    return path.read_text(encoding="utf-8") if path else ""
