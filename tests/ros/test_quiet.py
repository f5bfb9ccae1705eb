import subprocess
import sys

from ros.quiet import Watchlist

PARENT = """
import subprocess, sys, threading
busy = "import select; print(flush=True)\\nwhile not select.select([0], [], [], 0)[0]: pass"
threading.Thread(target=subprocess.run, args=([sys.executable, "-c", busy],)).start()
"""


def test_fleet_is_not_asleep_while_a_child_works_that_a_second_thread_started():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", PARENT], **pipes) as parent:
        parent.stdout.readline()
        watchlist = Watchlist()
        watchlist.add(parent.pid)
        looks = [watchlist.all_asleep() for _ in range(200)]
        watchlist.close()
    assert not any(looks)
