"""An Ethernet switch that holds frames back, for kernels without netem.

python delay_line.py DELAY JITTER FD...; the first descriptor's frames are never late.
"""

import heapq
import itertools
import os
import random
import select
import sys
import time


def switch(delay, jitter, ports):
    draw, places, waiting, order = random.Random(0), {}, [], itertools.count()
    while True:
        patience = max(0, waiting[0][0] - time.monotonic()) if waiting else None
        for port in select.select(ports, [], [], patience)[0]:
            frame = os.read(port, 65536)
            places[frame[6:12]] = port
            for target in [places[frame[:6]]] if frame[:6] in places else set(ports) - {port}:
                late = 0 if ports[0] in (port, target) else delay + draw.uniform(-jitter, jitter)
                heapq.heappush(waiting, (time.monotonic() + late, next(order), target, frame))
        while waiting and waiting[0][0] <= time.monotonic():
            os.write(*heapq.heappop(waiting)[2:])


if __name__ == "__main__":
    switch(float(sys.argv[1]), float(sys.argv[2]), list(map(int, sys.argv[3:])))
