"""Simulated time, and processes that publish to each other over a network that is not perfect."""

from __future__ import annotations

import heapq
import itertools
import random
from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import Any

from line_march.scenario.world_keys import World

STATION = "base station"
"""The computer that is no robot."""
LOCAL_DELAY = 0.0005
"""Seconds from one process to another on the same computer."""
_RESENDING = 1.0
"""Seconds after which DDS sends a reliable message again."""

Callback = Callable[..., object]


class Network:
    """One queue of all that is yet to happen, in which equal times keep their order."""

    def __init__(self, world: World, seed: int) -> None:
        """Begin at time zero."""
        self.time, self.random, self._world = 0.0, random.Random(seed), world
        self.islands: list[frozenset[str]] = []
        """Sets of computers that are cut off from all others."""
        self.one_way_cuts: set[tuple[str, str]] = set()
        """Pairs of a sending and a receiving computer, between which nothing arrives."""
        self.sent: defaultdict[str, int] = defaultdict(int)
        """How many messages have left for another computer, by topic."""
        self._queue: list[tuple[float, int, Callback, tuple[Any, ...]]] = []
        self._count = itertools.count()
        self._readers: defaultdict[str, dict[Process, Callback]] = defaultdict(dict)
        self._latched: defaultdict[str, dict[Process, tuple[Any, ...]]] = defaultdict(dict)

    def at(self, time: float, call: Callback, *arguments: Any) -> None:
        """Have something happen at a time."""
        heapq.heappush(self._queue, (time, next(self._count), call, arguments))

    def run_until(self, time: float) -> None:
        """Let all happen that is due until a time."""
        while self._queue and self._queue[0][0] <= time:
            self.time, _, call, arguments = heapq.heappop(self._queue)
            call(*arguments)
        self.time = time

    def joins(self, sender: str, receiver: str) -> bool:
        """Say whether messages can get from one computer to another."""
        is_split = any((sender in island) != (receiver in island) for island in self.islands)
        return not is_split and (sender, receiver) not in self.one_way_cuts

    def subscribe(self, reader: Process, topic: str, call: Callback) -> None:
        """Have a process hear a topic, and what is latched on it."""
        self._readers[topic][reader] = call
        for writer, message in self._latched[topic].items():
            self._send(writer, reader, topic, message, is_latched=True)

    def publish(self, writer: Process, topic: str, message: tuple[Any, ...], latched: bool) -> None:
        """Send a message to every reader."""
        if latched:
            self._latched[topic][writer] = message
        for reader in self._readers[topic]:
            self._send(writer, reader, topic, message, is_latched=latched)

    def forget(self, process: Process) -> None:
        """Take a process off the network, with all that it has latched."""
        for readers in self._readers.values():
            readers.pop(process, None)
        for writers in self._latched.values():
            writers.pop(process, None)

    def _send(
        self,
        writer: Process,
        reader: Process,
        topic: str,
        message: tuple[Any, ...],
        is_latched: bool,
    ) -> None:
        world, delay = self._world, LOCAL_DELAY
        if writer.host != reader.host:
            self.sent[topic] += 1
            if self.random.random() < world.network_loss or not self.joins(
                writer.host, reader.host
            ):
                if is_latched:
                    self.at(self.time + _RESENDING, self._resend, writer, reader, topic, message)
                return
            jitter = self.random.uniform(-world.network_jitter, world.network_jitter)
            delay = max(delay, world.network_delay + jitter)
        self.at(self.time + delay, self._deliver, writer, reader, topic, message, is_latched)

    def _resend(
        self, writer: Process, reader: Process, topic: str, message: tuple[Any, ...]
    ) -> None:
        if reader.is_alive and self._latched[topic].get(writer) is message:
            self._send(writer, reader, topic, message, is_latched=True)

    def _deliver(
        self,
        writer: Process,
        reader: Process,
        topic: str,
        message: tuple[Any, ...],
        is_latched: bool,
    ) -> None:
        # Reliable messages keep their order, so one that was overtaken is not shown.
        is_overtaken = is_latched and self._latched[topic].get(writer, message) is not message
        if reader.is_alive and not is_overtaken:
            reader.call((topic, writer), self._readers[topic][reader], *message)


class Process:
    """A program's place on a computer. Its callbacks get the time on its own clock first."""

    def __init__(self, network: Network, host: str) -> None:
        """Start, with a clock that owes nothing to any other."""
        self.network, self.host = network, host
        self.is_alive, self._offset = True, network.random.uniform(100.0, 1000.0)
        self._held: dict[Hashable, tuple[Callback, tuple[Any, ...]]] | None = None

    @property
    def now(self) -> float:
        """The time on its own clock."""
        return self.network.time + self._offset

    @property
    def runs(self) -> bool:
        """Whether it is neither dead nor frozen."""
        return self.is_alive and self._held is None

    def call(self, source: Hashable, call: Callback, *arguments: Any) -> None:
        """Call back. For a frozen process, the newest of each source waits."""
        if self._held is not None:
            self._held[source] = call, arguments
        elif self.is_alive:
            call(self.now, *arguments)

    def after(self, seconds: float, call: Callback) -> None:
        """Call back once."""
        self.network.at(self.network.time + seconds, self.call, call, call)

    def every(self, seconds: float, call: Callback) -> None:
        """Call back again and again. Timers are not in step with each other."""

        def tick() -> None:
            if self.is_alive:
                self.network.at(self.network.time + seconds, tick)
                self.call(call, call)

        self.network.at(self.network.time + seconds * self.network.random.random(), tick)

    def subscribe(self, topic: str, call: Callback) -> None:
        """Hear a topic."""
        self.network.subscribe(self, topic, call)

    def publish(self, topic: str, *message: Any, latched: bool = False) -> None:
        """Send a message: once, or `latched` until it has arrived, also for later readers."""
        self.network.publish(self, topic, message, latched)

    def kill(self) -> None:
        """End, with no last word."""
        self.is_alive, self._held = False, None
        self.network.forget(self)

    def freeze(self) -> None:
        """Do nothing until `thaw`."""
        if self.runs:
            self._held = {}

    def thaw(self) -> None:
        """Go on, with what has waited."""
        held, self._held = self._held or {}, None
        for source, (call, arguments) in held.items():
            self.call(source, call, *arguments)
