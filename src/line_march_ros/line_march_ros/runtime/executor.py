"""Wait for messages, timers and requests, and call their callbacks.

rclpy's executor makes a wait set, a task and a coroutine for each event, which costs a marcher
more than its own work. These nodes have one thread and plain callbacks, so a loop will do.
"""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import Any

from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.node import Node

_REFRESH_INTERVAL = 0.25
"""Seconds until a subscription or timer that a callback made is served."""


class Executor:
    """Serve subscriptions first, in the order of their making, so that timers see the newest."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        """Serve these nodes. They may have subscriptions, timers and services, but no clients."""
        self._nodes = nodes
        self._entities: list[list[Any]] = []
        self._refresh()

    def _refresh(self) -> None:
        self._refreshed_at = time.monotonic()
        if any(True for node in self._nodes for _ in node.clients):
            raise NotImplementedError("this executor takes no responses")
        self._entities = [
            [
                (each, each.handle, each.handle.pointer)
                for node in self._nodes
                for each in getattr(node, kind)
            ]
            for kind in ("subscriptions", "timers", "services")
        ]
        subscriptions, timers, services = map(len, self._entities)
        context = self._nodes[0].context.handle
        self._waiting = rclpy_implementation.WaitSet(
            subscriptions, 0, timers, 0, services, 0, context
        )

    def spin_once(self, timeout: float) -> None:
        """Wait for at most `timeout` seconds, then serve all that is ready."""
        if time.monotonic() - self._refreshed_at > _REFRESH_INTERVAL:
            self._refresh()
        waiting, (subscriptions, timers, services) = self._waiting, self._entities
        waiting.clear_entities()
        for _, handle, _ in subscriptions:
            waiting.add_subscription(handle)
        for _, handle, _ in timers:
            waiting.add_timer(handle)
        for _, handle, _ in services:
            waiting.add_service(handle)
        waiting.wait(int(timeout * 1e9))

        ready = waiting.get_ready_entities("subscription")
        for subscription, handle, pointer in subscriptions:
            if pointer in ready:
                taken = handle.take_message(subscription.msg_type, subscription.raw)
                if taken is not None:
                    subscription.callback(taken[0])
        # A message on /clock may just have made a timer ready.
        for timer, handle, _ in timers:
            if handle.is_timer_ready():
                handle.call_timer()
                timer.callback()
        ready = waiting.get_ready_entities("service") if services else ()
        for service, handle, pointer in services:
            if pointer in ready:
                kind = service.srv_type
                request, header = handle.service_take_request(kind.Request)
                if header is not None:
                    service.send_response(service.callback(request, kind.Response()), header)
