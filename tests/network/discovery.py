"""Fast DDS's discovery server, for a test or a benchmark."""

import contextlib
import os
import signal
import socket
import subprocess


@contextlib.contextmanager
def discovery_server(number=0):
    """In a private domain, run Fast DDS's server on loopback for all later nodes."""
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        port = str(probe.getsockname()[1])
    command = ["fastdds", "discovery", "-i", str(number), "-l", "127.0.0.1", "-p", port]
    os.environ.pop("ROS_DISCOVERY_SERVER", None)  # It would join that one.
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, start_new_session=True) as server:
        os.environ["ROS_DISCOVERY_SERVER"] = f"127.0.0.1:{port}"
        # As between computers. Over shared memory, 30 robots on one computer do not start.
        os.environ["FASTDDS_BUILTIN_TRANSPORTS"] = "UDPv4"
        # Any other range would make the nodes look for each other as well.
        os.environ.update(ROS_AUTOMATIC_DISCOVERY_RANGE="SYSTEM_DEFAULT", ROS_LOCALHOST_ONLY="0")
        try:
            yield f"127.0.0.1:{port}"
        finally:
            # The command is a script, and the server its child.
            os.killpg(server.pid, signal.SIGTERM)
