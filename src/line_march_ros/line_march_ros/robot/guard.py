"""Stop a robot whose marcher has died or hangs: its base would keep the last command for ever.

The marcher starts this module as a process, and writes a byte to it with every command. The
pipe costs next to nothing, and the kernel closes it however the marcher ends.
"""

from __future__ import annotations

import contextlib
import os
import select
import subprocess
import sys
import time

from rclpy.node import Node

from line_march_ros.protocol.reports import AT_REST
from line_march_ros.robot.base import COMMAND_TYPES, Base
from line_march_ros.runtime.node import ros_session

_BEATS = {name: name[:1].encode() for name in COMMAND_TYPES}
_TYPES = {beat: name for name, beat in _BEATS.items()}
# A base may subscribe best effort, and then nothing is resent.
_REPEATS, _REPEAT_INTERVAL = 3, 0.03
_RESTART_INTERVAL = 2.0
_SECONDS_TO_END = 3.0


class Guard:
    """The marcher's end of the pipe."""

    def __init__(self, namespace: str, topic: str, timeout: float) -> None:
        """Start the process."""
        self._command = [sys.executable, "-m", __spec__.name, namespace, topic, str(timeout)]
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


def _watch(base: Base, timeout: float, beats: int, answers: int, signals: list[int]) -> None:
    armed_for, zeros = b"", 0
    while not signals:
        # A marcher that resumes ends the repeats, which would only fight its commands.
        patience = _REPEAT_INTERVAL if 0 < zeros < _REPEATS else timeout
        if not select.select([beats], [], [], patience)[0]:
            if zeros < _REPEATS:
                base.send(AT_REST)
                zeros += 1
            continue
        beat, zeros = os.read(beats, 4096)[-1:], 0
        if not beat:
            return
        base.use(_TYPES[beat])
        if armed_for != beat and base.listens():
            armed_for = beat
            with contextlib.suppress(BrokenPipeError):
                os.write(answers, beat)


def main() -> None:
    """Be the guard."""
    namespace, topic, timeout, beats, answers = sys.argv[1:]
    with ros_session([]) as signals:
        node = Node("guard", namespace=namespace, start_parameter_services=False)
        base = Base(node, topic, "auto")
        try:
            _watch(base, float(timeout), int(beats), int(answers), signals)
        finally:
            for _ in range(_REPEATS):
                base.send(AT_REST)
                time.sleep(_REPEAT_INTERVAL)
            base.halt()


if __name__ == "__main__":
    main()
