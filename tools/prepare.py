"""Set up a virtual environment in the checkout: the product, ROS 2 and line_march_msgs.

A sourced ROS is used if there is one, else the pinned wheels, else none. Each step is redone only
when its inputs change. Runs on the bare interpreter, so it uses the standard library alone.
"""

from __future__ import annotations

import argparse
import contextlib
import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
REQUIREMENTS = ROOT / "requirements"
MESSAGES = ROOT / "src" / "line_march_msgs"
PURE_PYTHON = (ROOT / "src" / "line_march_ros", ROOT / "src" / "line_march_bringup")
LOCK, WHEELS = REQUIREMENTS / "dev.txt", REQUIREMENTS / "ros.txt"
# These shorten the build of the messages, and are known to suit the pinned wheels' generators.
QUICK_BUILD = "-DLINE_MARCH_PYTHON_ONLY=ON", "-DCMAKE_UNITY_BUILD=ON"


class StepFailed(Exception):
    """A set-up step could not be done; the message says why."""


class Environment:
    """A virtual environment that remembers which steps it has been through."""

    def __init__(self, folder: Path, *, sourced: bool, lock: Path = LOCK) -> None:
        self.lock = lock
        self.folder = folder.resolve()
        self.sourced = sourced
        self.python = self.python_with_uv = str(self.folder / "bin" / "python")
        # Compiling every module takes longer than importing the few that are used.
        self.pip = [self.python, "-m", "pip", "install", "--no-compile"]

    def once(self, name: str, inputs: Iterable[Path], step: Callable[[], None]) -> None:
        digest = hashlib.sha256(str(ROOT).encode())
        for path in sorted(inputs):
            digest.update(path.name.encode() + path.read_bytes())
        stamp = self.folder / f".done-{name.replace(' ', '-')}"
        if stamp.exists() and stamp.read_text() == digest.hexdigest():
            return
        stamp.unlink(missing_ok=True)
        with progress(f"Setting up {name} in {os.path.relpath(self.folder)}"):
            step()
        stamp.write_text(digest.hexdigest())

    def create(self) -> None:
        # A distribution's rclpy imports libraries that apt installed.
        options = ["--system-site-packages"] if self.sourced else []
        run([sys.executable, "-m", "venv", "--without-pip", *options, str(self.folder)])
        # The system's pip, if it has a recent one, is quicker than setting up another.
        lent = [sys.executable, "-m", "pip", "--python", self.python, "install", "--no-compile"]
        tools = ["--constraint", str(LOCK), "--ignore-installed", "uv", "pip"]
        if subprocess.run([*lent, *tools], capture_output=True).returncode:
            run([sys.executable, "-m", "venv", *options, str(self.folder)])
            run([*self.pip, "--upgrade", "--constraint", str(LOCK), "uv", "pip"])

    def install(self, *arguments: str | Path) -> None:
        """Use uv, which is four times as fast, or else pip, which knows a lab's own mirror."""
        wanted = ["--constraint", str(self.lock), *map(str, arguments)]
        # Copies, as `install_wheels` edits files that links would share with uv's cache.
        uv = [self.python_with_uv, "-m", "uv", "pip", "install", "--link-mode", "copy"]
        if subprocess.run([*uv, "--python", self.python, *wanted], capture_output=True).returncode:
            run([*self.pip, *wanted])

    def install_product(self) -> None:
        self.install("--editable", ROOT)
        # Also without ROS, as the linters look these packages up.
        site_packages = Path(self.ask("sysconfig", "sysconfig.get_path('purelib')"))
        (site_packages / "line_march_ros.pth").write_text("\n".join(map(str, PURE_PYTHON)))

    def ask(self, module: str, expression: str) -> str:
        return run([self.python, "-c", f"import {module}; print({expression})"]).strip()

    def install_wheels(self) -> None:
        system = (platform.system(), platform.machine())
        if system != ("Linux", "x86_64") or not (3, 10) <= sys.version_info[:2] <= (3, 13):
            raise StepFailed("the ROS 2 wheels need CPython 3.10-3.13 on x86-64 Linux")
        self.install("--requirement", WHEELS, "numpy", "pyyaml", "packaging")
        # Their CMake files name the include folders of the machine that built them.
        folders = {
            r"/opt/python/[\w-]+/include/python[\d.]+": self.ask(
                "sysconfig", "sysconfig.get_path('include')"
            ),
            r"/opt/python/[\w./-]+/numpy/_?core/include": self.ask("numpy", "numpy.get_include()"),
        }
        for path in self.folder.glob("share/*/cmake/*Export.cmake"):
            text = path.read_text()
            for pattern, folder in folders.items():
                text = re.sub(pattern, folder, text)
            path.write_text(text)

    def build_messages(self) -> None:
        for tool in ("cmake", "c++"):
            if not shutil.which(tool):
                raise StepFailed(f"building line_march_msgs needs {tool}")
        variables = {"MAKEFLAGS": f"-j{os.cpu_count() or 1}"}
        colcon = ["colcon"]
        if not self.sourced:
            colcon = [self.python, "-m", "colcon"]
            variables["PATH"] = f"{self.folder / 'bin'}{os.pathsep}{os.environ['PATH']}"
            variables["AMENT_PREFIX_PATH"] = variables["CMAKE_PREFIX_PATH"] = str(self.folder)
        build = self.folder / "build"
        # Generated code for a message that was since removed would break the build.
        shutil.rmtree(build, ignore_errors=True)
        python = sys.executable if self.sourced else self.python
        run(
            [
                *colcon,
                *("--log-base", os.devnull, "build", "--paths", str(MESSAGES)),
                *("--build-base", str(build), "--install-base", str(self.prefix)),
                *("--merge-install", "--cmake-args", "-DBUILD_TESTING=OFF"),
                *([] if self.sourced else QUICK_BUILD),
                f"-DPython3_EXECUTABLE={python}",
            ],
            variables,
        )

    @property
    def prefix(self) -> Path:
        """Where the messages go. The wheels find libraries in the environment's own lib folder."""
        return self.folder / "overlay" if self.sourced else self.folder

    def add_product(self, lists: list[str]) -> None:
        self.once("line-march", [ROOT / "pyproject.toml", LOCK], self.install_product)
        for name in lists:
            path = REQUIREMENTS / f"{name}.txt"
            self.once(f"the {name} tools", [path], partial(self.install, "--requirement", path))

    def add_wheels(self) -> None:
        if not self.sourced:
            self.once("the ROS 2 wheels", [WHEELS], self.install_wheels)

    def add_messages(self) -> None:
        sources = [path for path in MESSAGES.rglob("*") if path.is_file()]
        self.once("line_march_msgs", [WHEELS, *sources], self.build_messages)


def succeeds(ros_step: Callable[[], None]) -> bool:
    """Most of the product works without ROS, so only say why it is missing."""
    try:
        ros_step()
    except StepFailed as error:
        print(f"ROS 2 is not available: {error}.", file=sys.stderr)
        return False
    return True


@contextlib.contextmanager
def progress(label: str) -> Iterator[None]:
    """Name a step and, on a terminal, count its seconds."""
    if not sys.stdout.isatty() or threading.current_thread() is not threading.main_thread():
        print("\r\033[K" * sys.stdout.isatty() + label, flush=True)
        yield
        return
    began, done = time.monotonic(), threading.Event()

    def count() -> None:
        while not done.wait(0.2):
            print(f"\r{label}: {time.monotonic() - began:.0f} s", end="", flush=True)

    counter = threading.Thread(target=count)
    counter.start()
    try:
        yield
    finally:
        done.set()
        counter.join()
        print(flush=True)


def run(command: list[str], variables: dict[str, str] | None = None) -> str:
    """Run quietly; the output is shown only if the command fails."""
    try:
        done = subprocess.run(
            command, env={**os.environ, **(variables or {})}, capture_output=True, text=True
        )
    except FileNotFoundError:
        raise StepFailed(f"{command[0]} is not installed") from None
    if done.returncode:
        print(done.stdout + done.stderr, file=sys.stderr)
        raise StepFailed(f"`{' '.join(command[:4])} ...` failed with the output above")
    return done.stdout


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the virtual environment")
    parser.add_argument("lists", nargs="*", help="lists in requirements/ to add: dev, bench")
    parser.add_argument("--ros", choices=["optional", "required", "none"], default="optional")
    options = parser.parse_args()
    # Each generator of messages would otherwise compile the same modules again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

    environment = Environment(options.folder, sourced=bool(os.environ.get("ROS_DISTRO")))
    has_ros, status = environment.folder / ".has-ros", 0
    try:
        environment.once("Python", [], environment.create)
        with ThreadPoolExecutor(1) as beside:
            wants_ros = options.ros != "none"
            has_wheels = wants_ros and succeeds(environment.add_wheels)
            # Building the messages leaves a core idle, and needs nothing of the product.
            product = beside.submit(environment.add_product, options.lists)
            if has_wheels and succeeds(environment.add_messages):
                has_ros.touch()
            elif wants_ros:
                has_ros.unlink(missing_ok=True)
                status = int(options.ros == "required")
            product.result()
    except StepFailed as error:
        print(f"Set-up failed: {error}.", file=sys.stderr)
        return 1
    return status


if __name__ == "__main__":
    sys.exit(main())
