"""Print a benchmark's table and, with --save, keep it as data for docs/results.md."""

from __future__ import annotations

import argparse
import json
import os
import platform
import re
import shlex
import statistics
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from line_march.cli.common import print_table

RESULTS = Path(__file__).with_name("results")


def new_parser(about: str) -> argparse.ArgumentParser:
    """Give a parser that has --save."""
    parser = argparse.ArgumentParser(
        description=about, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False
    )
    parser.add_argument("--save", metavar="NAME", help="keep the table as results/NAME.json")
    return parser


def median_and_range(values: Sequence[float], style: str, unit: str) -> str:
    """Write a figure that differs from run to run."""
    least, middle, most = min(values), statistics.median(values), max(values)
    return f"{middle:{style}} {unit} ({least:{style}}–{most:{style}})"


def report(
    name: str | None, columns: Sequence[str], rows: Iterable[Sequence[object]], command: str = ""
) -> None:
    """Print the rows, and save them if there is a name. `command` is by default this program's."""
    cells = [[str(cell) for cell in row] for row in rows]
    print_table(columns, cells)
    if name:
        data = {
            "command": command or f"python {shlex.join(sys.argv)}".replace(f" --save {name}", ""),
            "commit": commit(),
            "processor": processor(),
            "columns": list(columns),
            "rows": cells,
        }
        text = json.dumps(data, indent=1, ensure_ascii=False)
        (RESULTS / f"{name}.json").write_text(text + "\n", encoding="utf-8")


def commit() -> str:
    """Name the commit, and say so if the product differs from it."""

    def git(*words: str) -> str:
        return subprocess.check_output(["git", *words], cwd=RESULTS.parents[1], text=True).strip()

    changed = " with changes" if git("status", "--porcelain", "src") else ""
    return git("rev-parse", "--short", "HEAD") + changed


def processor() -> str:
    """Name the processor and count its cores."""
    about = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.+)", about.read_text() if about.exists() else "")
    return f"{os.cpu_count()} cores of {found[1] if found else platform.machine()}"
