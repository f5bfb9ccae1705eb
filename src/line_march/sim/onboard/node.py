"""What the simulated processes of a run share. It stands where the nodes have their ROS links."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from concurrent.futures import Future

from line_march.fleet.messages import Chain, Report, RobotStatus
from line_march.fleet.record import FleetRecord
from line_march.planning.fleet_plan import FleetPlan
from line_march.planning.worker import PlanningWorker
from line_march.scenario import Scenario
from line_march.sim.onboard.network import Network, Process
from line_march.sim.onboard.observer import Observer


class OnboardNode(Process):
    """The `Outbox` on the simulated network. Only its own run's nodes hear a topic of the run."""

    def __init__(
        self, network: Network, host: str, name: str, observer: Observer, scenario: Scenario
    ) -> None:
        """Start on a computer. It signs what it logs with its `name`."""
        super().__init__(network, host)
        self.name, self.observer, self.scenario = name, observer, scenario
        self.run = ""

    def new_record(self) -> FleetRecord:
        """Give a record of the fleet that hears orders, obstacles and plans."""
        fleet = FleetRecord(self.scenario, self.scenario.world.timeout, SlowWorker(self))
        self.subscribe("orders", lambda _, orders: fleet.obey(orders))
        self.subscribe("obstacles", lambda _, *message: fleet.add_obstacles(*message))
        self.subscribe(f"{self.run}/tracks", fleet.tracks.shared.hear)
        if not self.scenario.march.is_straight:
            self.subscribe(f"{self.run}/plan", lambda _, plan: fleet.hear_plan(plan))
        return fleet

    def hear_as_decider(self, fleet: FleetRecord) -> None:
        """Hear what calls for a new plan."""
        self.subscribe("seen", fleet.plans.seen.add)
        self.subscribe("head_twist", fleet.drive_head)

    def send_chain(self, now: float, chain: Chain, robots: Sequence[int], observed: bool) -> None:
        for robot in robots:
            self.publish(f"{self.run}/slot/{robot}", chain)
        if observed:
            self.publish(f"{self.run}/chain", chain)
            self.observer.on_chain(self.run, chain)

    def send_report(self, now: float, report: Report, cycle: int) -> None:
        self.publish(f"{self.run}/state", self.scenario.names.index(self.name), report, cycle)

    def hand_over(self, now: float, chain: Chain) -> None:
        self.publish(f"{self.run}/handover", chain)

    def send_plan(self, now: float, plan: FleetPlan) -> None:
        self.publish(f"{self.run}/plan", plan, latched=True)
        self.observer.on_plan(self.run, plan)

    def send_statuses(self, statuses: Mapping[str, RobotStatus]) -> None:
        self.publish("diagnostics", statuses)
        self.observer.on_statuses(statuses)

    def log(self, level: int, text: str) -> None:
        self.observer.on_log(self.name, text)


class SlowWorker(PlanningWorker):
    """Hold each plan back for the time that planning takes."""

    def __init__(self, node: OnboardNode) -> None:
        """Work for a node, one job after another."""
        super().__init__(node.scenario)
        self._network, self._free_at = node.network, 0.0

    def submit(self, task: str, *arguments: object) -> Future[FleetPlan]:
        """Begin a job."""
        done, job = super().submit(task, *arguments), Future[FleetPlan]()
        job.set_running_or_notify_cancel()
        self._free_at = max(self._free_at, self._network.time) + self._scenario.world.planning_time
        if refusal := done.exception():
            self._network.at(self._free_at, job.set_exception, refusal)
        else:
            self._network.at(self._free_at, job.set_result, done.result())
        return job
