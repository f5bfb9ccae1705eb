"""A fault at one place in a scenario, and the wording that such messages share."""

from __future__ import annotations

import difflib
import reprlib
from collections.abc import Iterable
from typing import Union

Place = tuple[Union[str, int], ...]
"""Keys and list indices, from the top of the file down."""

DECIMAL_COMMA = "write numbers with a decimal point (0.5), not a decimal comma (0,5)"

_SHORT = reprlib.Repr()
_SHORT.maxlevel = 2
_SHORT.maxstring = 70


class Problem(Exception):
    """What is wrong and how to fix it. The reader adds the file and the line."""

    def __init__(
        self,
        text: str,
        *place: str | int,
        line: int | None = None,
        spot: tuple[float, float] | None = None,
    ) -> None:
        super().__init__(text)
        self.text = text
        self.place: Place = place
        self.line = line
        self.spot = spot
        """Where on the floor the cause lies, if it has a place."""

    def under(self, step: str | int) -> Problem:
        """Note the key or list item that the problem was found in."""
        self.place = (step, *self.place)
        return self

    def message(self, source: str) -> str:
        """Put file, line, key, cause and fix on one line."""
        where = source if self.line is None else f"{source}:{self.line}"
        return ": ".join(filter(None, (where, spell(self.place), self.text)))


def spell(place: Place) -> str:
    """Write a place as `robots[2].pose`. Items count from 1, as robots' labels do."""
    steps = (
        f"[{step + 1}]" if isinstance(step, int) else f".{step if _plain(step) else show(step)}"
        for step in place
    )
    return "".join(steps).lstrip(".")


def _plain(key: str) -> bool:
    return key.isprintable() and 0 < len(key) < 70


def show(value: object) -> str:
    """Quote a user's value briefly and on one line."""
    if value is None:
        return "an empty value"
    if isinstance(value, dict):
        return "a set of keys"
    if isinstance(value, (list, tuple)):
        return f"a list of {len(value)}"
    return _SHORT.repr(value)


def nearest(word: str, candidates: Iterable[str]) -> str | None:
    """Find the candidate that was most likely meant."""
    by_lower = {candidate.lower(): candidate for candidate in candidates}
    matches = difflib.get_close_matches(word[:100].lower(), by_lower, n=1)
    return by_lower[matches[0]] if matches else None
