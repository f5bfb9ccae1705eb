"""A run's events in words, and whether it ends in the planned halt."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from line_march.analysis.measures.meter import window
from line_march.analysis.measures.results import Event, Run
from line_march.analysis.report import signals, wording
from line_march.control.state import Status

MOST_EVENTS = 1000
_NEAR = 3.0  # spacings


class Entry(NamedTuple):
    """An event, and how long the line took to form after it."""

    event: Event
    text: str
    taken: str
    is_halt: bool = False


def entries(run: Run) -> list[Entry]:
    """Put the run's events into words. The planned halt may unsettle the line, yet is no fault."""
    halted = has_halted(run)
    result = []
    for event in run.summary.events[:MOST_EVENTS]:
        row, delay = signals.row_at(run.trajectory, event.time), event.time_to_line
        text = _text(run, event, row)
        if halted and event.kind == "disturbance" and _has_arrived(run, row):
            taken = "–" if delay is None else wording.seconds(delay)
            result.append(Entry(event, "Halt", taken, is_halt=True))
        elif delay is not None:
            stayed = delay == 0 and event.kind != "start"
            result.append(
                Entry(event, text, "stayed in line" if stayed else wording.seconds(delay))
            )
        else:
            result.append(Entry(event, text, "halted first" if halted else "not by the end"))
    return result


def _text(run: Run, event: Event, row: int) -> str:
    if event.kind == "start":
        return "Start"
    if event.kind != "disturbance":
        return f"{event.robot} {'fails' if event.kind == 'failure' else 'is back'}"
    frames, obstacles = run.trajectory, run.scenario.obstacles
    after = min(row + 1, len(frames) - 1)
    if np.isnan(frames.x[after, frames.working[after]]).any():
        return "Pose missing"
    settling, arrival = window(run.scenario), run.summary.time_to_goal
    if arrival is not None and abs(event.time - arrival) <= settling:
        return "Halt at the goal"
    legs = frames.legs
    if any(
        abs(event.time - leg.time) <= settling and leg.route is not before.route
        for before, leg in zip(legs, legs[1:])
        if not (before.is_driven and leg.is_driven)
    ):
        return "New route"
    if (frames.status[max(0, row - 1) : after + 1] == Status.GIVING_WAY).any():
        return "Giving way"
    east = frames.obstacle_x[row, :, None] - frames.x[row, frames.working[row]]
    north = frames.obstacle_y[row, :, None] - frames.y[row, frames.working[row]]
    gaps = signals.least(np.hypot(east, north)) - [obstacle.radius for obstacle in obstacles]
    if not (gaps < _NEAR * run.scenario.march.spacing).any():
        return "Line lost"
    return f"Line lost near {obstacles[np.nanargmin(gaps)].name}"


def has_halted(run: Run) -> bool:
    """Tell whether the fleet ends standing, with its head at the marching distance."""
    frames = run.trajectory
    if len(frames) < 2 or not _has_arrived(run, -1):
        return False
    row = min(signals.row_at(frames, frames.time[-1] - window(run.scenario)), len(frames) - 2)
    moved = np.hypot(frames.x[-1] - frames.x[row], frames.y[-1] - frames.y[row])
    allowed = run.scenario.velocity_tolerance * (frames.time[-1] - frames.time[row])
    return bool((moved[frames.working[-1]] <= allowed).all())


def _has_arrived(run: Run, row: int) -> bool:
    frames, march = run.trajectory, run.scenario.march
    if march.distance is None:
        return False
    east, north = march.direction
    start = max(x * east + y * north for x, y, _ in run.scenario.starts)
    along = (frames.x[row] * east + frames.y[row] * north)[frames.working[row]]
    return bool((along >= start + march.distance - march.spacing).any())
