"""When to give AMCL its initial pose."""

from __future__ import annotations

import math

_SECONDS_BETWEEN_OFFERS = 2.0


class InitialPose:
    """AMCL's own start pose would be wrong after any restart. The marcher knows a better one."""

    def __init__(self) -> None:
        """Begin before AMCL is found."""
        self.is_active = False
        self.heard_at = self._offered_at = self._reset_at = -math.inf

    def on_state(self, now: float, *, is_active: bool, is_reset: bool) -> None:
        """Take AMCL's state. One that `is_reset` has to be started, and has no particles."""
        was_active, self.is_active = self.is_active, is_active
        if is_reset:
            self._reset_at = now
        elif not was_active and math.isinf(self._reset_at):
            # This AMCL has outlived an earlier marcher. Give its latched pose time to come.
            self._offered_at = now

    def is_due(self, now: float, *, is_astray: bool) -> bool:
        """Say whether to send one now, and if so count it as sent."""
        lacks_one = self.is_active and (is_astray or self.heard_at <= self._reset_at)
        is_due = lacks_one and now - self._offered_at >= _SECONDS_BETWEEN_OFFERS
        if is_due:
            self._offered_at = now
        return is_due
