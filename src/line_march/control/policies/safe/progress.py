"""Notice that a robot gets nowhere, and ask for a new itinerary."""

from __future__ import annotations

from line_march.compiled import compilable
from line_march.control.law import Law
from line_march.control.state import Course, Way


@compilable
def time_held_up(law: Law, way: Way, is_trying: bool, gain: float, stride: float) -> float:
    """Give for how long a robot has tried in vain to gain a stride on its best so far."""
    if gain > way.best + stride:
        way.best, way.waited = gain, 0.0
    elif is_trying:
        way.waited += law.period
    return way.waited


@compilable
def ask_for_a_plan(course: Course, time: float, rest: float) -> None:
    """Mark the itinerary as stale, once it has been in force for `rest` seconds."""
    if time > course.planned_at + rest:
        course.is_stale = True
