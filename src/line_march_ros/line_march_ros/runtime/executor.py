"""Run the nodes' callbacks with rclpy's executor, or by a short cut for as long as that works."""

from __future__ import annotations

import os
from collections.abc import Sequence

from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node

from line_march_ros.runtime.fast_executor import FastExecutor

PUBLIC_ONLY = "LINE_MARCH_PUBLIC_EXECUTOR"
"""Set this environment variable to 1 to do without `fast_executor` and `cdr_reader`."""


class Executor:
    """Serve whatever rclpy's executor does, in one thread."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        """Serve these nodes, which share a context."""
        self._nodes = nodes
        self._fast = FastExecutor(nodes)
        self._public: SingleThreadedExecutor | None = None
        if os.environ.get(PUBLIC_ONLY) == "1":
            self._fall_back()

    @property
    def is_public(self) -> bool:
        """Whether rclpy's executor does the work."""
        return self._public is not None

    def spin_once(self, timeout: float) -> None:
        """Wait for at most `timeout` seconds, and serve at least one thing that is ready."""
        if self._public is not None:
            self._public.spin_once(timeout_sec=timeout)
            return
        calls = self._fast.ready_calls(timeout)
        while True:
            try:
                call = next(calls, None)
            except Exception as reason:  # A private interface may change in any way.
                self._nodes[0].get_logger().debug(f"leaving the executor's short cut: {reason!r}")
                self._fall_back()
                return
            if call is None:
                return
            call()

    def _fall_back(self) -> None:
        self._public = SingleThreadedExecutor(context=self._nodes[0].context)
        for node in self._nodes:
            self._public.add_node(node)
