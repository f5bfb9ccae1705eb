"""Start a node as a process of its own, without the second that its imports would take."""

import importlib
import multiprocessing
import os
import pkgutil
import signal
import subprocess
import sys

import line_march_ros.nodes
from diagnostic_msgs.msg import DiagnosticArray
from nav_msgs.msg import Odometry
from rcl_interfaces.msg import ParameterEvent
from rclpy.type_support import check_for_type_support
from rosgraph_msgs.msg import Clock

from line_march_msgs.msg import Chain

# The server imports this module, and so loads each package's libraries for all its children.
for kind in (DiagnosticArray, Odometry, ParameterEvent, Clock, Chain):
    check_for_type_support(kind)

_FORKS = multiprocessing.get_context("forkserver")
_NODES = pkgutil.iter_modules(line_march_ros.nodes.__path__, "line_march_ros.nodes.")
_FORKS.set_forkserver_preload(["pytest", __name__, *(node.name for node in _NODES)])


def _run(arguments, log, environment):
    os.environ.clear()
    os.environ.update(environment)
    with open(log, "a") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())
    sys.argv = arguments
    importlib.import_module(arguments[0]).main()


class ForkedNode:
    """What the tests need of `subprocess.Popen`, for a command `python -m MODULE ...`."""

    def __init__(self, command, log, environment):
        arguments = (command[2:], log, environment or dict(os.environ))
        self._process = _FORKS.Process(target=_run, args=arguments)
        self._process.start()
        self.pid, self.terminate = self._process.pid, self._process.terminate

    @property
    def returncode(self):
        return self._process.exitcode

    def poll(self):
        return self.returncode

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)

    def kill(self):
        self.send_signal(signal.SIGKILL)

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.returncode is None:
            raise subprocess.TimeoutExpired(str(self.pid), timeout)
