"""However a launch is told to end, stop its processes first, and outlast them.

Left to itself, `ros2 launch` dies at once on SIGTERM, which in a container kills all that it
started. And in a terminal it passes no SIGINT on, as it takes each for a Ctrl-C that all have had.
"""

from __future__ import annotations

import contextlib
import os
import signal
import time
from typing import Any

from launch.actions import RegisterEventHandler
from launch.event_handlers import OnProcessExit, OnProcessStart, OnShutdown
from launch.logging import get_logger

from launch import Action, LaunchContext

SECONDS_TO_SAVE = 3600
"""The monitor or the recorder hangs if it takes longer. The images' grace periods outlast this."""
_SECONDS_TO_STOP = 60
_SAVERS = ("monitor_node", "recorder")
_LOOK_INTERVAL = 0.05


class OrderlyEnd:
    """Keep track of the launch's processes, to interrupt them when the launch gets a signal."""

    def __init__(self) -> None:
        """Begin with none."""
        self._running: set[int] = set()
        self._savers: set[int] = set()

    def install(self) -> list[Action]:
        """Take the signals over, and give the actions to launch before any process."""
        signal.signal(signal.SIGTERM, self._on_termination)
        signal.signal(signal.SIGQUIT, self._on_termination)
        if signal.getsignal(signal.SIGHUP) is signal.SIG_DFL:  # Not under nohup.
            signal.signal(signal.SIGHUP, lambda *_: signal.raise_signal(signal.SIGINT))
        if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:  # As in a script's background job.
            signal.signal(signal.SIGINT, lambda *_: None)
        handlers = (
            OnProcessStart(on_start=self._on_start),
            OnProcessExit(on_exit=lambda event, _: self._running.discard(event.pid)),
            OnShutdown(on_shutdown=self._on_shutdown),
        )
        return [RegisterEventHandler(handler) for handler in handlers]

    def _on_start(self, event: Any, _: LaunchContext) -> None:
        self._running.add(event.pid)
        if event.process_name.rpartition("-")[0] in _SAVERS:
            self._savers.add(event.pid)

    def _on_shutdown(self, event: Any, context: LaunchContext) -> None:
        if event.due_to_sigint and not context.noninteractive:
            self._interrupt_all()
        if event.due_to_sigint and self._savers & self._running:
            get_logger().info("saving the run; the report of a long one can take minutes")

    def _on_termination(self, *_: object) -> None:
        """Wait here, as the launch gives up as soon as its loop hears of the signal."""
        self._interrupt_all()
        since = time.monotonic()
        for pid in self._running:
            give_up = since + (SECONDS_TO_SAVE if pid in self._savers else _SECONDS_TO_STOP)
            while _runs(pid) and time.monotonic() < give_up:
                time.sleep(_LOOK_INTERVAL)

    def _interrupt_all(self) -> None:
        for pid in filter(_runs, self._running):
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGINT)


def _runs(child: int) -> bool:
    """Look at a child process, and leave its exit status for the launch to collect."""
    try:
        return os.waitid(os.P_PID, child, os.WEXITED | os.WNOHANG | os.WNOWAIT) is None
    except ChildProcessError:
        return False
