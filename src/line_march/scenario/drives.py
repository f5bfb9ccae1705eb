"""The keys that describe a robot's drive: the fleet's limits, and a scenario's own models."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields

from line_march.scenario.kinds import Choice, Name, Number, OrNone, Topic
from line_march.scenario.models import MODELS, REAL_ROBOT, Model
from line_march.scenario.sections import ByModel, Default, key, optional_key

POSITIVE = Number(1e-6, 1e6)
LIMIT = OrNone(POSITIVE)
_REQUIRED = Default.REQUIRED
_REVERSE = OrNone(Number(0, 1e6))
_ABOUT_REVERSE = (
    "How far it may back up, after driving as far forwards. 0 is never, and `none` is freely."
)


@dataclass(frozen=True)
class Limits:
    """What the drive can do. None is no limit."""

    linear: float | None = key(LIMIT, ByModel(None), "m/s", "Top speed.")
    angular: float | None = key(LIMIT, ByModel(None), "rad/s", "Top rate of turn.")
    wheel_speed: float | None = key(LIMIT, ByModel(None), "m/s", "Top speed of each wheel.")
    wheel_acceleration: float | None = key(
        LIMIT, ByModel(None), "m/s²", "How fast each wheel changes speed."
    )
    command_step: float | None = key(
        LIMIT, ByModel(None), "m/s, rad/s", "The firmware truncates commands to multiples of this."
    )
    reverse: float | None = key(_REVERSE, ByModel(None), "m", _ABOUT_REVERSE, python_default=None)

    @property
    def top_speed(self) -> float:
        """The speed of a robot that drives straight; infinite without a limit."""
        return min(self.linear or math.inf, self.wheel_speed or math.inf)


@dataclass(frozen=True)
class OwnModel:
    """A differential drive that a scenario describes."""

    name: str = key(Name(), _REQUIRED, "", "What `model` calls it.")
    radius: float = key(
        POSITIVE,
        _REQUIRED,
        "m",
        "From the axle centre to the farthest corner. It is the default safety radius.",
    )
    wheel_separation: float = key(POSITIVE, _REQUIRED, "m", "Between the two wheels.")
    linear: float = key(POSITIVE, _REQUIRED, "m/s", "Top speed.")
    angular: float = key(POSITIVE, _REQUIRED, "rad/s", "Top rate of turn.")
    wheel_acceleration: float = key(
        POSITIVE, _REQUIRED, "m/s²", "How fast each wheel can brake. Safety rests on it."
    )
    wheel_speed: float | None = optional_key(POSITIVE, "m/s", "Top speed of each wheel.")
    reverse: float | None = key(_REVERSE, None, "m", _ABOUT_REVERSE, python_default=None)
    command_topic: str = key(
        Topic(), "cmd_vel", "", "Where it takes commands, in its namespace.", "cmd_vel"
    )
    odometry_topic: str = key(
        Topic(), "odom", "", "Where it sends odometry, in its namespace.", "odom"
    )
    command_timeout: float | None = optional_key(
        POSITIVE, "s", "It stops this long after its last command's stamp, as ros2_control does."
    )
    lidar_offset: float = key(
        Number(-10, 10), 0.0, "m", "How far its lidar is ahead of the axle, if TF is silent.", 0.0
    )
    lidar_turn: float = key(
        Number(-7, 7), 0.0, "rad", "How far its lidar is turned left, if TF is silent.", 0.0
    )

    def as_model(self) -> Model:
        """Put it in the form of the built-in ones."""
        limits = {f"limits.{each.name}": getattr(self, each.name, None) for each in fields(Limits)}
        given = {path: value for path, value in limits.items() if value is not None}
        return Model(
            wheel_separation=self.wheel_separation,
            body_radius=self.radius,
            lidar_mount=self.lidar_offset,
            lidar_turn=self.lidar_turn,
            command_topic=self.command_topic,
            odometry_topic=self.odometry_topic,
            command_timeout=self.command_timeout,
            times_out_by_stamp=True,
            defaults={**REAL_ROBOT, "safety_radius": self.radius, **given},
        )


@dataclass(frozen=True)
class ModelName(Choice):
    """A built-in model, or a name that a list in the scenario must define."""

    own: str = "models"

    def read(self, value: object) -> str:
        word = self.spelling(value)
        return word if word in self.words else Name().read(value)

    def describe(self) -> str:
        return f"{super().describe()}, or a name from [`{self.own}`](#{self.own})"

    def schema(self) -> dict[str, object]:
        return {"anyOf": [super().schema(), Name().schema()]}


MODEL_NAME = ModelName(tuple(MODELS))


def models_with(own: Iterable[OwnModel]) -> dict[str, Model]:
    """Give the built-in models and a scenario's own, by name."""
    return {**MODELS, **{each.name: each.as_model() for each in own}}


def bound(limit: float | None) -> float:
    """Give a limit as a number. No limit is infinity."""
    return math.inf if limit is None else limit


def stock_limits(model: Model) -> Limits:
    """Give a model's limits, as it is sold."""
    return Limits(*(model.defaults.get(f"limits.{each.name}") for each in fields(Limits)))


def tightest(limits: Iterable[Limits]) -> Limits:
    """Give the limits within which all of these drives are."""
    columns = zip(fields(Limits), zip(*map(astuple, limits)))
    chosen = {}
    for each, values in columns:
        choose = max if each.name == "command_step" else min
        chosen[each.name] = choose((value for value in values if value is not None), default=None)
    return Limits(**chosen)
