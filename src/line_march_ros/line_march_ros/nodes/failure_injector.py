"""Fail and restore robots, by the scenario's timetable and by hand."""

from __future__ import annotations

import math
from typing import Any

from line_march.fleet.timetable import Timetable
from line_march_msgs.msg import Chain, Failures
from line_march_msgs.srv import SetFailure
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode, run_node


class FailureInjector(FleetNode):
    """A failed robot stands, keeps reporting, and is an obstacle to the rest."""

    def __init__(self, **options: Any) -> None:
        """Follow the scenario's clock in the chain."""
        super().__init__("failure_injector", **options)
        self._timetable = Timetable(self.scenario)
        self._publisher = self.create_publisher(Failures, topics.FAILURES, topics.LATCHED)
        subscribe_lightly(self, Chain, topics.CHAIN, self._on_chain, topics.LATEST)
        self.create_service(SetFailure, topics.SET_FAILURE, self._on_set_failure)

    def _on_chain(self, message: Any) -> None:
        if self.shares_scenario(message, "the chain"):
            self._announce(message.time)

    def _on_set_failure(self, request: Any, response: Any) -> Any:
        names = self.scenario.names
        response.success = request.robot in names
        if response.success:
            self._timetable.set(request.robot, request.failed)
            self._announce()
            response.message = f"{request.robot} is {'failed' if request.failed else 'restored'}"
        else:
            response.message = f"no robot is named '{request.robot}'; there are {', '.join(names)}"
        return response

    def _announce(self, time: float = math.nan) -> None:
        if (failed := self._timetable.news(time)) is not None:
            self._publisher.publish(Failures(robots=failed))


def main() -> None:
    """Run the node."""
    run_node(FailureInjector)


if __name__ == "__main__":
    main()
