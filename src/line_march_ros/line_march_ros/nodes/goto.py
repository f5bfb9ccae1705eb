"""What `line-march fleet goto` does on the network."""

from __future__ import annotations

import json
import math
import signal
import sys
import time

from line_march_ros.client import FleetClient, TripEnd, TripFeedback

_FAILED, _INTERRUPTED = 3, 130
_SECONDS_BETWEEN_LINES = 5.0


class ProgressLine:
    """Rewrite one line of a terminal. A pipe gets a line now and then."""

    def __init__(self) -> None:
        """Begin with nothing shown."""
        self._is_live, self._shown_at = sys.stderr.isatty(), -math.inf

    def show(self, feedback: TripFeedback) -> None:
        """Say how far the line has to go."""
        shape = "in line" if feedback.in_line else "not in line"
        text = f"{feedback.distance_left:.1f} m and {feedback.time_left:.0f} s to go, {shape}"
        text = text if math.isfinite(feedback.distance_left) else "waiting for the fleet"
        if self._is_live:
            print(f"\r{text}\033[K", end="", file=sys.stderr, flush=True)
        elif time.monotonic() > self._shown_at + _SECONDS_BETWEEN_LINES:
            self._shown_at = time.monotonic()
            print(text, file=sys.stderr, flush=True)

    def clear(self) -> None:
        """Make room for the result."""
        print("\r\033[K" * self._is_live, end="", file=sys.stderr, flush=True)


def main() -> None:
    """Take the timeout, and the goal's arguments as JSON, which `line-march fleet` has checked."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    progress = ProgressLine()
    try:
        with FleetClient(float(sys.argv[1]), progress.show) as fleet:
            result = fleet.goto(**json.loads(sys.argv[2]))
    except KeyboardInterrupt:
        progress.clear()
        print("canceled", file=sys.stderr)
        sys.exit(_INTERRUPTED)
    progress.clear()
    has_arrived = result.outcome is TripEnd.ARRIVED
    print(
        "error: " * (not has_arrived) + result.describe(),
        file=sys.stdout if has_arrived else sys.stderr,
    )
    sys.exit(0 if has_arrived else _FAILED)


if __name__ == "__main__":
    main()
