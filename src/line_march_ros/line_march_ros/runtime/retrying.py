"""Publish again what DDS has refused for a moment.

Fast DDS 3 keeps a message's memory while it sends that message again. If a busy computer holds up
that thread, the publisher has no memory for the next message, and rclpy raises an error.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

SECONDS_TO_RETRY = 2.0
"""A marcher that waits here counts as hung, so its guard stops the robot long before."""
_PAUSE = 0.005
_REFUSAL = "cannot publish data"


def publish_with_retries(publish: Callable[[Any], None], message: Any) -> None:
    """Publish a message. A refusal that lasts is raised, and any other error at once."""
    give_up = time.monotonic() + SECONDS_TO_RETRY
    while True:
        try:
            return publish(message)
        except RuntimeError as error:
            if _REFUSAL not in str(error) or time.monotonic() > give_up:
                raise
        time.sleep(_PAUSE)
