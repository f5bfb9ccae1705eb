"""A run that was pieced together from a bag's poses, and what may be judged of any run."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace

import numpy as np

from line_march.analysis.measures.results import Run, Series, Summary


@dataclass(frozen=True, eq=False)
class RecordedRun(Run):
    """A run with what the analysis found out about its robots."""

    sources: dict[str, str] = field(default_factory=dict)
    """The topic or TF frame that gave each robot's poses."""
    attempts_line: bool = True
    """False for robots without a scenario that show no sign of marching in line."""
    knows_distances: bool = True
    """False where the poses do not tell where the robots were in relation to one another."""

    def without_unfounded(self) -> RecordedRun:
        """Take out what rests on unknown distances, or on a march that nobody had in mind."""
        if march_is_judged(self):
            return self
        whole, events = self.summary, self.summary.events
        start = (replace(events[0], time_to_line=None),)
        if self.knows_distances:
            summary = replace(whole, in_line=(), ends_in_line=False, final_order=(), events=start)
            return replace(self, summary=summary)
        summary = Summary(
            (), False, (), None, None, whole.robots, whole.duration, start, whole.unsafe_steps
        )
        unknown = np.full((len(fields(Series)), len(self.trajectory)), np.nan)
        return replace(self, summary=summary, series=Series(*unknown))


def sources_of(run: Run) -> dict[str, str]:
    """Give each robot's topic, where the robots had to be found in a bag."""
    return run.sources if isinstance(run, RecordedRun) else {}


def distances_are_known(run: Run) -> bool:
    """Tell whether margins and the line can be measured at all."""
    return not isinstance(run, RecordedRun) or run.knows_distances


def march_is_judged(run: Run) -> bool:
    """Tell whether the robots were given a march, or seem to have had one, and it can be seen."""
    return not isinstance(run, RecordedRun) or (run.attempts_line and run.knows_distances)


def line_is_judged(run: Run) -> bool:
    """Tell whether there is a fleet that was meant to be in line."""
    return march_is_judged(run) and len(run.scenario.robots) > 1
