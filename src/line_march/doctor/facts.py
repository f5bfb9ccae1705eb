"""The plain facts that the doctor judges."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from line_march.fleet.statuses import DiagnosticsCache
from line_march.robot.localization.transforms import Placing
from line_march.robot.perception.scan import Scan


class Interface(NamedTuple):
    """A network interface that is up and has an IPv4 address, other than the loopback."""

    name: str
    address: str
    has_multicast: bool


class KeyFacts(NamedTuple):
    """The SROS 2 key that the environment names. Its dates are in UTC."""

    missing_files: Sequence[str] = ()
    domains: Sequence[str] = ()
    valid_from: datetime = datetime.min
    valid_until: datetime = datetime.max


@dataclass(frozen=True)
class ComputerFacts:
    """What can be known without ROS."""

    variables: Mapping[str, str]
    now: datetime
    missing_packages: str = ""
    interfaces: Sequence[Interface] | None = None
    """None where the system does not tell."""
    has_firewall: bool = False
    boot_variables: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """What the robot's services start with, by the file that says so."""
    key: KeyFacts = field(default_factory=KeyFacts)


class Endpoint(NamedTuple):
    """A publisher or a subscription."""

    node: str
    type: str


class TopicFacts(NamedTuple):
    """Who uses a topic."""

    publishers: Sequence[Endpoint] = ()
    subscribers: Sequence[Endpoint] = ()


@dataclass
class SensorFacts:
    """What came on a sensor's topic."""

    arrivals: list[float] = field(default_factory=list)
    frames: set[tuple[str, ...]] = field(default_factory=set)
    is_finite: bool = True


@dataclass
class RobotFacts:
    """What was heard of one robot."""

    odometry_topic: str
    command_topic: str
    scan_topic: str
    odometry: SensorFacts = field(default_factory=SensorFacts)
    scans: SensorFacts = field(default_factory=SensorFacts)
    last_scan: Scan | None = None
    mount: Placing | None = None
    """Where TF has the lidar on the robot."""


@dataclass
class NetworkFacts:
    """What a node heard that only listened."""

    rmw: str
    has_tf: bool = True
    ended_at: float = 0.0
    topics: dict[str, TopicFacts] = field(default_factory=dict)
    robots: dict[str, RobotFacts] = field(default_factory=dict)
    statuses: DiagnosticsCache | None = None
    """None if the key may not read them."""
    stations: int = 0

    def topic(self, name: str) -> TopicFacts:
        """Give a topic's users, who may be none."""
        return self.topics.get(name, TopicFacts())
