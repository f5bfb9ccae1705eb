"""A sweep's folder: a journal to resume from, the results, and the cases that failed."""

from __future__ import annotations

import csv
import io
import json
import os
from pathlib import Path
from typing import Any

from line_march.analysis.output.folder import write_atomically
from line_march.errors import InputError
from line_march.scenario import dump_scenario, scenario_to_dict
from line_march.sweep.runner import Outcome, Sweep, as_text

JOURNAL = "sweep.jsonl"
RESULTS = "results.csv"
PLOT = "sweep.png"
FAILURES = "failures"
_JOURNAL_VERSION = 1
_FIRST_MEASURES = 5
"""The columns before `file`. Later ones come after it, so that none changes its place."""


class SweepFolder:
    """Keeps each outcome as it comes, so that the same sweep goes on where it was interrupted."""

    def __init__(self, path: Path, sweep: Sweep) -> None:
        """Open the folder. One that holds anything but this same sweep is refused."""
        self.path = path
        self.outcomes: dict[int, Outcome] = {}
        self._sweep, self._cases = sweep, sweep.cases()
        header = json.dumps(_describe(sweep))
        try:
            if os.path.lexists(path / JOURNAL):
                self._resume(header)
                return
            taken = [name for name in (RESULTS, PLOT, FAILURES) if os.path.lexists(path / name)]
            if taken:
                raise InputError(f"{path}: a sweep would replace {taken[0]}; name another folder")
            path.mkdir(parents=True, exist_ok=True)
            write_atomically(path / JOURNAL, header + "\n")
        except OSError as error:
            raise InputError(
                f"{path}: cannot write here: {error.strerror}; name another folder"
            ) from None

    def _resume(self, header: str) -> None:
        journal = self.path / JOURNAL
        # What follows the last line break was cut off in the middle of writing.
        *lines, torn = journal.read_bytes().split(b"\n")
        if lines[:1] != [header.encode()]:
            raise InputError(
                f"{self.path}: this folder holds a different sweep; "
                "repeat its command to resume it, or name another folder"
            )
        for place, line in enumerate(lines[1:], 2):
            try:
                outcome = Outcome(**json.loads(line))
                is_sound = outcome.number in range(len(self._cases))
            except (ValueError, TypeError):
                is_sound = False
            if not is_sound:
                raise InputError(f"{journal}: line {place} is damaged; delete it to run it again")
            self.outcomes[outcome.number] = outcome
        os.truncate(journal, journal.stat().st_size - len(torn))

    def missing(self) -> list[int]:
        """Give the numbers of the cases that are still to run."""
        return [number for number in range(len(self._cases)) if number not in self.outcomes]

    def add(self, outcome: Outcome) -> None:
        """Keep an outcome, and the scenario that replays it if it failed."""
        if name := self._failure_file(outcome):
            (self.path / FAILURES).mkdir(exist_ok=True)
            scenario = self._sweep.scenario_of(self._cases[outcome.number])
            write_atomically(self.path / name, dump_scenario(scenario))
        with (self.path / JOURNAL).open("a", encoding="utf-8", newline="\n") as journal:
            journal.write(json.dumps(outcome._asdict()) + "\n")
        self.outcomes[outcome.number] = outcome

    def groups(self) -> dict[str, list[Outcome]]:
        """Gather the outcomes that differ only by seed."""
        groups: dict[str, list[Outcome]] = {}
        for number, outcome in sorted(self.outcomes.items()):
            groups.setdefault(self._sweep.label_of(self._cases[number]), []).append(outcome)
        return groups

    def write_results(self) -> None:
        """Write a row for each case. Keys and values have passed the scenario's checks."""
        text = io.StringIO()
        table = csv.writer(text, lineterminator="\n")
        names = list(Outcome._fields[1:])
        names.insert(_FIRST_MEASURES, "file")
        table.writerow(["policy", *self._sweep.grid, "seed", *names])
        for number, outcome in sorted(self.outcomes.items()):
            case = self._cases[number]
            measures = [int(value) if isinstance(value, bool) else value for value in outcome[1:]]
            table.writerow(
                [
                    case.policy,
                    *map(as_text, case.values),
                    case.seed,
                    *measures[:_FIRST_MEASURES],
                    self._failure_file(outcome),
                    *measures[_FIRST_MEASURES:],
                ]
            )
        write_atomically(self.path / RESULTS, text.getvalue())

    def _failure_file(self, outcome: Outcome) -> str:
        if outcome.is_safe and outcome.ends_well and not outcome.broken_checks:
            return ""
        case = self._cases[outcome.number]
        return f"{FAILURES}/{outcome.number}-{case.policy}-seed{case.seed}.yaml"


def _describe(sweep: Sweep) -> dict[str, Any]:
    return {
        "version": _JOURNAL_VERSION,
        "scenario": None if sweep.scenario is None else scenario_to_dict(sweep.scenario),
        "policies": sweep.policies,
        "grid": sweep.grid,
        "seeds": [sweep.seeds.start, sweep.seeds.stop],
    } | {name: True for name in ("onboard", "people") if getattr(sweep, name)}
