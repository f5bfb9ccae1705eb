"""Measure a run's frames as they come, and at the end print and save the result."""

from __future__ import annotations

import contextlib
import os
from dataclasses import replace

from line_march.analysis.measures.meter import meter_for
from line_march.analysis.measures.trajectory import Trajectory
from line_march.analysis.monitor.pose_errors import PoseErrors
from line_march.analysis.monitor.transcript import Transcript
from line_march.analysis.output.csv_writer import CsvWriter
from line_march.analysis.output.folder import CSV, REPORT, SCENARIO, SUMMARY
from line_march.analysis.output.saving import OutputFolder, stage_run
from line_march.analysis.output.table import format_summary
from line_march.errors import InputError
from line_march.scenario import Scenario

_MOST_FRAMES = 5000
_NEVER_MOVED = 3


class Judge:
    """The output folder is claimed at once, so that a refusal comes before the run."""

    def __init__(self, scenario: Scenario, out: str, report: bool, csv: bool) -> None:
        """Write no files if `out` is empty."""
        self._scenario, self._report = scenario, report
        self._meter = meter_for(scenario, scenario.steps + 1, _MOST_FRAMES, compiled=False)
        self._span: list[float] = []
        self.transcript = Transcript()
        self._files = contextlib.ExitStack()
        self._folder: OutputFolder | None = None
        self._csv: CsvWriter | None = None
        if csv and not out:
            raise InputError("parameter csv needs a folder; name one with out")
        if out:
            folder = OutputFolder(os.path.expanduser(out), names=(SUMMARY, REPORT, SCENARIO, CSV))
            self._folder = self._files.enter_context(folder)
            if csv:
                self._csv = self._files.enter_context(CsvWriter(folder.stage(CSV)))

    def add(self, frames: Trajectory) -> None:
        """Measure the next frames."""
        self._meter.add(frames)
        self._span = [*(self._span[:1] or frames.time[:1].tolist()), float(frames.time[-1])]
        if self._csv:
            self._csv.add(frames)

    def conclude(self, pose_errors: PoseErrors | None = None) -> int:
        """Print the measures, save the files, and give the exit status."""
        if not self._span:
            said = [f"{robot}: {text}" for robot, text in self.transcript.statuses.items()]
            nothing = "Nothing was measured: the scenario had not begun, or was over."
            print(nothing, *said, sep="\n", flush=True)
            # An exception makes the folder take back what it had staged.
            with contextlib.suppress(InputError), self._files:
                raise InputError
            return 0
        run = self.transcript.added_to(self._meter.result())
        run = replace(run, notes=(*run.notes, *self._notes()))
        if pose_errors is not None:
            run = replace(run, summary=pose_errors.added_to(run.summary))
        lines = [*run.notes, format_summary(run)]
        try:
            if self._folder:
                with self._files:
                    notes = stage_run(run, self._folder, self._report, None)
                name = REPORT if self._report and not notes else SUMMARY
                lines += [*notes, f"Saved: {self._folder.path.absolute() / name}"]
        finally:
            # Last, as the terminal may be gone; and always, as the disk may be full.
            print(*lines, sep="\n", flush=True)
        return (_NEVER_MOVED if run.summary.never_moved else 0) if run.summary.is_safe else 1

    def _notes(self) -> list[str]:
        (start, end), duration = self._span, self._scenario.duration
        notes = []
        if self._scenario.is_endless:
            notes += [f"Only the time from {start:g} s on was measured."] * (start > 0)
        elif start > 0 or end < duration - self._scenario.period:
            notes.append(f"Only {start:g} s to {end:g} s of the {duration:g} s were measured.")
        return notes
