"""Time `line-march analyze`, report included, on recordings of ten robots at 30 Hz.

python benchmarks/bags.py [MINUTES ...]

Each length gets three bags: our own, and another lab's in SQLite and in MCAP, with no scenario
but with scans and camera images. 100 minutes need 5 GB of temporary disk space.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from figures import new_parser, report
from rosbags.rosbag2 import Reader, StoragePlugin, Writer

COLUMNS = "bag", "minutes", "size (MB)", "time (s)", "processor (s)", "memory (MB)", "report (MB)"
RATE = 30
# Type, bytes, and one in how many odometry messages. They are never decoded, so zeros will do.
SCAN = ("sensor_msgs/msg/LaserScan", 2_940, 6)
CAMERA = ("sensor_msgs/msg/CompressedImage", 30_000, 6)


def record_own(folder: Path, minutes: float) -> Path:
    """Simulate the shipped scenario for longer, and give its bag."""
    from line_march.scenario import dump_scenario, load_scenario, with_key

    scenario = with_key(load_scenario("turtlebot3"), "period", 1 / RATE)
    path = folder / "scenario.yaml"
    path.write_text(dump_scenario(with_key(scenario, "duration", 60 * minutes)))
    run_command("run", str(path), "--bag", "--no-report", "--out", str(folder / "run"))
    return folder / "run" / "bag"


def record_foreign(own: Path, path: Path, storage: StoragePlugin) -> Path:
    """Keep only the odometry, and add a lidar to each robot and a camera to the first."""
    from line_march.analysis.bags.messages import typestore

    with Reader(own) as reader, Writer(path, version=8, storage_plugin=storage) as writer:
        sources = [each for each in reader.connections if each.topic.endswith("/odom")]
        outputs = {}
        for source in sources:
            sensors = {"scan": SCAN, "image": CAMERA} if source is sources[0] else {"scan": SCAN}
            namespace = source.topic.removesuffix("odom")
            outputs[source.id] = [
                (writer.add_connection(namespace + name, kind, typestore=typestore()), size, every)
                for name, (kind, size, every) in {"odom": (source.msgtype, 0, 1), **sensors}.items()
            ]
        for count, (source, received, data) in enumerate(reader.messages(sources)):
            for topic, size, every in outputs[source.id]:
                if count // len(sources) % every == 0:
                    writer.write(topic, received, bytes(size) or data)
    return path


def run_command(*arguments: str) -> tuple[float, float, float]:
    """Run line-march, and give its wall and processor seconds and its peak memory in MB."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "line_march", *arguments]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        assert process.stderr is not None
        errors = process.stderr.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) != 0:
        raise SystemExit(f"line-march {' '.join(arguments)} failed:\n{errors}")
    seconds = time.perf_counter() - started
    return seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def measure(label: str, minutes: float, bag: Path, out: Path) -> list[str]:
    """Analyse one bag and give its row."""
    wall, processor, memory = run_command("analyze", str(bag), "--out", str(out), "--overwrite")
    size = sum(path.stat().st_size for path in bag.iterdir()) / 1e6
    page = (out / "report.html").stat().st_size / 1e6
    return [label, f"{minutes:g}", *(f"{n:.1f}" for n in (size, wall, processor, memory, page))]


def main() -> None:
    """Print a row for each length and kind of bag."""
    parser = new_parser(__doc__)
    parser.add_argument("minutes", nargs="*", type=float, default=[10, 100])
    args, rows = parser.parse_args(), []
    for minutes in args.minutes:
        with TemporaryDirectory(prefix="line-march-") as name:
            folder = Path(name)
            own = record_own(folder, minutes)
            # Numba compiles the measures on their first use after an installation.
            if minutes == args.minutes[0]:
                run_command("analyze", str(own), "--no-report", "--out", str(folder / "out"))
            rows.append(measure("own", minutes, own, folder / "out"))
            for storage in StoragePlugin:
                bag = record_foreign(own, folder / "foreign", storage)
                rows.append(measure(f"foreign, {storage.name}", minutes, bag, folder / "out"))
                shutil.rmtree(bag)
    report(args.save, COLUMNS, rows)


if __name__ == "__main__":
    main()
