"""What an operator does with a `Fleet`."""

import json
import signal

import numpy as np
from line_march_ros.runtime import topics


def places(fleet):
    return np.array([fleet.motion(name)[-1, 1:3] for name in fleet.scenario.names])


def saved_summary(fleet):
    assert fleet.end("monitor_node", signal.SIGINT) == 0
    return json.loads((fleet.folder / "run" / "summary.json").read_text())


def start_with_monitor(fleet, **more):
    monitor = {"out": fleet.folder / "run", "report": False}
    fleet.start_all(monitor_node=monitor, **more)
    fleet.wait_for_link(lambda: fleet.call(topics.PREFLIGHT).success, "pre-flight")
    fleet.wait_for_link(lambda: fleet.call(topics.START).success, "start")
    fleet.wait_for_link(lambda: "ready to measure" in fleet.log("monitor_node"), "monitor")
