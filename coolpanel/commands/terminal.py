"""The command line's manners: progress on standard error, and a message in place of every foreseeable traceback."""

import errno
import re
import signal
import sqlite3
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import typer

from coolpanel.errors import InputError, printable

BAD_INPUT, INTERRUPTED = 2, 130
_CARRY_ON = " `run --from` carries on from what it holds."
_LOG_INTERVAL = 2.0  # seconds between lines of progress, where they cannot overwrite each other


def say(text: str) -> None:
    print(printable(text), file=sys.stderr)


@contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    """A line that updates in place on a terminal, and now and then in a log. One that counts gets a bar."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn

        columns = SpinnerColumn(), TextColumn("{task.description}", markup=False)
        with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as shown:
            task = shown.add_task("starting", total=None)

            def update(line: str) -> None:
                count = re.match(r"(\d+) of (\d+) \w+ done", line)
                shown.columns = (*columns, BarColumn()) if count else columns
                done, total = (int(count[1]), int(count[2])) if count else (None, None)
                shown.update(task, description=printable(line), completed=done, total=total)

            yield update
        return
    last = -_LOG_INTERVAL

    def log(line: str) -> None:
        nonlocal last
        if time.monotonic() - last >= _LOG_INTERVAL:
            last = time.monotonic()
            say(line)

    yield log


@contextmanager
def explained() -> Iterator[None]:
    """Turn bad input, a fault of the disk and an interruption into a message and an exit status."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    except InputError as error:
        for mistake in error.mistakes:
            say(f"error: {mistake}")
        sys.exit(BAD_INPUT)
    except OSError as error:
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        advice = "Free some space" if is_full else "Choose another place with --out"
        cause = f"cannot write {error.filename or 'the output'}: {error.strerror or error}"
        say(f"error: {cause}. {advice}; files already written are whole.{_notes(error)}")
        sys.exit(BAD_INPUT)
    except sqlite3.Error as error:
        say(f"error: cannot write cases.sql: {error}. Is the disk full?{_notes(error) or _CARRY_ON}")
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt as error:
        kept = "What was done is kept: `run --from` carries on a run, and the same command resumes a sweep."
        say(f"Interrupted. {kept}{_notes(error)}")
        sys.exit(INTERRUPTED)
    except typer.Exit:
        raise
    except Exception as error:
        error.add_note("This is a bug in coolpanel or in a plug-in, and not a mistake in your input.")
        raise


def _notes(error: BaseException) -> str:
    return "".join(f" {note}" for note in getattr(error, "__notes__", ()))


def show_all(*things: object) -> None:
    from rich.console import Console

    Console(width=None if sys.stdout.isatty() else 160).print(*things)
