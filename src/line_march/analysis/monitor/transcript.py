"""Keep what the robots and the base station say during a run, without the repeats."""

from __future__ import annotations

import math
from dataclasses import replace

from line_march.analysis.measures.results import Remark, Run
from line_march.fleet.stalls import StallWatch, gist
from line_march.fleet.statuses import HeardStatus

_MOST_REMARKS = 20_000
_SECONDS_TO_SPEAK = 1.5
"""A robot that has not spoken for so long is described by what the base station says of it."""


class Transcript:
    """Two texts that differ only in their numbers say the same."""

    def __init__(self) -> None:
        """Begin with nothing said."""
        self.remarks: list[Remark] = []
        self.statuses: dict[str, str] = {}
        """How each robot was last described."""
        self._logged: dict[str, tuple[float, str]] = {}
        self._spoke_at: dict[str, float] = {}
        self._stalls = StallWatch()

    def add_status(self, robot: str, status: HeardStatus) -> None:
        """Take what a robot says of itself, or the base station of one that is silent."""
        time, text = status.heard_at, status.message
        if status.values.get("condition") != "silent":
            self._spoke_at[robot] = time
        elif time - self._spoke_at.get(robot, -math.inf) < _SECONDS_TO_SPEAK:
            return
        if gist(text) != gist(self.statuses.get(robot, "")):
            self._keep(Remark(round(time, 3), robot, text))
        self.statuses[robot] = text
        self._stalls.note(time, robot, status.stall)

    def added_to(self, run: Run) -> Run:
        """Give the run with what was said, and its stalls."""
        summary = replace(run.summary, stalls=self._stalls.all(float(run.trajectory.time[-1])))
        return replace(run, summary=summary, remarks=tuple(self.remarks))

    def add(self, time: float, who: str, text: str) -> None:
        """Take a line of a log. One that goes on without a pause counts once."""
        (last_at, last), self._logged[who] = self._logged.get(who, (0.0, "")), (time, text)
        if text != last or time - last_at > _SECONDS_TO_SPEAK:
            self._keep(Remark(round(time, 3), who, text))

    def _keep(self, remark: Remark) -> None:
        if len(self.remarks) < _MOST_REMARKS:
            self.remarks.append(remark)
