"""Run the nodes as separate processes on real DDS, and judge the fleet by its true motion."""

import contextlib
import signal
import subprocess
import sys
import time
from bisect import bisect_left
from functools import partial
from itertools import takewhile

import numpy as np
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from line_march_ros.protocol.reports import Condition
from line_march_ros.runtime import conversion, topics
from line_march_ros.runtime.executor import Executor
from line_march_ros.runtime.isolation import private_domain
from line_march_ros.runtime.odometry import subscribe_to_odometry
from rclpy.executors import SingleThreadedExecutor
from std_srvs.srv import Trigger

from line_march.analysis.measures.align import Timeline, Track, frame_times
from line_march.analysis.measures.meter import measure, window
from line_march.analysis.measures.recording import Recording
from line_march.scenario import dump_scenario
from line_march_msgs.msg import Chain
from line_march_msgs.srv import SetFailure, SetFault

REAL_SECONDS_TO_GIVE_UP = 120
QUEUE = topics.best_effort(500)


def node_command(executable, namespace=None, **parameters):
    command = [sys.executable, "-m", f"line_march_ros.nodes.{executable}", "--ros-args"]
    for name, value in parameters.items():
        command += ["-p", f"{name}:={value if value != '' else repr(value)}"]
    return command + (["-r", f"__ns:=/{namespace}"] if namespace else [])


@contextlib.contextmanager
def running_fleet(scenario, folder, **options):
    """Give a `Fleet` in a domain of its own, and end all its processes afterwards."""
    with private_domain():
        fleet = Fleet(scenario, folder, **options)
        try:
            yield fleet
        finally:
            fleet.close()


class Fleet:
    """The processes, by robot or executable name, and what an observer has seen of them."""

    def __init__(self, scenario, folder, *, hardware=True, simulated=True):
        self.scenario, self.folder = scenario, folder
        self.hardware, self.simulated = hardware, simulated
        self.file = folder / "fleet.yaml"
        self.file.write_text(dump_scenario(scenario))
        self.processes, self._commands = {}, {}
        self.truth = {name: [] for name in scenario.names}
        """Rows of stamp, x, y, heading, linear and angular velocity."""
        self.chain = self.chain_stamp = self.began = None
        self.diagnoses = {}

        self._context = rclpy.Context()
        rclpy.init(args=[], context=self._context)
        self.node = self._new_node("observer")
        self._caller = self._new_node("caller")
        self._calls = SingleThreadedExecutor(context=self._context)
        self._calls.add_node(self._caller)
        self._clients = {}
        truth = topics.GROUND_TRUTH if hardware else topics.ODOMETRY
        for name in scenario.names:
            on_truth = partial(self._on_truth, name)
            subscribe_to_odometry(self.node, f"/{name}/{truth}", on_truth, QUEUE)
        self.node.create_subscription(Chain, topics.CHAIN, self._on_chain, QUEUE)
        self.node.create_subscription(DiagnosticArray, topics.DIAGNOSTICS, self._on_status, QUEUE)
        self._executor = Executor([self.node])

    def _new_node(self, name):
        return rclpy.create_node(name, context=self._context, start_parameter_services=False)

    def _on_truth(self, name, stamp, pose, twist):
        self.truth[name].append((stamp, *pose, twist[0], twist[2]))

    def _on_chain(self, message):
        self.chain = conversion.read_chain(message)
        self.chain_stamp = conversion.seconds(message.header.stamp)
        if self.began is None and self.chain.begun:
            self.began = self.chain_stamp - self.chain.time

    def _on_status(self, message):
        self.diagnoses.update({status.hardware_id: status for status in message.status})

    def start(self, name, prefix=(), environment=None, **parameters):
        """Start a robot's marcher, or another executable. `prefix` goes before its command."""
        defaults = {"scenario": self.file, "use_sim_time": self.simulated}
        if name == "sim_node":
            defaults.update(use_sim_time=False, clock=self.simulated, hardware=self.hardware)
        elif name in self.scenario.names and not self.hardware:
            defaults.update(localization="world", guard=False)
        target = ("marcher_node", name) if name in self.scenario.names else (name,)
        command = [*prefix, *node_command(*target, **{**defaults, **parameters})]
        self._commands[name] = (command, environment)
        self.restart(name)

    def start_all(self, **parameters):
        """Start the simulator and all that a march needs. Each keyword names a process."""
        names = ["sim_node", "supervisor_node", *self.scenario.names]
        names += ["chain_coordinator"] * (self.scenario.coordination == "centralized")
        for name in dict.fromkeys([*names, *parameters]):
            self.start(name, **parameters.get(name, {}))

    def restart(self, name):
        command, environment = self._commands[name]
        with (self.folder / f"{name}.log").open("a") as log:
            self.processes[name] = subprocess.Popen(
                command, stdout=log, stderr=subprocess.STDOUT, env=environment
            )

    def restart_ended(self):
        for name in self._commands.keys() - self.processes.keys():
            self.restart(name)

    def end(self, name, how=signal.SIGKILL):
        """End a process, and give its exit status."""
        # Fast DDS drops what is still queued from a publisher that has gone.
        self._catch_up()
        process = self.processes.pop(name)
        process.send_signal(how)
        self.wait_until(lambda: process.poll() is not None, f"the end of {name}")
        return process.returncode

    def close(self):
        for process in self.processes.values():
            process.send_signal(signal.SIGCONT)
            process.terminate()
        for process in self.processes.values():
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()
        self._calls.shutdown()
        self.node.destroy_node()
        self._caller.destroy_node()
        rclpy.shutdown(context=self._context)

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def wait_until(self, condition, what, within=None):
        """Listen until a condition holds. `within` is in seconds of the fleet's time."""
        self._catch_up()
        limit = np.inf if within is None else self.now + within
        give_up = time.monotonic() + REAL_SECONDS_TO_GIVE_UP
        while not condition():
            crashed = [name for name, process in self.processes.items() if process.poll()]
            assert not crashed, self.log(crashed[0])
            assert self.now <= limit, f"no {what} within {within} s: {self._state()}"
            assert time.monotonic() < give_up, f"no {what}: {self._state()}"
            self._executor.spin_once(0.05)

    def _catch_up(self):
        """Hear what has queued up, as the fleet runs faster than real time."""
        for _ in range(4 * QUEUE.depth):
            before = self.now
            self._executor.spin_once(0)
            if self.now == before:
                return

    def _state(self):
        return {name: status.message for name, status in self.diagnoses.items()}

    def watch(self, seconds):
        """Let some of the fleet's time go by."""
        until = self.now + seconds
        self.wait_until(lambda: self.now >= until, f"time {until}")

    def call(self, service, kind=Trigger, **request):
        if service not in self._clients:
            self._clients[service] = self._caller.create_client(kind, service)
        client = self._clients[service]
        futures, asked_at = [], [-np.inf]

        def answered():
            # DDS takes a while to forget a killed server, and loses what is sent to it.
            if client.service_is_ready() and time.monotonic() > asked_at[-1] + 3:
                futures.append(client.call_async(kind.Request(**request)))
                asked_at.append(time.monotonic())
            self._calls.spin_once(timeout_sec=0)
            return futures and futures[-1].done()

        self.wait_until(answered, f"answer from {service}")
        return futures[-1].result()

    def set_fault(self, robot, fault):
        response = self.call(topics.SET_FAULT, SetFault, robot=robot, fault=fault)
        assert response.success, response.message

    def set_failure(self, robot, failed):
        return self.call(topics.SET_FAILURE, SetFailure, robot=robot, failed=failed)

    @property
    def now(self):
        """The time up to which every robot's motion is known."""
        return min(rows[-1][0] if rows else 0.0 for rows in self.truth.values())

    def condition(self, robot):
        """What the chain says of a robot."""
        if self.chain is None:
            return Condition.SILENT
        return Condition(self.chain.condition[self.scenario.names.index(robot)])

    def wait_for_condition(self, condition, *robots):
        robots = robots or self.scenario.names
        self.wait_until(
            lambda: self.now > 0 and all(self.condition(robot) is condition for robot in robots),
            f"{condition.name} of {robots}",
        )

    def wait_for_diagnosis(self, robot, words):
        """Give a robot's status once it says this. DDS may find a new marcher seconds late."""
        self.wait_until(lambda: words in self._state().get(robot, ""), f"'{words}' from {robot}")
        return self.diagnoses[robot]

    def motion(self, robot, since=-np.inf):
        rows = self.truth[robot]
        return np.array(rows[bisect_left(rows, (since,)) :]).reshape(-1, 6)

    def travel(self, robot, since=-np.inf):
        """Metres that a robot has driven."""
        return float(np.hypot(*np.diff(self.motion(robot, since)[:, 1:3], axis=0).T).sum())

    def stands(self, *robots):
        """Say whether the robots are at rest, and have been since `now`."""
        now, tracks = self.now, [self.truth[robot] for robot in robots or self.scenario.names]
        recent = [takewhile(lambda row: row[0] >= now, reversed(rows)) for rows in tracks]
        return not any(any(row[4:]) for rows in recent for row in rows)

    def run(self, since=None, without=(), scenario=None):
        """Measure the true motion until now, with the robots `without` counted as failed."""
        scenario, start = scenario or self.scenario, self.began if since is None else since
        shift = [self.began, 0, 0, 0]
        tracks = [Track(self.motion(name, start - 1)[:, :4] - shift) for name in scenario.names]
        flags = np.array([[name not in without for name in scenario.names]])
        working = None if scenario.failures else Timeline(np.array([-np.inf]), flags)
        times = frame_times(start - self.began, self.now - self.began, scenario.period)
        frames = Recording(tracks, working=working).frames(scenario, times)
        return measure(frames, scenario, compiled=False)

    def measures(self, since=None, without=(), scenario=None):
        return self.run(since, without, scenario).summary

    def wait_for_line(self, without=(), within=60, scenario=None):
        """Wait until the other robots march in line, and give their order, head first."""
        self.wait_until(lambda: self.began is not None and self.now > self.began, "start")
        limit, span = self.now + within, 2.2 * window(scenario or self.scenario)
        self.watch(span)
        while not (summary := self.measures(self.now - span, without, scenario)).ends_in_line:
            assert self.now < limit, f"no line within {within} s: {self._state()}"
            self.watch(1)
        return list(summary.final_order)
