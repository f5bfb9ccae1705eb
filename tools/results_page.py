"""Write the tables of docs/results.md from the figures that the benchmarks have saved.

`<!-- results: NAME -->` asks for benchmarks/results/NAME.json. With a `*` in it, the rows of
several files go into one table.
"""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "results.md"
RESULTS = ROOT / "benchmarks" / "results"


def line(cells: Sequence[str]) -> str:
    return "| " + " | ".join(re.sub(r"([|<*\[])", r"\\\1", cell) for cell in cells) + " |"


def table(pattern: str, folder: Path) -> str:
    files = sorted(folder.glob(f"{pattern}.json"))
    if not files:
        return "This has not been measured on this release."
    saved = [json.loads(path.read_text(encoding="utf-8")) for path in files]
    columns = saved[0]["columns"]
    if any(each["columns"] != columns for each in saved):
        raise SystemExit(f"error: the files {pattern}.json have different columns")
    rows = [columns, ["---"] * len(columns), *(row for each in saved for row in each["rows"])]
    commands: dict[str, list[str]] = {}
    for each in saved:
        origin = f"Measured at {each['commit']} on {each['processor']}"
        commands.setdefault(origin, []).append(each["command"])
    origins = [
        f"{origin}:\n\n```sh\n" + "\n".join(lines) + "\n```" for origin, lines in commands.items()
    ]
    return "\n\n".join(["\n".join(map(line, rows)), *origins])


def renewed(text: str, folder: Path = RESULTS) -> str:
    """Renew what stands between the page's markers; the rest is written by hand."""
    return re.sub(
        r"(<!-- results: (\S+) -->\n).*?(<!-- end -->)",
        lambda found: f"{found[1]}\n{table(found[2], folder)}\n\n{found[3]}",
        text,
        flags=re.DOTALL,
    )


if __name__ == "__main__":
    PAGE.write_text(renewed(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
