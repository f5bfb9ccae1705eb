"""The error for a bag that cannot be analysed."""

from __future__ import annotations

from line_march.errors import InputError


class BagError(InputError):
    """A bag, or what was asked of it, cannot be used; the message says why."""
