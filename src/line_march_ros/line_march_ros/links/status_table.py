"""The table of `line-march fleet status`."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping

from rich.table import Table
from rich.text import Text

from line_march.fleet.statuses import SECONDS_TO_GO_STALE, HeardStatus

_COLUMNS = ("robot", "condition", "pose age", "link", "battery", "it says")


def status_table(words: Mapping[str, HeardStatus], now: float) -> Table:
    """Give each robot a row. What comes over the network is shown as plain text."""
    table = Table(*_COLUMNS, box=None, pad_edge=False)
    for robot in sorted(words, key=lambda name: re.sub(r"\d+", lambda n: n[0].zfill(9), name)):
        heard_at, message, values = words[robot]
        if now - heard_at > SECONDS_TO_GO_STALE:
            message, values = f"not heard for {now - heard_at:.0f} s", {"condition": "silent"}
        ages = (_age(values.get(key, "")) for key in ("pose_age", "link_age"))
        cells = (robot, values.get("condition", ""), *ages, values.get("battery", ""), message)
        printable = ("".join(filter(str.isprintable, cell)) for cell in cells)
        table.add_row(*(Text(cell or "-") for cell in printable))
    return table


def _age(text: str) -> str:
    try:
        seconds = float(text)
    except ValueError:
        return ""
    if not math.isfinite(seconds):
        return "none"
    return f"{1000 * seconds:.0f} ms" if seconds < 1 else f"{seconds:.0f} s"
