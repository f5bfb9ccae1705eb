"""What a Gazebo has to provide, so that the nodes need not know which one runs."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar
from xml.etree.ElementTree import Element

from line_march.scenario import Scenario


@dataclass(frozen=True)
class Staging:
    """What a launch asks of its Gazebo."""

    scenario: Scenario
    models: Path
    """turtlebot3_gazebo's folder of models."""
    speed: float = 1.0
    lidar: bool = False
    encoders: bool = False
    """Whether `odom` is the wheels' odometry. The true pose is then on `ground_truth`."""
    gui: bool = False
    render_engine: str = "ogre2"


@dataclass(frozen=True)
class Program:
    """A process to start: a command or, with `package`, that package's ROS node."""

    name: str
    words: Sequence[str]
    package: str = ""
    parameters: Mapping[str, object] = field(default_factory=dict)
    environment: Mapping[str, str] = field(default_factory=dict)
    is_needed: bool = True
    """Whether the run ends with it."""
    is_chatty: bool = False
    """Whether its standard output goes to the log alone."""
    harmless_warning: str = ""
    """Lines that hold these words go to the log alone."""
    crash_hint: str = ""
    """What to tell the user if it crashes."""


class Backend(ABC):
    """Turn plain bodies into models that speak ROS, and name the programs that run them.

    Each robot takes `cmd_vel` and sends `odom`, and perhaps `scan` and `ground_truth`, in its
    namespace and with its frames prefixed. Each obstacle's body takes a `Twist` on `cmd_vel` and
    sends `odom`. `/clock` ticks once a period.
    """

    name: ClassVar[str]
    """As in the launch argument `backend`."""
    title: ClassVar[str]
    packages: ClassVar[tuple[str, ...]]
    """The ROS packages that it needs."""
    floor: ClassVar[str]
    """The file in `worlds/` that is used by default."""
    drive: ClassVar[str]
    """The file name of the stock robots' drive plugin."""
    lidar_type: ClassVar[str]

    def __init__(self, staging: Staging) -> None:
        """Prepare for one launch."""
        self.staging = staging

    @abstractmethod
    def fit_world(self, world: Element, step: float) -> None:
        """Cap the speed of a world that holds all its models, and add what the server needs."""

    @abstractmethod
    def fit_robot(self, model: Element, index: int) -> None:
        """Connect a stock robot, of whose plugins and sensors only drive and lidar are left."""

    @abstractmethod
    def fit_obstacle(self, model: Element, index: int) -> None:
        """Make a body go where obstacle_node sends it, whatever it meets."""

    @abstractmethod
    def fit_leg(self, model: Element, index: int) -> None:
        """Do so for a leg, which lidars see but which passes through robots: it would kick them."""

    @abstractmethod
    def fit_walls(self, model: Element) -> None:
        """Let the obstacles pass through the map's walls, as in the built-in simulator."""

    @abstractmethod
    def programs(self, world: Path, step: float) -> list[Program]:
        """Give the processes that run a saved world. They may keep files beside it."""

    def tick_interval(self, step: float) -> float:
        """Aim a little short of a period, as Gazebo acts on the first step after an interval."""
        return max(self.staging.scenario.period - step / 2, step / 2)
