"""Errors that a user can fix. Anything else is a bug, and keeps its traceback."""

from __future__ import annotations


class InputError(Exception):
    """Bad input. The message names the cause; the command line prints it and exits with 2."""


class ScenarioError(InputError):
    """A scenario that cannot be read or run."""

    def __init__(self, message: str = "", spot: tuple[float, float] | None = None) -> None:
        """`spot` is where on the floor the cause lies, if it has a place."""
        super().__init__(message)
        self.spot = spot


class MapAsScenarioError(ScenarioError):
    """A map's YAML file, given where a scenario is expected."""


class RunawayError(InputError):
    """A run whose errors grew without bound, as those of robots with no speed limit can."""


class PolicyError(InputError, ValueError):
    """A user's policy that cannot be found, raises, or gives no usable answer."""


class TrajectoryError(InputError, ValueError):
    """A trajectory that cannot be measured."""


class HeadingError(InputError):
    """A line could park at its goal, but not along the heading that is asked for."""
