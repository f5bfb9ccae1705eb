"""The figure of snapshots: a row of top views for each phase of a run."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from line_march.analysis.measures.results import Run
from line_march.analysis.report import scene, signals, top_view, wording
from line_march.analysis.report.course import steepness, straight_direction
from line_march.analysis.report.events import entries

_MOST_PHASES = 6


class Phase(NamedTuple):
    """What begins a phase, and the four frames that show it."""

    title: str
    rows: tuple[int, ...]


def phases(run: Run) -> list[Phase]:
    """Cut the run at its events. The inner frames fall while the line is forming."""
    finish = float(run.trajectory.time[-1])
    # Events that nearly coincide make one phase.
    least = run.summary.duration / 50
    kept = entries(run)[:1]
    for entry in entries(run)[1:]:
        if kept[-1].event.time + least < entry.event.time < finish - least:
            kept.append(entry)
    # Where there are too many, the timetable's events matter more than disturbances.
    kept = sorted(kept, key=lambda entry: entry.event.kind == "disturbance")[:_MOST_PHASES]
    kept.sort(key=lambda entry: entry.event.time)
    result = []
    for entry, end in zip(kept, [entry.event.time for entry in kept[1:]] + [finish]):
        start = entry.event.time
        forming = min(entry.event.time_to_line or end - start, end - start)
        if straight_direction(run) is None:
            # On a route, the way is as much worth seeing as the forming.
            forming = max(forming, min(end, run.summary.time_to_goal or end) - start)
        rows = [signals.row_at(run.trajectory, start + share * forming) for share in (0, 0.25, 0.6)]
        # The frame at the next event's time already shows that event.
        last = max(rows[-1], signals.row_at(run.trajectory, end) - (end < finish))
        result.append(Phase(entry.text, (*rows, last)))
    return result


def snapshots(run: Run) -> Figure:
    """Draw each phase of a run."""
    return grid(
        [
            (run, phase._replace(title=f"Phase {number}: {phase.title}"))
            for number, phase in enumerate(phases(run), start=1)
        ]
    )


def grid(rows: Sequence[tuple[Run, Phase]]) -> Figure:
    """Draw a row of top views for each run and phase."""
    across = steepness(rows[0][0]) < 0.3
    row_height = 2.3 if across else 3.5
    height = row_height * len(rows) + 0.45
    figure = Figure(figsize=(14, height))
    seen: set[int] = set()
    for place, (run, phase) in enumerate(rows):
        top = height - place * row_height
        figure.text(0.045, (top - 0.22) / height, phase.title, size=11, weight="bold")
        pitch = 0.97 / len(phase.rows)
        for column, row in enumerate(phase.rows):
            # Placed by hand: the camera needs the axes' final size to keep x and y at one scale.
            box = (
                0.045 + column * pitch,
                (top - row_height + 0.45) / height,
                pitch - 0.035,
                (row_height - 0.95) / height,
            )
            axes = figure.add_axes(box)
            view = scene.still(run, row)
            top_view.draw_floor(axes, run.scenario)
            top_view.draw(axes, view, 0)
            seen.update(np.unique(view.look).tolist())
            axes.set_title(wording.seconds(float(view.frames.time[0])))
            axes.set(xlabel="x (m)", ylabel="" if column else "y (m)")
    figure.legend(handles=legend_handles(seen), loc="lower center", ncol=len(seen))
    return figure


def legend_handles(looks: set[int]) -> list[Line2D]:
    """Give a dot for each look."""
    return [
        Line2D([], [], color=colour, label=name, marker="o", linestyle="")
        for name, colour in (scene.LOOKS[look] for look in sorted(looks))
    ]
