"""The `line-march` command. Each subcommand imports what is slow only when it runs."""

from __future__ import annotations

import argparse
import contextlib
import io
import logging
import os
import signal
import sys
import traceback
from collections.abc import Iterator, Sequence
from types import FrameType
from typing import Any, NoReturn

from line_march import __version__
from line_march.cli import analyze, check, compare, doctor, fleet, run, sweep
from line_march.cli.common import CommandFailed, ExitStatus
from line_march.errors import InputError

_NOT_ON_A_ROBOT = ("jinja2", "matplotlib")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and give its exit status."""
    for stream in (sys.stdout, sys.stderr):
        # A name that the terminal cannot show must not cost the result.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    args = build_parser().parse_args(argv)
    try:
        with _signals_interrupt(), _log_shown():
            status = int(args.handler(args))
            sys.stdout.flush()
            return status
    except (InputError, CommandFailed) as error:
        print(f"error: {error}", file=sys.stderr)
        return ExitStatus.BAD_INPUT if isinstance(error, InputError) else ExitStatus.FAILED
    except KeyboardInterrupt as interrupt:
        print("interrupted", file=sys.stderr)
        return 128 + int(interrupt.args[0] if interrupt.args else signal.SIGINT)
    except BrokenPipeError:
        # The reader, such as `head`, has had enough; Python would try to flush again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return ExitStatus.BROKEN_PIPE
    except Exception as error:
        library = (
            str(error.name).partition(".")[0] if isinstance(error, ModuleNotFoundError) else ""
        )
        if library in _NOT_ON_A_ROBOT:
            print(f"error: this needs {library}; install python3-{library}", file=sys.stderr)
            return ExitStatus.BAD_INPUT
        # Python's own status of 1 would read as a broken safety distance.
        traceback.print_exc()
        return ExitStatus.FAILED


def build_parser() -> argparse.ArgumentParser:
    """Collect the subcommands."""
    parser = _Parser(
        prog="line-march",
        description="Make a fleet of robots form a single file and march.",
        epilog="Start with: line-march run turtlebot3",
    )
    parser.add_argument("--version", action="version", version=f"line-march {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in (run, compare, analyze, sweep, check, fleet, doctor):
        command.add_parser(subparsers)
    return parser


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(**{**options, "allow_abbrev": False})

    def error(self, message: str) -> NoReturn:
        self.exit(ExitStatus.BAD_INPUT, f"error: {message}; see '{self.prog} --help'\n")


class _Printer(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # Looked up each time, as a progress bar swaps the stream to keep its own line clear.
        print(record.getMessage(), file=sys.stderr, flush=True)


@contextlib.contextmanager
def _log_shown() -> Iterator[None]:
    """Print what the library logs, such as that it is compiling."""
    logger, printer = logging.getLogger("line_march"), _Printer()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(printer)
    try:
        yield
    finally:
        logger.removeHandler(printer)
        logger.setLevel(level)


@contextlib.contextmanager
def _signals_interrupt() -> Iterator[None]:
    """Clean up after `kill` and a closed terminal as after Ctrl-C."""

    def interrupt(number: int, frame: FrameType | None) -> None:
        raise KeyboardInterrupt(number)

    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    # One that is ignored, as under nohup, stays so.
    numbers = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, interrupt)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
