"""Make a fleet of unicycle robots form a single file and march.

The names here are the public Python API; docs/api.md describes them.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from line_march.analysis.measures.meter import measure
    from line_march.analysis.measures.results import Run, Summary
    from line_march.analysis.measures.trajectory import Trajectory
    from line_march.control.policies.own import FleetState, Policy
    from line_march.errors import InputError
    from line_march.geometry.route import Route
    from line_march.scenario import Scenario, load_scenario, scenario_from_dict, with_key
    from line_march.sim.simulator import simulate

__version__ = "0.2.0"
__all__ = [
    "FleetState",
    "InputError",
    "Policy",
    "Route",
    "Run",
    "Scenario",
    "Summary",
    "Trajectory",
    "load_scenario",
    "measure",
    "scenario_from_dict",
    "simulate",
    "with_key",
]

_HOMES = {
    "errors": ("InputError",),
    "scenario": ("Scenario", "load_scenario", "scenario_from_dict", "with_key"),
    "analysis.measures.trajectory": ("Trajectory",),
    "analysis.measures.results": ("Run", "Summary"),
    "analysis.measures.meter": ("measure",),
    "geometry.route": ("Route",),
    "control.policies.own": ("FleetState", "Policy"),
    "sim.simulator": ("simulate",),
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `line-march --help` does not wait for NumPy."""
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
