"""What the doctor says: each finding, with its fix."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple


class Severity(Enum):
    """How much a finding matters."""

    OK = "ok"
    WARNING = "warning"
    """It may be meant, or matter only to some runs."""
    PROBLEM = "problem"


class Finding(NamedTuple):
    """One thing that was checked."""

    severity: Severity
    subject: str
    text: str
    fix: str = ""

    def lines(self) -> list[str]:
        """Put it into lines. What came over the network is shown as plain text."""
        lines = [f"{self.severity.value:9}{self.subject}: {self.text}"]
        lines += [f"{'':9}fix: {self.fix}"] if self.fix else []
        return ["".join(filter(str.isprintable, line)) for line in lines]


def ok(subject: str, text: str) -> Finding:
    """Say that something is as it should be."""
    return Finding(Severity.OK, subject, text)


def warning(subject: str, text: str, fix: str) -> Finding:
    """Say that something may be wrong."""
    return Finding(Severity.WARNING, subject, text, fix)


def problem(subject: str, text: str, fix: str) -> Finding:
    """Say that something keeps a run from working."""
    return Finding(Severity.PROBLEM, subject, text, fix)
