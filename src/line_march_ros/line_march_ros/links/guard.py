"""Stop a robot whose marcher has died or hangs: its base would keep the last command for ever.

The marcher starts this module as a process, and writes a byte to it with every command. The
pipe costs next to nothing, and the kernel closes it however the marcher ends. Silence is timed
on the marcher's clock, so that a simulation that is slow or paused is not taken for a hang.
"""

from __future__ import annotations

import contextlib
import os
import select
import subprocess
import sys
import time
from typing import TYPE_CHECKING

from rclpy.node import Node
from rclpy.parameter import Parameter

from line_march.geometry.planar import AT_REST
from line_march.robot.guard import REPEAT_INTERVAL, REPEATS, Watchdog
from line_march_ros.links.base import COMMAND_TYPES, Base
from line_march_ros.runtime.executor import Executor
from line_march_ros.runtime.session import SessionNode, ros_session

if TYPE_CHECKING:
    # The guard's process starts a quarter sooner without the scenario and the control law.
    from line_march_ros.runtime.node import FleetNode

_BEATS = {name: name[:1].encode() for name in COMMAND_TYPES}
_TYPES = {beat: name for name, beat in _BEATS.items()}
_RESTART_INTERVAL = 2.0
_SECONDS_TO_END = 3.0
_LONGEST_WAIT_FOR_CLOCK = 0.1


class Guard:
    """The marcher's end of the pipe."""

    def __init__(self, node: FleetNode, topic: str, timeout: float) -> None:
        """Start the process."""
        self._command = [sys.executable, "-m", __spec__.name, node.get_namespace(), topic]
        self._command += [str(timeout), "simulated" if node.simulated else "real"]
        self._start()

    def _start(self) -> None:
        self._started = time.monotonic()
        self._armed_for = b""
        beats, self._beats = os.pipe()
        self._answers, answers = os.pipe()
        # In a session of its own, so that what hits the marcher's process group spares it.
        self._process = subprocess.Popen(
            [*self._command, str(beats), str(answers)],
            stdin=subprocess.DEVNULL,
            pass_fds=(beats, answers),
            start_new_session=True,
        )
        for theirs, ours in ((beats, self._beats), (answers, self._answers)):
            os.close(theirs)
            os.set_blocking(ours, False)

    def beat(self, command_type: str) -> bool:
        """Show a sign of life, and say whether the guard could stop the robot now."""
        beat = _BEATS[command_type]
        try:
            os.write(self._beats, beat)
        except OSError:
            if time.monotonic() - self._started > _RESTART_INTERVAL:
                self.close()
                self._start()
            return False
        if self._armed_for != beat:
            with contextlib.suppress(BlockingIOError):
                self._armed_for = os.read(self._answers, 64)[-1:]
        return self._armed_for == beat

    def close(self) -> None:
        """End the process."""
        os.close(self._beats)
        os.close(self._answers)
        try:
            self._process.wait(_SECONDS_TO_END)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()


class Pulse:
    """The guard's end of the pipe."""

    def __init__(self, node: Node, beats: int, signals: list[int]) -> None:
        """Time the beats on the node's clock if that is simulated, and else in real seconds."""
        self._node, self._beats, self._signals = node, beats, signals
        self._executor = Executor([node]) if node.get_parameter("use_sim_time").value else None

    def next_beat(self, patience: float) -> bytes | None:
        """Wait for a beat. Give None if none comes, and no bytes if the marcher has ended."""
        if self._executor is not None:
            until = self._now() + patience
            while not (self._signals or self._now() >= until or self._comes(0.0)):
                self._executor.spin_once(_LONGEST_WAIT_FOR_CLOCK)
            patience = 0.0
        return os.read(self._beats, 4096)[-1:] if self._comes(patience) else None

    def _comes(self, real_seconds: float) -> bool:
        return bool(select.select([self._beats], [], [], real_seconds)[0])

    def _now(self) -> float:
        return float(self._node.get_clock().now().nanoseconds / 1e9)


def _watch(base: Base, timeout: float, pulse: Pulse, answers: int, signals: list[int]) -> None:
    armed_for, watchdog = b"", Watchdog(timeout)
    while not signals:
        beat = pulse.next_beat(watchdog.patience)
        if beat is None:
            if watchdog.on_silence():
                base.send(AT_REST)
            continue
        watchdog.on_beat()
        if not beat:
            return
        base.use(_TYPES[beat])
        if armed_for != beat and base.listens():
            armed_for = beat
            with contextlib.suppress(BrokenPipeError):
                os.write(answers, beat)


def main() -> None:
    """Be the guard."""
    namespace, topic, timeout, clock, beats, answers = sys.argv[1:]
    with ros_session([]) as signals:
        node = SessionNode(
            "guard",
            namespace=namespace,
            start_parameter_services=False,
            # Every topic and service of every guard is work for the whole fleet's discovery.
            enable_rosout=False,
            parameter_overrides=[
                Parameter("use_sim_time", value=clock == "simulated"),
                Parameter("start_type_description_service", value=False),
            ],
        )
        base = Base(node, topic, "auto")
        try:
            _watch(base, float(timeout), Pulse(node, int(beats), signals), int(answers), signals)
        finally:
            for _ in range(REPEATS):
                base.send(AT_REST)
                time.sleep(REPEAT_INTERVAL)
            base.halt()


if __name__ == "__main__":
    main()
