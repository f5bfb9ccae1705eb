"""Wait for messages, timers and requests through rclpy's private handles.

rclpy's executor makes a wait set, a task and a coroutine for each event. That costs a marcher
more than its own work, and ten robots their 20 ms period: see docs/results.md. All private
calls are in this file, and `executor.py` does without it whenever it fails.
"""

from __future__ import annotations

import importlib
import inspect
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from rclpy.action import ActionClient, ActionServer
from rclpy.node import Node


class FastExecutor:
    """Serve subscriptions first, in the order of their making, so that timers see the newest."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        """Serve these nodes, whose entities may come and go."""
        self._nodes = nodes
        self._entities: list[list[Any]] = []

    def ready_calls(self, timeout: float) -> Iterator[Callable[[], object]]:
        """Wait for at most `timeout` seconds, and yield a call for each thing that is ready."""
        entities = [
            [each for node in self._nodes for each in getattr(node, kind)]
            for kind in ("subscriptions", "timers", "services", "clients", "guards")
        ]
        if entities != self._entities:
            self._prepare(entities)
        waiting, (subscriptions, timers, services, *_) = self._waiting, entities
        waiting.clear_entities()
        for subscription in subscriptions:
            waiting.add_subscription(subscription.handle)
        for timer in timers:
            waiting.add_timer(timer.handle)
        for service in services:
            waiting.add_service(service.handle)
        waiting.wait(int(timeout * 1e9))

        # Entering a handle raises if a callback has just destroyed it.
        ready = waiting.get_ready_entities("subscription")
        for subscription, pointer in zip(subscriptions, self._pointers):
            if pointer in ready:
                with subscription.handle:
                    taken = subscription.handle.take_message(
                        subscription.msg_type, subscription.raw
                    )
                if taken is not None:
                    yield partial(subscription.callback, taken[0])
        # A message on /clock may just have made a timer ready.
        for timer in timers:
            with timer.handle:
                due = timer.handle.is_timer_ready()
                if due:
                    timer.handle.call_timer()
            if due:
                yield timer.callback
        ready = waiting.get_ready_entities("service") if services else ()
        for service in services:
            with service.handle:
                if service.handle.pointer not in ready:
                    continue
                request, header = service.handle.service_take_request(service.srv_type.Request)
            if header is not None:
                yield partial(_respond, service, request, header)

    def _prepare(self, entities: list[list[Any]]) -> None:
        subscriptions, timers, services, clients, guards = entities
        waitables = [each for node in self._nodes for each in node.waitables]
        # Each publisher and subscription brings waitables for its warnings, which can go unheard.
        if any(isinstance(each, (ActionClient, ActionServer)) for each in waitables):
            raise NotImplementedError("it serves no actions")
        served = (*subscriptions, *timers, *services)
        if clients or guards or any(inspect.iscoroutinefunction(each.callback) for each in served):
            raise NotImplementedError("it serves no clients, guard conditions or coroutines")
        private = importlib.import_module("rclpy.impl.implementation_singleton")
        self._waiting = private.rclpy_implementation.WaitSet(
            len(subscriptions), 0, len(timers), 0, len(services), 0, self._nodes[0].context.handle
        )
        self._pointers = [subscription.handle.pointer for subscription in subscriptions]
        self._entities = entities


def _respond(service: Any, request: Any, header: Any) -> None:
    service.send_response(service.callback(request, service.srv_type.Response()), header)
