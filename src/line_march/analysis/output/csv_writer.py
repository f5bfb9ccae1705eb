"""Write `trajectory.csv` as the run goes, so that its length costs no memory."""

from __future__ import annotations

import csv
import math
from pathlib import Path

from line_march.analysis.measures.trajectory import Trajectory
from line_march.control import Status

COLUMNS = ("t", "robot", "x", "y", "heading", "working", "leader", "status")


class CsvWriter:
    """One row for each robot and frame. Numbers read back exactly; unknown ones are empty."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def __enter__(self) -> CsvWriter:
        self._file = self._path.open("x", encoding="utf-8", newline="")
        self._rows = csv.writer(self._file, lineterminator="\n")
        self._rows.writerow(COLUMNS)
        return self

    def add(self, chunk: Trajectory) -> None:
        """Append the next frames."""
        names = [_as_text(name) for name in chunk.names]
        statuses = {status.value: status.name.lower() for status in Status}
        for frame, time in enumerate(chunk.time.tolist()):
            poses = (
                ["" if math.isnan(value) else value for value in part[frame].tolist()]
                for part in (chunk.x, chunk.y, chunk.heading)
            )
            self._rows.writerows(
                zip(
                    [round(time, 9)] * len(names),
                    names,
                    *poses,
                    map(int, chunk.working[frame].tolist()),
                    (names[index] if index >= 0 else "" for index in chunk.leader[frame].tolist()),
                    (statuses[status] for status in chunk.status[frame].tolist()),
                )
            )

    def __exit__(self, *exception: object) -> None:
        self._file.close()


def _as_text(name: str) -> str:
    """Keep a spreadsheet from running a name from someone's bag as a formula."""
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name
