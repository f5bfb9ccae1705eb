"""The verdict on the paper's five objectives, on walls and the goal, and on the whole run."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

import numpy as np

from line_march.analysis.measures.recorded_run import (
    distances_are_known,
    line_is_judged,
    march_is_judged,
)
from line_march.analysis.measures.results import PeopleSummary, Run
from line_march.analysis.report import signals, wording
from line_march.analysis.report.events import has_halted
from line_march.analysis.report.signals import Floats


class Grade(Enum):
    """How an objective came out, in the reader's words."""

    MET = "Met"
    MISSED = "Missed"
    HALTED = "Halted"
    VOID = "Not judged"


@dataclass(frozen=True)
class Verdict:
    """One objective. `time` is the moment that the detail speaks of."""

    objective: str
    grade: Grade
    detail: str
    figure: str = ""
    time: float | None = None
    estimated: bool = False


class Headline(NamedTuple):
    """The whole run in a line."""

    grade: Grade
    text: str


class Measure(NamedTuple):
    """One of the three errors that decide whether the fleet is in line."""

    objective: str
    name: str
    unit: str
    values: Floats
    limit: float
    estimated: bool


def line_measures(run: Run) -> tuple[Measure, Measure, Measure]:
    """Give the gap error, the lateral spread and the velocity error, each with its limit."""
    series = run.series
    length, speed = run.scenario.position_tolerance, run.scenario.velocity_tolerance
    guessed = wording.is_estimated(run, "march.spacing", "march.velocity")
    return (
        Measure("Exact spacing", "Gap error", "m", series.gap_error, length, guessed),
        Measure("Single file", "Lateral spread", "m", series.spread, length, guessed),
        Measure("Common velocity", "Velocity error", "m/s", series.velocity_error, speed, guessed),
    )


def verdicts(run: Run) -> list[Verdict]:
    """Judge safety over the whole run, and the line and its arrival at the end."""
    if not distances_are_known(run):
        return [Verdict("Safety distances", Grade.VOID, "The recording does not tell them")]
    summary = run.summary
    robot_row, obstacle_row, wall_row = signals.worst_frames(run)
    no_pair = "Only one robot" if len(summary.robots) == 1 else "No two robots seen together"
    no_obstacle = "No working robot seen" if run.scenario.obstacles else "No obstacles listed"
    walls = _margin(run, "Clear of walls", summary.min_wall_margin, wall_row, "No robot seen")
    return [
        _margin(run, "Robots keep apart", summary.min_robot_margin, robot_row, no_pair),
        _margin(run, "Clear of obstacles", summary.min_obstacle_margin, obstacle_row, no_obstacle),
        *([walls] if run.scenario.map else []),
        *([_among_people(run.summary.people)] if run.summary.people else []),
        *(_line_verdicts(run) if march_is_judged(run) else []),
        *([] if summary.arrived is None else [_arrival(run)]),
    ]


def _among_people(people: PeopleSummary) -> Verdict:
    objective = "Drives into nobody"
    if people.min_room is None:
        return Verdict(objective, Grade.VOID, "No person seen")
    if people.caused:
        first, count = people.caused[0], wording.count(len(people.caused), "contact")
        detail = f"First {first.robot} into {first.person},"
        return Verdict(objective, Grade.MISSED, detail, count, first.time)
    detail = f"{wording.seconds(people.time_lost)} lost in giving way. Least room,"
    room = wording.metres(people.min_room)
    return Verdict(objective, Grade.MET, detail, room, people.min_room_time)


def _arrival(run: Run) -> Verdict:
    summary, objective = run.summary, "Reaches the goal"
    if summary.time_to_goal is None:
        return Verdict(objective, Grade.MISSED, "The line does not end in formation at the goal")
    figure = wording.seconds(summary.time_to_goal)
    return Verdict(objective, Grade.MET, "Arrived in formation", figure, summary.time_to_goal)


def _line_verdicts(run: Run) -> list[Verdict]:
    summary = run.summary
    gap, spread, velocity = (_at_the_end(run, measure) for measure in line_measures(run))
    if summary.max_track_error is not None and spread.grade is not Grade.VOID:
        track = f"Greatest track error {wording.metres(summary.max_track_error)}"
        spread = replace(spread, detail=f"{spread.detail}. {track}")
    if len(summary.final_order) == 1:
        gap, spread = (
            Verdict(verdict.objective, Grade.VOID, "Only one robot marches")
            for verdict in (gap, spread)
        )
    if has_halted(run):
        detail = f"Stands, as asked, after {run.scenario.march.distance:g} m"
        velocity = Verdict(velocity.objective, Grade.HALTED, detail)
    return [gap, spread, velocity]


def _margin(run: Run, objective: str, least: float | None, row: int | None, void: str) -> Verdict:
    if least is None or row is None:
        return Verdict(objective, Grade.VOID, void)
    return Verdict(
        objective,
        Grade.MET if least >= 0 else Grade.MISSED,
        "Least margin,",
        wording.metres(least),
        float(run.trajectory.time[row]),
        wording.is_estimated(run, "safety_radius"),
    )


def _at_the_end(run: Run, measure: Measure) -> Verdict:
    verdict = Verdict(measure.objective, Grade.VOID, "Not known at the end")
    if not run.trajectory.working[-1].any():
        return replace(verdict, detail="No robot works at the end")
    value = float(measure.values[-1])
    if np.isnan(value):
        return verdict
    # A thinned series holds the worst of many steps, which may reach back before the last span.
    met = run.summary.ends_in_line or value <= measure.limit
    return replace(
        verdict,
        grade=Grade.MET if met else Grade.MISSED,
        figure=wording.quantity(value, measure.unit) if met == (value <= measure.limit) else "",
        detail=f"{measure.name} at the end; limit\xa0{measure.limit:.3g}\xa0{measure.unit}",
        estimated=measure.estimated,
    )


def headline(run: Run) -> Headline:
    """Say whether the run was safe, and whether and when the line formed."""
    summary = run.summary
    line = _line_headline(run) if line_is_judged(run) else _paths_headline(run)
    if summary.time_to_goal is not None:
        line = Headline(
            Grade.MET, f"At the goal after {wording.seconds(summary.time_to_goal)}. {line.text}"
        )
    elif summary.arrived is not None:
        line = Headline(Grade.MISSED, f"Not at the goal in formation by the end. {line.text}")
    if summary.people and summary.people.caused:
        return Headline(Grade.MISSED, f"A robot drove into a person. {line.text}")
    if not summary.is_safe:
        return Headline(Grade.MISSED, f"A safety distance was broken. {line.text}")
    if summary.min_margin is None:
        return line
    where = " where poses are known" if np.isnan(run.trajectory.x).any() else ""
    return Headline(line.grade, f"{line.text} No safety distance was broken{where}.")


def _paths_headline(run: Run) -> Headline:
    paths = sorted(robot.path_length for robot in run.summary.robots.values())
    if len(paths) == 1:
        return Headline(Grade.VOID, f"One robot drove {paths[0]:.2f} m; there is no line to judge.")
    driven = " to ".join(dict.fromkeys(f"{path:.2f} m" for path in (paths[0], paths[-1])))
    why = "keep to no line" if distances_are_known(run) else "their distances are unknown"
    return Headline(Grade.VOID, f"The robots drove {driven} each, and {why}.")


def _line_headline(run: Run) -> Headline:
    summary = run.summary
    first = summary.time_to_line
    formed = "Never in line" if first is None else f"In line at {wording.seconds(first)}"
    if summary.ends_in_line:
        again = "from then on" if len(summary.in_line) == 1 else "again at the end"
        return Headline(Grade.MET, f"{formed}, and {again}.")
    if not run.trajectory.working[-1].any():
        return Headline(Grade.MISSED, f"{formed}; no robot works at the end.")
    gap, spread, velocity = line_measures(run)
    if has_halted(run) and all(error.values[-1] <= error.limit for error in (gap, spread)):
        ending = "halted in formation at the marching distance."
        return Headline(Grade.MET, ending.capitalize() if first is None else f"{formed}; {ending}")
    if np.isnan(velocity.values[-1]):
        return Headline(Grade.VOID, f"{formed}; too little is known to judge the end.")
    if all(error.values[-1] <= error.limit for error in (gap, spread, velocity)):
        return Headline(Grade.MISSED, f"{formed}; within the limits at the end, but too briefly.")
    return Headline(Grade.MISSED, f"{formed}{'' if first is None else ', but not at the end'}.")
