"""When a marcher must start afresh to be found. DDS discovers once, and mends no omission."""

from __future__ import annotations

import math
from collections.abc import Set

from line_march.fleet.messages import EXPLANATIONS, Condition

INTERVAL = 0.5
_SECONDS_UNHEARD = 3.0
"""A shorter silence is the network's, whatever new address there is."""
_PATIENCE = (15.0, 30.0, 60.0)
"""Seconds without progress, by the number of restarts so far. On a busy computer a restart only
adds to the work, and none brings back a base that is switched off."""
_UNMATCHED = (
    *(Condition.CUT_OFF, Condition.NO_ODOMETRY, Condition.NO_BASE),
    *(Condition.NO_SCAN, Condition.NO_GUARD, Condition.MIXED),
)
"""What a robot is in, if a publisher and a subscription have not found each other."""


class DiscoveryWatch:
    """Notice a network that came too late, and a discovery server that has missed this robot."""

    def __init__(
        self, now: float, addresses: Set[str], *, has_server: bool, restarts: int = 0
    ) -> None:
        """Begin with the `addresses` that the computer had before DDS looked for them."""
        self._addresses, self._may_be_missed = addresses, has_server
        self._patience = _PATIENCE[min(restarts, len(_PATIENCE) - 1)]
        self._heard_at = now
        self._lack: Condition | None = None
        self._lacking_since = math.inf

    def reason_to_restart(
        self,
        now: float,
        addresses: Set[str],
        condition: Condition | None,
        *,
        is_heard: bool,
        is_awaited: bool,
    ) -> str | None:
        """Say why to restart, if at all. Call this every `INTERVAL`, in real time.

        `is_heard` says whether the robot is in touch with its fleet or a base station, and
        `is_awaited` whether there may be a base station that waits for it. A robot that has
        refused a run is in no `condition`.
        """
        if is_heard:
            self._heard_at = now
        if (new := addresses - self._addresses) and now - self._heard_at > _SECONDS_UNHEARD:
            return f"the network has come up since the start ({', '.join(sorted(new))})"
        if condition is Condition.READY:
            self._may_be_missed = False
        lack = condition if is_awaited and condition in _UNMATCHED else None
        if lack is not self._lack:
            self._lack, self._lacking_since = lack, now
        if self._may_be_missed and lack and now - self._lacking_since > self._patience:
            return f"the discovery server may have missed this robot ({EXPLANATIONS[lack]})"
        return None
