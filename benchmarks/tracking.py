"""Write the tracks that a robot's tracker finds in the scans of any bag, and time it.

python benchmarks/tracking.py BAG --out FILE [--scan TOPIC] [--odom TOPIC] [--every 3]

The tracks are in the odometry's frame or, without odometry, in the lidar's. `t` is a scan's stamp.
"""

from __future__ import annotations

import argparse
import csv
import sys
import time
from pathlib import Path

from line_march.analysis.bags.scans import read_scans
from line_march.errors import InputError
from line_march.robot.perception.movers import Movers


def main() -> None:
    """Track, write and print."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("bag", type=Path)
    parser.add_argument("--out", type=Path, required=True, help="a new CSV file")
    parser.add_argument("--scan", default="", help="the scans' topic, if there are several")
    parser.add_argument("--odom", default="", help="the odometry's topic, if there are several")
    parser.add_argument("--every", type=int, default=1, help="keep one ray in so many")
    args = parser.parse_args()
    if args.every < 1:
        parser.error("--every must be 1 or more")
    try:
        scans, movers = read_scans(args.bag, args.scan, args.odom, args.every), Movers()
        file = args.out.open("x", encoding="utf-8", newline="")
    except (InputError, OSError) as error:
        sys.exit(f"error: {error}")
    rows, began = [], time.process_time()
    for scan, pose, doubt in scans:
        movers.add(scan.stamp, scan, pose, doubt)
        for number, *state, _ in movers.tracks(scan.stamp).round(4).tolist():
            rows.append((f"{scan.stamp:.6f}", int(number), *state))
    cost = (time.process_time() - began) / len(scans)
    with file:
        csv.writer(file, lineterminator="\n").writerows([("t", "id", "x", "y", "vx", "vy"), *rows])
    count = len({row[1] for row in rows})
    print(f"{count} tracks in {len(scans)} scans, at {1000 * cost:.2f} ms a scan: {args.out}")


if __name__ == "__main__":
    main()
