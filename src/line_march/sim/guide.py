"""Plan the simulated fleet's way whenever its kernel stops to ask for that."""

from __future__ import annotations

import dataclasses

from line_march.compiled import pack
from line_march.control.state import MarchState
from line_march.control.ways import adopt, reorder, take_snapshot
from line_march.geometry.route import Leg, Route, own_march, straight_march
from line_march.planning.fleet_plan import FleetPlan
from line_march.scenario import Scenario
from line_march.scenario.route_checks import refuse_led
from line_march.sim.loop import World


class Guide:
    """Holds the plan in force, and the legs that the measures have yet to hear of."""

    def __init__(self, scenario: Scenario, compiled: bool) -> None:
        refuse_led(scenario)
        self._scenario, self._compiled = scenario, compiled
        self._march = straight_march(scenario) if scenario.march.is_straight else None
        self._plan: FleetPlan | None = None
        self._legs: list[Leg] = []

    @property
    def route(self) -> Route:
        """The route in force."""
        return self._legs[-1].route

    def begin(self, world: World) -> World:
        """Give the world ready to run, or raise a `ScenarioError` if its goal is out of reach."""
        world = pack(world) if self._compiled else world
        if self._march is not None:
            self._legs.append(own_march(self._scenario))
            return world
        # Importing SciPy takes longer than a short run on an open floor.
        from line_march.planning.initial_plan import initial_plan

        return self._follow(world, initial_plan(self._scenario))

    def replan(self, world: World, time: float) -> World:
        """Give the world with a new plan."""
        from line_march.planning.replanner import replan

        snapshot = take_snapshot(time, world.mission, world.bodies, self._march)
        return self._follow(world, replan(self._scenario, self._plan, snapshot))

    def take_legs(self) -> tuple[Leg, ...]:
        """Give the legs that have been in force since the last call."""
        legs, self._legs = tuple(self._legs), self._legs[-1:]
        return legs

    def _follow(self, world: World, plan: FleetPlan) -> World:
        self._plan, march = plan, self._scenario.march
        leg = plan.leg(plan.time, march.speed)
        if not (self._legs and leg.repeats(self._legs[-1])):
            self._legs.append(leg)
        old = world.mission.march
        state = MarchState(
            **{each.name: getattr(old, each.name) for each in dataclasses.fields(MarchState)}
        )
        mission = world.mission._replace(march=state)
        mission, order = adopt(plan, mission, march.spacing, world.bodies, plan.time)
        reorder(world.lineup, mission, order)
        return world._replace(mission=pack(mission) if self._compiled else mission)
