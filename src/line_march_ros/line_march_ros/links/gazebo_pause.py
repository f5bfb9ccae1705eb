"""Pause and resume either Gazebo through its services."""

from __future__ import annotations

import time
from typing import Any

from rclpy.node import Node
from std_srvs.srv import Empty

from line_march_ros.runtime.gazebo_names import world_control

_SECONDS_TO_ANSWER = 1.0


class GazeboPause:
    """One call at a time, as Gazebo 11 may serve its two services in either order."""

    def __init__(self, node: Node, backend: str, world: str) -> None:
        """Take Gazebo to be running. A pause that the user made is then never lifted."""
        self._is_paused: bool | None = False
        """None while a call has not been answered."""
        self._call: tuple[Any, Any, bool, float] | None = None
        if backend == "harmonic":
            from ros_gz_interfaces.msg import WorldControl
            from ros_gz_interfaces.srv import ControlWorld

            client = node.create_client(ControlWorld, world_control(world))
            self._services = {
                pause: (client, ControlWorld.Request(world_control=WorldControl(pause=pause)))
                for pause in (True, False)
            }
        else:
            self._services = {
                pause: (node.create_client(Empty, name), Empty.Request())
                for pause, name in ((True, "/pause_physics"), (False, "/unpause_physics"))
            }

    def bring_about(self, pause: bool) -> bool:
        """Take the next step towards that state, and say whether Gazebo is in it."""
        if self._call is not None:
            client, future, asked, deadline = self._call
            if future.done():
                self._is_paused = asked
            elif time.monotonic() > deadline:
                client.remove_pending_request(future)
            else:
                return False
            self._call = None
        client, request = self._services[pause]
        if self._is_paused is not pause and client.service_is_ready():
            deadline = time.monotonic() + _SECONDS_TO_ANSWER
            self._is_paused, self._call = (
                None,
                (client, client.call_async(request), pause, deadline),
            )
        return self._is_paused is pause
