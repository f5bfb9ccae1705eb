"""What `line-march fleet status`, `start`, `stop` and `cancel` do on the network."""

from __future__ import annotations

import os
import sys
import time

from rclpy.executors import SingleThreadedExecutor
from rich.console import Console
from rich.live import Live
from std_srvs.srv import Trigger

from line_march.fleet.statuses import SECONDS_TO_GO_STALE, DiagnosticsCache
from line_march_ros.links.diagnostics import hear_diagnostics
from line_march_ros.links.status_table import status_table
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import run_process
from line_march_ros.runtime.session import SessionNode

_SERVICES = {"start": topics.START, "stop": topics.STOP, "cancel": topics.CANCEL}
_FAILED = 3
_REFRESH_INTERVAL = 0.5
_SECONDS_TO_ASK_AGAIN = 2.0
_WHERE_TO_LOOK = "check that it is on this network, with the same ROS_DOMAIN_ID"


class FleetConsole:
    """One command's node."""

    def __init__(self, timeout: float, signals: list[int]) -> None:
        """Wait for at most `timeout` seconds for the fleet to be found."""
        self._node = SessionNode(f"console_{os.getpid()}", start_parameter_services=False)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self._node)
        self._give_up, self._signals = time.monotonic() + timeout, signals

    def call(self, service: str) -> int:
        """Call the supervisor, and print its answer."""
        client, asked_at, futures = self._node.create_client(Trigger, service), 0.0, []
        while self._is_patient():
            # A server that has not found this client yet cannot answer, so it is asked again.
            if client.service_is_ready() and time.monotonic() > asked_at + _SECONDS_TO_ASK_AGAIN:
                futures.append(client.call_async(Trigger.Request()))
                asked_at = time.monotonic()
            self._executor.spin_once(timeout_sec=0.02)
            for response in (future.result() for future in futures if future.done()):
                print(response.message, file=sys.stdout if response.success else sys.stderr)
                return 0 if response.success else _FAILED
        print(f"error: no base station answers; {_WHERE_TO_LOOK}", file=sys.stderr)
        return _FAILED

    def show(self, *, once: bool) -> int:
        """Print the table, or keep it current until Ctrl-C."""
        words, console = DiagnosticsCache(), Console()
        hear_diagnostics(self._node, words.__setitem__, time.monotonic)
        if once or not console.is_terminal:
            while not words and self._is_patient():
                self._listen(0.1)
            if not words:
                print(f"error: no robot is heard; {_WHERE_TO_LOOK}", file=sys.stderr)
                return _FAILED
            self._listen(SECONDS_TO_GO_STALE - _REFRESH_INTERVAL)
            # A script wants each robot on one line.
            wide = Console(width=None if console.is_terminal else 1000)
            wide.print(status_table(words, time.monotonic()))
            return 0
        with Live(console=console, auto_refresh=False) as live:
            while not self._signals:
                live.update(status_table(words, time.monotonic()), refresh=True)
                self._listen(_REFRESH_INTERVAL)
        return 0

    def _is_patient(self) -> bool:
        return not self._signals and time.monotonic() < self._give_up

    def _listen(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        while not self._signals and time.monotonic() < until:
            self._executor.spin_once(timeout_sec=0.05)


def main() -> None:
    """Take the command and the timeout, which `line-march fleet` has checked."""
    command, timeout = sys.argv[1], float(sys.argv[2])

    def work(signals: list[int]) -> int:
        console = FleetConsole(timeout, signals)
        if command in _SERVICES:
            return console.call(_SERVICES[command])
        return console.show(once=command == "once")

    run_process(work, [])


if __name__ == "__main__":
    main()
