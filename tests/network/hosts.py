"""A network of namespaces with no way out, that can lose and delay packets, and split."""

import contextlib
import ctypes
import fcntl
import json
import os
import struct
import subprocess
import sys
from pathlib import Path

_NETWORK_NAMESPACE = 0x40000000
_MAKE_TUNNEL, _PLAIN_TAP = 0x400454CA, 0x1002
FLOOR = "floor"
"""The host that stands for the physical world. A robot reaches its own base by wire, so the
links to this host never fail."""


def run(*words, text=None):
    return subprocess.run(words, input=text, check=True, capture_output=True, text=True).stdout


class Hosts:
    def __init__(self, names, delay=0.0, jitter=0.0):
        """Each packet between two hosts takes `delay` seconds, give or take up to `jitter`."""
        self._lateness, self._taps = (delay, jitter), []
        self.names = list(names)
        self._addresses = {name: f"10.77.0.{n}" for n, name in enumerate([FLOOR, *names], 1)}
        self._cleanup = contextlib.ExitStack()

    def __enter__(self):
        with contextlib.ExitStack() as cleanup:
            for name in self._addresses:
                run("ip", "netns", "add", self._namespace(name))
                cleanup.callback(run, "ip", "netns", "delete", self._namespace(name))
                self._connect(name, cleanup)
            if self._taps:
                words = map(str, (*self._lateness, *self._taps))
                command = [sys.executable, str(Path(__file__).with_name("delay_line.py")), *words]
                switch = cleanup.enter_context(subprocess.Popen(command, pass_fds=self._taps))
                cleanup.callback(switch.kill)
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *_):
        self._cleanup.close()

    def prefix(self, name):
        """The words that run a command on a host."""
        return ["ip", "netns", "exec", self._namespace(name)]

    def _namespace(self, name):
        return f"line-march-{os.getpid()}-{name}"

    def _ip(self, name, command):
        run("ip", "-n", self._namespace(name), *command.split())

    def _connect(self, name, cleanup):
        if self._lateness[0]:
            with self.on(name):
                self._taps.append(os.open("/dev/net/tun", os.O_RDWR))
                cleanup.callback(os.close, self._taps[-1])
                fcntl.ioctl(
                    self._taps[-1], _MAKE_TUNNEL, struct.pack("16sH22x", b"air", _PLAIN_TAP)
                )
        elif name == FLOOR:
            self._ip(name, "link add air type bridge mcast_snooping 0")
        else:
            peer = f"peer name air netns {self._namespace(name)}"
            self._ip(FLOOR, f"link add to-{name} type veth {peer}")
            self._ip(FLOOR, f"link set to-{name} master air up")
        self._ip(name, "link set lo up")
        self.set_wifi(name, up=True)

    def set_wifi(self, name, *, up):
        """Give a host its link and its address, or take both away."""
        address = f"{self._addresses[name]}/24 dev air"
        steps = [f"address add {address}", "link set air up", "route add 224.0.0.0/4 dev air"]
        for step in steps if up else ["link set air down", f"address delete {address}"]:
            self._ip(name, step)

    def own_shared_memory(self, name):
        """Give the words that run a command on a host, with a /dev/shm that none other has."""
        script = "mount -t tmpfs tmpfs /dev/shm && echo mounted && exec cat"
        command = [*self.prefix(name), "unshare", "--mount", "sh", "-c", script]
        holder = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self._cleanup.enter_context(holder).stdout.readline() == b"mounted\n"
        return ["nsenter", f"--target={holder.pid}", "--net", "--mount", "--root", "--wd"]

    def impair(self, loss=0, apart=()):
        """Lose this percentage of all packets, and all between the hosts `apart` and the rest."""
        for name in self.names:
            others = [other for other in self.names if other != name]
            across = [other for other in others if (other in apart) != (name in apart)]
            rules = [f"ip saddr {self._addresses[other]} drop" for other in across]
            mates = f"ip saddr {{ {', '.join(self._addresses[other] for other in others)} }}"
            rules.append(f"{mates} counter")
            rules.append(f"{mates} numgen random mod 100 < {loss} counter drop")
            chain = "\n".join(["type filter hook input priority 0;", *rules])
            rules = f"flush ruleset\ntable ip air {{\nchain arriving {{\n{chain}\n}}\n}}\n"
            run(*self.prefix(name), "nft", "-f", "-", text=rules)

    def packets(self, unit="packets"):
        """Count the packets or bytes that were sent and lost between hosts since `impair`."""
        sent = lost = 0
        for name in self.names:
            listing = json.loads(run(*self.prefix(name), "nft", "--json", "list", "ruleset"))
            steps = [
                step
                for item in listing["nftables"]
                for step in item.get("rule", {}).get("expr", ())
            ]
            counts = [step["counter"][unit] for step in steps if "counter" in step]
            sent, lost = sent + counts[0], lost + counts[1]
        return sent, lost

    @contextlib.contextmanager
    def on(self, name):
        """Move this thread, and whatever it starts, to a host."""
        with (
            open("/proc/thread-self/ns/net") as home,
            open(f"/run/netns/{self._namespace(name)}") as host,
        ):
            _enter(host)
            try:
                yield
            finally:
                _enter(home)


def _enter(namespace):
    if ctypes.CDLL(None, use_errno=True).setns(namespace.fileno(), _NETWORK_NAMESPACE):
        raise OSError(ctypes.get_errno(), "cannot enter the network namespace")
