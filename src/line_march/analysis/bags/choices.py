"""The options of an analysis."""

from __future__ import annotations

from dataclasses import dataclass

from line_march.analysis.bags.bag_error import BagError
from line_march.analysis.bags.identifying.discovery import PoseRequest

_OPTIONS = {
    "clock": ("auto", "header", "receive"),
    "anchor": ("auto", "always", "never"),
    "up": ("auto", "z", "y"),
}


@dataclass(frozen=True)
class Choices:
    """What the user asked of the analysis."""

    requests: tuple[PoseRequest, ...]
    start: float
    end: float
    clock: str
    anchor: str
    up: str
    max_frames: int | None

    def __post_init__(self) -> None:
        """Refuse what cannot be meant, before the bag is read."""
        for option, allowed in _OPTIONS.items():
            if (given := getattr(self, option)) not in allowed:
                raise BagError(f"{option} is '{given}'; choose from {', '.join(allowed)}")
        if not 0 <= self.start < self.end:
            raise BagError(
                f"start is {self.start:g} s and end is {self.end:g} s; "
                "start must be zero or more, and before end"
            )

    def is_requested(self, label: str) -> bool:
        """Tell whether the user named this topic or TF frame."""
        return any(request.covers(label) for request in self.requests)

    def nothing_between(self, first: float, last: float) -> BagError:
        """Give the error for a span that the recording does not reach."""
        return BagError(
            f"the recording runs from {first:g} to {last:g} s, "
            f"and holds nothing from {self.start:g} to {self.end:g} s."
        )
