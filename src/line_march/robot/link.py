"""Whether the fleet knows where this robot is, and whether the operator can still stop it."""

from __future__ import annotations

import math

from line_march.fleet.messages import Chain, Orders
from line_march.fleet.record import FleetRecord
from line_march.fleet.round_trip import RoundTripMonitor


class FleetLink:
    """A robot moves only while the fleet echoes its recent reports.

    So it stops no later than the others take it for silent, whichever way the link broke, and
    whatever old messages are still on their way.
    """

    def __init__(self, fleet: FleetRecord, index: int, station_timeout: float) -> None:
        """Be robot `index`. With a `station_timeout`, it needs the base station's heartbeat too."""
        self._fleet, self._index = fleet, index
        self.in_ring = fleet.scenario.coordination == "decentralized"
        self.round_trip = RoundTripMonitor(fleet.timeout)
        self._station_timeout = max(station_timeout, fleet.timeout) if station_timeout else None
        self._heartbeat_at = -math.inf

    def hear(self, chain: Chain, sent_at: float) -> None:
        """Take in what another node knows."""
        self._fleet.merge(chain, sent_at)
        made_at = sent_at - float(chain.silence[self._index])
        self.round_trip.hear(chain.sequence[self._index], made_at)

    def on_heartbeat(self, now: float, orders: Orders) -> None:
        """A stop that was called meanwhile comes with the first beat, so no robot moves off."""
        self._fleet.obey(orders)
        self._heartbeat_at = now

    def connected(self, now: float) -> bool:
        """Say whether the fleet knows where this robot is."""
        if self.in_ring and len(self._fleet.scenario.robots) == 1:
            return True
        echoed = now - self.round_trip.confirmed_at <= self._fleet.timeout
        return echoed and (not self.in_ring or self._fleet.has_quorum(now))

    def has_lost_station(self, now: float) -> bool:
        """Say whether the robot needs the base station, and does not hear it."""
        timeout = self._station_timeout
        return timeout is not None and now - self._heartbeat_at > timeout
