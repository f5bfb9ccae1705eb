"""Tell when a set of processes has done all that it was given to do. Linux only.

A thread with work to do is runnable, however long a busy machine lets it wait. So simulated time
that moves on only while all are asleep gives the same run under any load.
"""

import contextlib
import os
import threading
import time
from pathlib import Path

BUSY_STATES = (b"R", b"D")


def children_of(pid):
    return [int(word) for word in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


def processor_time(pid):
    """Read the clock that C's `clock_getcpuclockid` names; None if the process is gone."""
    with contextlib.suppress(OSError):
        return time.clock_gettime_ns(~pid << 3 | 2)


class Watchlist:
    """Processes, their children, also once these are orphans, and this process's other threads."""

    def __init__(self):
        self._pids = set()
        self._files = {}
        self._searched = None

    def add(self, pid):
        self._pids.add(pid)

    def close(self):
        while self._files:
            os.close(self._files.popitem()[1])

    def all_asleep(self):
        """Say whether no thread has work, and none got any from another while it was looked at."""
        times = {pid: processor_time(pid) for pid in self._pids}
        self._pids = pids = {pid for pid in times if times[pid] is not None}
        if any(self._is_busy(pid, pid) for pid in pids):
            return False
        if children := self._new_children():
            self._pids |= children
            return False
        looked_at = {*pids, threading.get_native_id()}
        for pid in (*pids, os.getpid()):
            if any(self._is_busy(pid, thread) for thread in _threads(pid) - looked_at):
                return False
        return all(processor_time(pid) == times[pid] for pid in pids)

    def _new_children(self):
        """Any thread may start a child, but only when the machine has given out a new ID."""
        newest = Path("/proc/loadavg").read_text().split()[-1]
        if (newest, self._pids) == self._searched:
            return set()
        threads = [(pid, thread) for pid in self._pids for thread in _threads(pid)]
        # A child is listed only a moment after it has its ID.
        if not any(self._is_busy(*thread) for thread in threads):
            self._searched = newest, set(self._pids)
        words = [word for thread in threads for word in self._read(*thread, "children").split()]
        return {int(word) for word in words if processor_time(int(word)) is not None} - self._pids

    def _is_busy(self, pid, thread):
        return self._read(pid, thread, "stat").rpartition(b") ")[2][:1] in BUSY_STATES

    def _read(self, *key):
        """Read a file of a thread, which stays open as this is done at every step."""
        try:
            if key not in self._files:
                self._files[key] = os.open("/proc/{}/task/{}/{}".format(*key), os.O_RDONLY)
            return os.pread(self._files[key], 256, 0)
        except (FileNotFoundError, ProcessLookupError):
            return b""


def _threads(pid):
    try:
        return set(map(int, os.listdir(f"/proc/{pid}/task")))
    except (FileNotFoundError, ProcessLookupError):
        return set()
