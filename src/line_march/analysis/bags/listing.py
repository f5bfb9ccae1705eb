"""Keep messages about large fleets and odd bags short enough to read."""

from __future__ import annotations

from collections.abc import Iterable

_MOST_NOTES = 5


def some(names: Iterable[str], most: int = 12) -> str:
    """List the first names on one line, and count the rest."""
    shown = [name if name.isprintable() else ascii(name) for name in names]
    more = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def few(notes: list[str]) -> list[str]:
    """Keep the first of many notes of one kind."""
    more = len(notes) - _MOST_NOTES
    return notes if more < 2 else [*notes[:_MOST_NOTES], f"There are {more} more such warnings."]
