"""When the guard stops a robot whose marcher has died or hangs."""

from __future__ import annotations

# A base may subscribe best effort, and then nothing is resent.
REPEATS, REPEAT_INTERVAL = 3, 0.03


class Watchdog:
    """A base keeps its last command for ever, so a silent marcher's must be replaced by zero."""

    def __init__(self, timeout: float) -> None:
        """Allow `timeout` seconds from one sign of life to the next."""
        self._timeout, self._zeros = timeout, 0

    @property
    def patience(self) -> float:
        """The seconds to wait for a beat, before calling `on_silence`."""
        return REPEAT_INTERVAL if 0 < self._zeros < REPEATS else self._timeout

    def on_beat(self) -> None:
        """A marcher that resumes ends the repeats, which would only fight its commands."""
        self._zeros = 0

    def on_silence(self) -> bool:
        """Say whether to send a zero now."""
        self._zeros += 1
        return self._zeros <= REPEATS
