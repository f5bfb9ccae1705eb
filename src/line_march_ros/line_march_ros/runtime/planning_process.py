"""Plan in a process of its own, so that planning never holds a control cycle up.

A thread would not do: SciPy's search keeps Python's interpreter lock while it runs.
"""

from __future__ import annotations

import contextlib
import importlib
import pickle
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor

from line_march.errors import InputError
from line_march.geometry.walls import walls_of
from line_march.planning.fleet_plan import FleetPlan
from line_march.planning.worker import PlanningWorker
from line_march.scenario import Scenario


class PlanningProcess(PlanningWorker):
    """Starts its process when it is first needed, and again if that has died."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._process: subprocess.Popen[bytes] | None = None
        # The pipes block, so a thread waits on them.
        self._courier = ThreadPoolExecutor(max_workers=1)

    def warm_up(self) -> None:
        """Start the process now, as it takes a second or more to be ready."""
        self._courier.submit(self._started)

    def submit(self, task: str, *arguments: object) -> Future[FleetPlan]:
        """Hand a job to the process."""
        return self._courier.submit(self._ask, task, *arguments)

    def close(self) -> None:
        """End the process. It also ends by itself when this one does, however that happens."""
        self._courier.shutdown(wait=False, cancel_futures=True)
        if self._process is not None:
            self._process.kill()
            self._process.wait()

    def _started(self) -> subprocess.Popen[bytes]:
        if self._process is None or self._process.poll() is not None:
            # In a session of its own, Ctrl-C on the node does not reach it.
            self._process = subprocess.Popen(
                [sys.executable, "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                start_new_session=True,
            )
            self._send(self._process, self._scenario)
        return self._process

    @staticmethod
    def _send(process: subprocess.Popen[bytes], value: object) -> None:
        assert process.stdin is not None
        pickle.dump(value, process.stdin)
        process.stdin.flush()

    def _ask(self, task: str, *arguments: object) -> FleetPlan:
        process = self._started()
        assert process.stdout is not None
        try:
            self._send(process, (task, arguments))
            answer: FleetPlan | InputError = pickle.load(process.stdout)
        except Exception:
            process.kill()
            process.wait()
            raise
        if isinstance(answer, InputError):
            raise answer
        return answer


def _serve() -> None:
    # The slow imports belong to warming up, and not to the first job.
    importlib.import_module("line_march.planning.goal_planner")
    with contextlib.suppress(EOFError, BrokenPipeError):
        scenario = pickle.load(sys.stdin.buffer)
        walls_of(scenario.floor)
        while True:
            task, arguments = pickle.load(sys.stdin.buffer)
            job = PlanningWorker(scenario).submit(task, *arguments)
            pickle.dump(job.exception() or job.result(), sys.stdout.buffer)
            sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
