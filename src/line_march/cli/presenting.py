"""The options, files and closing words of the commands that produce a run."""

from __future__ import annotations

import argparse
import os
import shutil
import textwrap
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from line_march.cli.common import ExitStatus, print_table, warn
from line_march.errors import InputError

if TYPE_CHECKING:
    from line_march.analysis.measures.results import Run
    from line_march.analysis.output.saving import OutputFolder

_LEAST_ROOM = 20


def add_output_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that `open_output` and `save_run` read."""
    add = parser.add_argument
    add("--out", metavar="DIR", help="the output folder (default: a new one under runs/)")
    add("--overwrite", action="store_true", help="replace the run that DIR holds")
    add("--no-report", action="store_true", help="leave report.html out")
    add(
        "--figures",
        nargs="?",
        const="png",
        type=str.lower,
        choices=("png", "pdf"),
        help="also save the plots in DIR/figures (default format: png)",
    )
    add("--gif", action="store_true", help="also save an animation, DIR/figures/march.gif")


def open_output(args: argparse.Namespace, title: str, source: Path | None = None) -> OutputFolder:
    """Give the folder, to be entered before the work so that a refusal costs no time."""
    from line_march.analysis.output.saving import OutputFolder, new_folder

    if args.out == "":
        raise InputError("--out is empty; name a folder")
    if (args.figures or args.gif) and find_spec("matplotlib") is None:
        raise InputError("--figures and --gif need matplotlib; install line-march with pip")
    path = new_folder(title) if args.out is None else os.path.expanduser(args.out)
    return OutputFolder(path, overwrite=args.overwrite, source=source)


def save_run(run: Run, folder: OutputFolder, args: argparse.Namespace, title: str) -> None:
    """Write all that the options ask for."""
    from line_march.analysis.output.folder import FIGURES
    from line_march.analysis.output.saving import stage_run

    for note in stage_run(run, folder, not args.no_report, title):
        warn(note)
    save_pictures(run, folder.stage(FIGURES), args)


def save_pictures(run: Run, folder: Path, args: argparse.Namespace) -> None:
    """Write the figures and the animation, if the options ask for them."""
    if args.figures:
        from line_march.analysis.report import save_figures

        save_figures(run, folder, args.figures)
    if args.gif:
        from line_march.analysis.report import save_gif

        folder.mkdir(parents=True, exist_ok=True)
        save_gif(run, folder / "march.gif")


def conclude(run: Run, folder: OutputFolder) -> int:
    """Print the measures and where the files are, and give the exit status."""
    from line_march.analysis.output.table import ORDER, summary_rows

    for note in run.notes:
        warn(note)
    rows = summary_rows(run)
    if ORDER in rows:
        rows[ORDER] = textwrap.fill(rows[ORDER], room_beside(max(map(len, rows)), columns=2))
    print_table(None, rows.items())
    say_where(folder)
    if not run.summary.is_safe:
        return ExitStatus.UNSAFE
    return ExitStatus.FAILED if run.summary.never_moved else ExitStatus.DONE


def room_beside(taken: int, columns: int) -> int:
    """Give the width that a table has left for long names, in a terminal or a pipe."""
    borders = 3 * columns + 1
    return max(_LEAST_ROOM, shutil.get_terminal_size().columns - borders - taken)


def say_where(folder: OutputFolder) -> None:
    """Name the file to open next."""
    from line_march.analysis.output.folder import REPORT, SUMMARY

    label, name = ("Report", REPORT) if (folder.path / REPORT).exists() else ("Summary", SUMMARY)
    print(f"{label}: {folder.path.absolute() / name}")
