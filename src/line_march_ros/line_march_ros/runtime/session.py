"""Start ROS in a process, and end it cleanly."""

from __future__ import annotations

import contextlib
import os
import signal
import sys
import weakref
from collections.abc import Iterator
from functools import partial
from typing import Any

import rclpy
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from line_march_ros.runtime.isolation import without_shared_memory
from line_march_ros.runtime.retrying import publish_with_retries

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)
_SECONDS_TO_END = 10
_nodes: weakref.WeakSet[Node] = weakref.WeakSet()


class SessionNode(Node):
    """A node that ends with the session, even if its own constructor fails."""

    def __init__(self, name: str, **options: Any) -> None:
        """Take the options of rclpy's node."""
        super().__init__(name, **options)
        _nodes.add(self)

    def create_publisher(self, *arguments: Any, **options: Any) -> Any:
        """Give rclpy's publisher, made to outlast a short refusal of DDS."""
        publisher = super().create_publisher(*arguments, **options)
        # Not `publisher_class`, which older releases of rclpy lack.
        publisher.publish = partial(publish_with_retries, publisher.publish)
        return publisher

    def destroy_node(self) -> None:
        """End before the session does."""
        _nodes.discard(self)
        super().destroy_node()


@contextlib.contextmanager
def ros_session(arguments: list[str] | None = None) -> Iterator[list[int]]:
    """Start ROS, and collect the signals that end a process in the list that is given.

    rclpy's own handlers would shut ROS down before a last zero command could be sent. The
    process must end after the session.
    """
    signals: list[int] = []
    for number in _SIGNALS:
        signal.signal(number, lambda number, _: signals.append(number))
    os.environ.update(without_shared_memory())
    rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
    try:
        yield signals
    finally:
        # Ctrl-C on a launch comes twice, and Python drops its handlers as it exits.
        for number in _SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        # Fast DDS can deadlock when many peers leave at once; SIGALRM then ends the process.
        signal.alarm(_SECONDS_TO_END)
        _end_nodes()
        rclpy.shutdown()


def start_afresh(module: str, signals: list[int]) -> None:
    """Replace this process by a new one with the same id and arguments, unless a signal comes.

    DDS looks at the network once in a process. The id stays, so a launch notices nothing.
    """
    signal.alarm(_SECONDS_TO_END)
    # The others are told of this, or they would know the old nodes for another 20 s.
    for node in list(_nodes):
        node.destroy_node()
    signal.alarm(0)
    if not signals:
        os.closerange(3, os.sysconf("SC_OPEN_MAX"))
        os.execv(sys.executable, [sys.executable, "-m", module, *sys.argv[1:]])


def _end_nodes() -> None:
    """Cyclone's threads run for as long as a node does, and crash if the exit unloads their code.

    Fast DDS ends its own threads at the exit, and needs no second chance to deadlock.
    """
    if "fastrtps" not in rclpy.get_rmw_implementation_identifier():
        for node in list(_nodes):
            node.destroy_node()
