"""Start ROS in a process, and end it cleanly."""

from __future__ import annotations

import contextlib
import signal
from collections.abc import Iterator

import rclpy
from rclpy.signals import SignalHandlerOptions

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)
_SECONDS_TO_END = 10


@contextlib.contextmanager
def ros_session(arguments: list[str] | None = None) -> Iterator[list[int]]:
    """Start ROS, and collect the signals that end a process in the list that is given.

    rclpy's own handlers would shut ROS down before a last zero command could be sent. The
    process must end after the session.
    """
    signals: list[int] = []
    for number in _SIGNALS:
        signal.signal(number, lambda number, _: signals.append(number))
    rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
    try:
        yield signals
    finally:
        # Ctrl-C on a launch comes twice, and Python drops its handlers as it exits.
        for number in _SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        # Fast DDS can deadlock when many peers leave at once; SIGALRM then ends the process.
        signal.alarm(_SECONDS_TO_END)
        rclpy.shutdown()
