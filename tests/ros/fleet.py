"""Run the nodes as separate processes on real DDS, and watch what they do.

In simulated time the simulator runs in the test's own process, and takes a step only when every
node has dealt with the last one. So time stands still between a test's waits, and a slow or
stalled machine makes a test longer, but no different.
"""

import contextlib
import os
import signal
import subprocess
import time
from functools import partial

import numpy as np
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from line_march_ros.conversions import fleet as conversion
from line_march_ros.conversions import geometry
from line_march_ros.links.odometry import subscribe_to_odometry
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.fast_executor import FastExecutor
from line_march_ros.runtime.isolation import private_domain
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from ros.commands import node_command, without_shared_memory
from ros.forking import ForkedNode
from ros.hosted_simulator import HostedSimulator
from ros.quiet import Watchlist
from ros.true_motion import TrueMotion
from std_srvs.srv import Trigger

from line_march.fleet.messages import Condition
from line_march.scenario import dump_scenario
from line_march_msgs.msg import Chain
from line_march_msgs.srv import SetFailure, SetFault

SECONDS_TO_GIVE_UP = 120
"""Of the fleet's time, and then of real time too."""
SECONDS_TO_LOSE_A_REQUEST = 3
LOOK_INTERVAL = 0.002
UNCONNECTED = (Condition.SILENT, Condition.CUT_OFF, Condition.NO_ODOMETRY, Condition.NO_BASE)
QUEUE = topics.best_effort(500)


@contextlib.contextmanager
def running_fleet(scenario, folder, **options):
    """Give a `Fleet` in a domain of its own, and end all its processes afterwards."""
    with private_domain():
        fleet = Fleet(scenario, folder, environment=without_shared_memory(), **options)
        try:
            yield fleet
        finally:
            fleet.close()
        for log in folder.glob("*.log"):
            assert "Traceback" not in log.read_text(), log.read_text()


class Fleet(TrueMotion):
    """The processes, by robot or executable name, and what an observer has seen of them."""

    def __init__(
        self,
        scenario,
        folder,
        *,
        hardware=True,
        simulated=True,
        stepped=True,
        forked=True,
        environment=None,
    ):
        """Without `stepped`, or in real time, the simulator is a process and sets its own pace.

        Then, or without `forked`, each node starts and ends an interpreter of its own.
        """
        super().__init__(scenario)
        self.folder, self._environment = folder, environment
        self.hardware, self.simulated, self._stepped = hardware, simulated, simulated and stepped
        self._forked = forked and self._stepped
        self._simulator, self._stepped_at = None, -np.inf
        self._watchlist, self._joining, self._discovering = Watchlist(), set(), False
        self._guarded, self._unheard = {}, {}
        """By robot: whether it has a guard, and whether a READY would be from its new marcher."""
        self.file = folder / "fleet.yaml"
        self.file.write_text(dump_scenario(scenario))
        self.processes, self._commands = {}, {}
        self.chain = self.chain_stamp = None
        self.diagnoses = {}
        self.variables = {}
        """More environment variables for the processes that are started from now on."""
        self.respawned = set()
        """The processes that are started again when they end well, as by their launch."""

        self._context = rclpy.Context()
        rclpy.init(args=[], context=self._context)
        self.node = self._new_node("observer")
        self._caller = self._new_node("caller")
        self._calls = SingleThreadedExecutor(context=self._context)
        self._calls.add_node(self._caller)
        self._clients = {}
        truth = topics.GROUND_TRUTH if hardware else topics.ODOMETRY
        for name in () if self._stepped else scenario.names:
            on_truth = partial(self._on_truth, name)
            subscribe_to_odometry(self.node, f"/{name}/{truth}", on_truth, QUEUE)
        subscribe_lightly(self.node, Chain, topics.CHAIN, self._on_chain, QUEUE)
        self.node.create_subscription(DiagnosticArray, topics.DIAGNOSTICS, self._on_status, QUEUE)
        self._served = [self.node]
        self._events = FastExecutor(self._served)

    def _new_node(self, name):
        return rclpy.create_node(name, context=self._context, start_parameter_services=False)

    def _on_truth(self, name, stamp, pose, twist):
        self.truth[name].append((stamp, *pose, twist[0], twist[2]))

    def _on_chain(self, message):
        self.chain = conversion.read_chain(message, self.scenario)
        self.chain_stamp = geometry.seconds(message.header.stamp)
        if self.began is None and self.chain.begun:
            self.began = self.chain_stamp - self.chain.time
        robots = self._joining.intersection(self.scenario.names)
        if len(self.chain.condition) == len(self.scenario.names):
            self._joining = {robot for robot in robots if self.condition(robot) in UNCONNECTED}
            for robot in self._unheard:
                self._unheard[robot] |= self.condition(robot) is not Condition.READY

    def _on_status(self, message):
        self.diagnoses.update({status.hardware_id: status for status in message.status})

    def start(self, name, prefix=(), **parameters):
        """Start a robot's marcher, or another executable. `prefix` goes before its command."""
        defaults = {"scenario": self.file, "use_sim_time": self.simulated}
        if name == "sim_node":
            defaults.update(use_sim_time=False, clock=self.simulated, hardware=self.hardware)
        elif name in self.scenario.names and not self.hardware:
            defaults.update(localization="world", guard=False)
        if name == "sim_node" and self._stepped:
            self._host_simulator({**defaults, "scenario": str(self.file), **parameters})
            return
        target = ("marcher_node", name) if name in self.scenario.names else (name,)
        command = [*prefix, *node_command(*target, **{**defaults, **parameters})]
        if name in self.scenario.names and name != self.scenario.march.lead:
            self._guarded[name] = {**defaults, **parameters}.get("guard", True)
        self._commands[name] = command
        self.restart(name)

    def _host_simulator(self, parameters):
        overrides = [Parameter(name, value=value) for name, value in parameters.items()]
        self._simulator = HostedSimulator(context=self._context, parameter_overrides=overrides)
        self._served.append(self._simulator)

    def start_all(self, **parameters):
        """Start the simulator and all that a march needs. Each keyword names a process."""
        names = ["sim_node", "supervisor_node", *self.scenario.names]
        names += ["chain_coordinator"] * (self.scenario.coordination == "centralized")
        for name in dict.fromkeys([*names, *parameters]):
            self.start(name, **parameters.get(name, {}))

    @property
    def environment(self):
        return {**(self._environment or os.environ), **self.variables}

    def restart(self, name):
        command, path = self._commands[name], self.folder / f"{name}.log"
        with path.open("a") as log:
            if self._forked:
                self.processes[name] = ForkedNode(command, path, self.environment)
            else:
                self.processes[name] = subprocess.Popen(
                    command, stdout=log, stderr=subprocess.STDOUT, env=self.environment
                )
        self._watchlist.add(self.processes[name].pid)
        if name in (*self.scenario.names, "chain_coordinator"):
            self._joining.add(name)
        if name in self._guarded and self._simulator:
            self._unheard[name] = self.chain is None
            self._simulator.forget_commands(name)

    def end(self, name, how=signal.SIGKILL):
        """End a process, and give its exit status. Simulated time stands still meanwhile."""
        self._settle()
        process = self.processes.pop(name)
        self._joining.discard(name)
        self._unheard.pop(name, None)
        process.send_signal(how)
        self._wait_in_real_time(lambda: process.poll() is not None, f"end of {name}")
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
        self._watchlist.close()
        for node in (*self._served, self._caller):
            node.destroy_node()
        rclpy.shutdown(context=self._context)

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def wait_until(self, condition, what, within=None):
        """Let time pass until a condition holds. `within` is in seconds of the fleet's time."""
        self._settle()
        since, give_up = self.now, time.monotonic() + SECONDS_TO_GIVE_UP
        while not condition():
            self._check(give_up, what)
            waited = self.now - since
            assert within is None or waited <= within, f"no {what} in {within} s: {self._state()}"
            if self._simulator is None:
                self._serve(0.05)
                continue
            self._step()
            if waited < SECONDS_TO_GIVE_UP:
                give_up = time.monotonic() + SECONDS_TO_GIVE_UP

    def wait_for_link(self, condition, what):
        """Wait for what needs DDS to find a peer, and let time pass no faster than real time."""
        self._discovering = True
        self.wait_until(condition, what)
        self._discovering = False

    def _wait_in_real_time(self, condition, what):
        give_up = time.monotonic() + SECONDS_TO_GIVE_UP
        while not condition():
            self._check(give_up, what)
            self._serve(0.01)

    def _check(self, give_up, what):
        for name in self.respawned.intersection(self.processes):
            if self.processes[name].poll() == 0:
                self.restart(name)
        for name, process in self.processes.items():
            assert not process.poll(), f"{name} ended with {process.returncode}: {self.log(name)}"
        assert time.monotonic() < give_up, f"no {what}: {self._state()}"

    def _step(self):
        # DDS finds a new node in real seconds, in which the others are not to march far away.
        if self._joining or self._discovering:
            due = self._stepped_at + self.scenario.period
            self._wait_in_real_time(lambda: time.monotonic() >= due, "next step")
            self._settle()
        self._stepped_at = time.monotonic()
        self.note(*self._simulator.advance())
        self._settle()
        self._wait_for_bases()

    def _wait_for_bases(self):
        """Hold simulated time until each new marcher that is ready is heard by its base."""
        for name, is_new in list(self._unheard.items()):
            if is_new and self.condition(name) is Condition.READY:
                heard = partial(self._simulator.hears, name, self._guarded[name])
                self._wait_in_real_time(heard, f"command from {name}")
                self._settle()
                del self._unheard[name]

    def _settle(self):
        """Hear what has queued up and, when stepping, all that the nodes still have to say."""
        started = time.monotonic()
        while True:
            asleep = not self._stepped or self._watchlist.all_asleep()
            if not self._serve(0.0) and asleep:
                return
            waited = time.monotonic() - started
            assert waited < SECONDS_TO_GIVE_UP, f"the nodes never rest: {self._state()}"
            if not asleep:
                time.sleep(max(LOOK_INTERVAL, min(waited / 4, 0.05)))
            while self._serve(0.0):
                pass

    def _serve(self, timeout):
        """Run the callbacks that are ready, and say whether any was."""
        return bool([call() for call in self._events.ready_calls(timeout)])

    def _state(self):
        return {name: status.message for name, status in self.diagnoses.items()}

    def watch(self, seconds):
        """Let some of the fleet's time go by."""
        until = self.now + seconds
        self.wait_until(lambda: self.now >= until, f"time {until}")

    def call(self, service, kind=Trigger, **request):
        """Give a service's response. Simulated time stands still meanwhile."""
        if service not in self._clients:
            self._clients[service] = self._caller.create_client(kind, service)
        client, futures, asked_at = self._clients[service], [], -np.inf

        def answered():
            nonlocal asked_at
            # No client can tell whether a server has found it yet, or is one that was killed.
            # Such a request gets no response, so it is sent anew.
            overdue = time.monotonic() > asked_at + SECONDS_TO_LOSE_A_REQUEST
            if overdue and client.service_is_ready():
                futures.append(client.call_async(kind.Request(**request)))
                asked_at = time.monotonic()
            self._calls.spin_once(timeout_sec=0)
            return any(future.done() for future in futures)

        self._wait_in_real_time(answered, f"answer from {service}")
        self._settle()
        return next(future.result() for future in futures if future.done())

    def action_client(self, kind, name):
        """Give one that has found its server. `answered` serves it."""
        client = ActionClient(self._caller, kind, name)
        self._wait_in_real_time(client.server_is_ready, f"server of {name}")
        return client

    def answered(self, future):
        for _ in range(3):
            self._calls.spin_once(timeout_sec=0)
        return future.done()

    def set_fault(self, robot, fault):
        response = self.call(topics.SET_FAULT, SetFault, robot=robot, fault=fault)
        assert response.success, response.message

    def set_failure(self, robot, failed):
        return self.call(topics.SET_FAILURE, SetFailure, robot=robot, failed=failed)

    def wait_for_diagnosis(self, robot, words):
        """Give a robot's status once it says this. DDS may find a new marcher seconds late."""
        self.wait_for_link(lambda: words in self._state().get(robot, ""), f"'{words}' from {robot}")
        return self.diagnoses[robot]
