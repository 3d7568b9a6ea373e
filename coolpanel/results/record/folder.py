"""Output folders: claimed by one process at a time, written whole or not at all, never replaced unasked."""

import errno
import itertools
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from coolpanel.errors import InputError

CASE, RECORDER, RESULT, N2, REPORT = "case.toml", "cases.sql", "result.json", "n2.html", "report.html"
RISK = "risk.json"
VERIFICATION = ("verify.json", "verify.png")
RUN_FILES = (RESULT, REPORT, N2, RECORDER, f"{RECORDER}-journal", *VERIFICATION, RISK, CASE)
OWN_CASE = "run_case.toml"  # in place of case.toml, where that is the user's
UNFINISHED = "unfinished"  # a folder for the run that is to replace another

_NO_LOCKS = (errno.ENOLCK, errno.ENOTSUP, errno.EOPNOTSUPP, errno.ENOSYS)


@contextmanager
def chosen(out: Path | None, stem: str) -> Iterator[Path]:
    """The folder asked for, or a new one: `stem`, or `stem_2` if that is taken. If it stays empty, it goes."""
    for number in itertools.count(1) if out is None else ():
        with suppress(FileExistsError):
            (out := Path(stem if number == 1 else f"{stem}_{number}")).mkdir()
            break
    assert out
    try:
        yield out
    finally:
        with suppress(OSError):
            out.rmdir()


@contextmanager
def claimed(folder: Path, files: tuple[str, ...] = (), force: bool = False) -> Iterator[Path]:
    """Hold the folder against other processes. Any of `files` already there is refused, unless by force."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"--out {folder}: this is a file, not a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / ".lock", blocking=False)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"--out {folder}: another coolpanel is writing here. Wait, or choose another folder."
        ) from None
    except (OSError, NotImplementedError) as error:  # some network drives have no locks, and then none guards it
        if getattr(error, "errno", errno.ENOSYS) not in _NO_LOCKS:
            raise
    try:
        if (present := [name for name in files if (folder / name).exists()]) and not force:
            raise InputError(
                f"--out {folder}: already holds {present[0]}. Choose another folder, or replace it with --force."
            )
        yield folder
    finally:
        # POSIX needs the file gone before the lock is, or two newcomers could each lock a file of that name.
        # Windows refuses that order, and has no need of it: nor will it delete a file that a newcomer has open.
        try:
            (folder / ".lock").unlink(missing_ok=True)
        except OSError:
            lock.release()
            with suppress(OSError):
                (folder / ".lock").unlink()
        else:
            lock.release()


def refuse_to_replace(out: Path, force: bool) -> None:
    """For a command whose --out is one file."""
    if out.is_dir() or (out.exists() and not force):
        raise InputError(f"--out {out}: this exists already. Choose another name, or replace a file with --force.")


def case_in(folder: Path) -> Path:
    """The case that a run folder's results belong to."""
    return folder / (OWN_CASE if (folder / OWN_CASE).exists() else CASE)


def place_for_case(folder: Path, text: str, source: Path | None, results: tuple[str, ...]) -> Path:
    """A case.toml is the user's unless `results` lie beside it. Nor is the file that is being run ever changed."""
    present = case_in(folder)
    if not present.exists():
        return present
    if not any((folder / name).exists() for name in results):
        return folder / OWN_CASE
    is_being_run = source and source.exists() and present.samefile(source)
    return folder / OWN_CASE if is_being_run and present.read_bytes() != text.encode(errors="replace") else present


def _is_scratch(place: Path) -> bool:
    return not place.is_symlink() and place.is_dir() and {path.name for path in place.iterdir()} <= set(RUN_FILES)


@contextmanager
def new_run(folder: Path, case_text: str, source: Path | None, force: bool) -> Iterator[Path]:
    """Where to write a run. One that replaces another grows in a folder beneath, and moves up once it is whole."""
    with claimed(folder, RUN_FILES, force):
        case = place_for_case(folder, case_text, source, (RESULT, RECORDER))
        if not any((folder / name).exists() for name in RUN_FILES if name != CASE):
            write(case, case_text)
            yield folder
            return
        with chosen(None, str(folder / UNFINISHED)) as place:
            try:
                write(place / CASE, case_text)
                yield place
            except BaseException as error:
                is_useful = isinstance(error, KeyboardInterrupt) and (place / RESULT).exists()
                error.add_note(f"{folder} still holds its old run{f', and {place} the new one' * is_useful}.")
                if not is_useful:
                    shutil.rmtree(place, ignore_errors=True)
                raise
            _move_up(place, folder, case)
        for earlier in filter(_is_scratch, folder.glob(f"{UNFINISHED}*")):
            if not (source and source.is_relative_to(earlier.absolute())):
                shutil.rmtree(earlier, ignore_errors=True)


def _move_up(place: Path, folder: Path, case: Path) -> None:
    for name in (name for name in RUN_FILES if name != CASE and not (place / name).exists()):
        (folder / name).unlink(missing_ok=True)
    if case.exists() and case.read_bytes() == (place / CASE).read_bytes():
        (place / CASE).unlink()
    for name in (name for name in reversed(RUN_FILES) if (place / name).exists()):
        (place / name).replace(case if name == CASE else folder / name)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file that takes the place of `path` once it is whole."""
    scratch = path.with_name(f".{os.getpid()}.{path.name}")
    try:
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        scratch.unlink(missing_ok=True)


def write(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace", newline="")
