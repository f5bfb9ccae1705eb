"""Keep simulations and rehearsals from driving real robots, whose topics they share."""

from __future__ import annotations

from collections.abc import Sequence

_YEAR = 365 * 86400.0
"""No simulated base's clock is so far ahead of the simulation's, and every calendar is."""


class Interlock:
    """Judge by the bases, which are those who publish a robot's odometry."""

    def __init__(self, *, simulated: bool) -> None:
        """Be that of a marcher in `simulated` time, or else in real time."""
        self._simulated = simulated
        self._simulated_run: int | None = None

    def hear_simulation(self, run: int) -> None:
        """Note a simulator. The run stays its own when it is gone, as the orders were for it."""
        self._simulated_run = run

    def is_for_simulators(self, run: int) -> bool:
        """Say whether no real robot may move in this run."""
        return self._simulated or run == self._simulated_run

    def blocks(self, run: int, is_model: Sequence[bool], clock_lead: float) -> bool:
        """Say whether a command might reach a real robot by mistake.

        `is_model` says of each base whether it is `sim_node`. Other simulators cannot be told from
        a robot, except by their clocks: the odometry's is `clock_lead` seconds ahead of ours.
        """
        if self._simulated:
            return len(is_model) > 1 or clock_lead > _YEAR
        return self.is_for_simulators(run) and not all(is_model)
