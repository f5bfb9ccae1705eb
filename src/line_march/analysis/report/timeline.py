"""The rows of the timeline: when the fleet was in line, and what else went on."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from line_march.analysis.measures.recorded_run import line_is_judged
from line_march.analysis.measures.results import Run
from line_march.analysis.report import signals, style, wording
from line_march.analysis.report.signals import Span
from line_march.control.state import Status

_MOST_FAILURE_ROWS = 4


class Row(NamedTuple):
    """A condition, and the stretches of time in which it held."""

    label: str
    colour: str
    spans: list[Span]


def rows(run: Run) -> list[Row]:
    """List the in-line row, and each other condition that ever held."""
    frames, series = run.trajectory, run.series
    unknown = ~(np.isfinite(frames.x) & np.isfinite(frames.y))
    margins = [series.robot_margin, series.obstacle_margin, series.wall_margin]
    arrival = run.summary.time_to_goal
    conditions = (
        ("Avoiding", style.AMBER, (frames.status == Status.AVOIDING).any(axis=1)),
        ("Safety filter acts", style.PURPLE, (frames.status == Status.FILTERED).any(axis=1)),
        ("Giving way", style.BROWN, (frames.status == Status.GIVING_WAY).any(axis=1)),
        ("Blind corner", style.BROWN, (frames.status == Status.CAUTIOUS).any(axis=1)),
        ("No safe command", style.RED, (frames.status == Status.UNSAFE).any(axis=1)),
        ("Margin broken", style.RED, np.fmin.reduce(margins) < 0),
        ("Pose missing", style.INK, unknown.any(axis=1)),
    )
    others = [
        Row(label, colour, signals.spans(frames.time, np.asarray(flags)))
        for label, colour, flags in conditions
    ]
    return [
        *([Row("In line", style.GREEN, list(run.summary.in_line))] if line_is_judged(run) else []),
        *(
            []
            if arrival is None
            else [Row("At the goal", style.NAVY, [(arrival, float(frames.time[-1]))])]
        ),
        *failure_rows(run),
        *(row for row in others if row.spans),
    ]


def failure_rows(run: Run) -> list[Row]:
    """Give a row for each robot that failed, or one for all where there are many."""
    end = float(run.trajectory.time[-1])
    failed: dict[str, list[Span]] = {}
    # From the events, since a short failure may fall between the frames that were kept.
    for event in run.summary.events:
        if event.kind == "failure":
            failed.setdefault(str(event.robot), []).append((event.time, end))
        elif event.kind == "recovery":
            spans = failed[str(event.robot)]
            spans[-1] = (spans[-1][0], event.time)
    if len(failed) > _MOST_FAILURE_ROWS:
        every = sorted({span for spans in failed.values() for span in spans})
        return [Row(f"{wording.count(len(failed), 'robot')} failed", style.GREY, every)]
    return [Row(f"{name} failed", style.GREY, spans) for name, spans in failed.items()]
