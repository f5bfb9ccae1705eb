"""Publish the fleet, its scans, its tracks, the obstacles and simulated people for RViz."""

from __future__ import annotations

from typing import Any

import numpy as np
from std_msgs.msg import String
from visualization_msgs.msg import MarkerArray

from line_march.fleet.goals import is_refusal
from line_march.fleet.shared_tracks import HeardTracks
from line_march_msgs.msg import Chain, Obstacles, Tracks
from line_march_ros.conversions import fleet as conversion
from line_march_ros.conversions.markers import (
    fleet_markers,
    obstacle_markers,
    people_markers,
    refusal_marker,
    track_markers,
)
from line_march_ros.conversions.tf import has_tf
from line_march_ros.links.rviz import RvizLink
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode, run_node

MARKERS = "/line_march/markers"
_INTERVAL = 0.1


class MarkersNode(FleetNode):
    """Draw the latest news ten times a second, however short the period is."""

    def __init__(self, **options: Any) -> None:
        """Listen to the chain and the obstacles."""
        super().__init__("markers_node", **options)
        self._chain: Any = None
        self._obstacles: Any = None
        self._publisher = self.create_publisher(MarkerArray, MARKERS, topics.RELIABLE)
        subscribe_lightly(self, Chain, topics.CHAIN, self._on_chain, topics.LATEST)
        self.create_subscription(Obstacles, topics.OBSTACLES, self._on_obstacles, topics.LATEST)
        self._tracks, self._people = HeardTracks(self.scenario), np.empty((0, 5))
        self.create_subscription(Tracks, topics.TRACKS, self._on_tracks, topics.LATEST)
        self.create_subscription(Obstacles, topics.PEOPLE, self._on_people, topics.LATEST)
        self._is_refused = False
        self.create_subscription(String, topics.ANSWER, self._on_answer, topics.RELIABLE)
        self._rviz = RvizLink(self) if has_tf() else None
        self.every(_INTERVAL, self._on_tick)

    def _on_chain(self, message: Any) -> None:
        if self.shares_scenario(message, "the chain"):
            self._chain = message

    def _on_obstacles(self, message: Any) -> None:
        self._obstacles = message

    def _on_tracks(self, message: Any) -> None:
        if self.shares_scenario(message, "the tracks"):
            self._tracks.hear(self.sent_at(message), conversion.read_tracks(message))

    def _on_people(self, message: Any) -> None:
        self._people = conversion.read_obstacles(message)

    def _on_answer(self, message: Any) -> None:
        self._is_refused = is_refusal(message.data)

    def _on_tick(self) -> None:
        markers = [*track_markers(self._tracks.at(self.now())), *people_markers(self._people)]
        if self._chain is not None:
            chain = conversion.read_chain(self._chain, self.scenario)
            markers += fleet_markers(self.scenario, chain)
            places = chain.pose[np.isfinite(chain.pose).all(axis=1)]
            if self._is_refused and len(places):
                markers.append(refusal_marker(self.scenario, places[places[:, 1].argmin()]))
            self._is_refused = False
            if self._rviz:
                self._rviz.show(chain)
        if self._obstacles is not None:
            markers += obstacle_markers(conversion.read_obstacles(self._obstacles))
        self._chain = self._obstacles = None
        if markers:
            self._publisher.publish(MarkerArray(markers=markers))


def main() -> None:
    """Run the node."""
    run_node(MarkersNode)


if __name__ == "__main__":
    main()
