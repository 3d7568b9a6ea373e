"""An optimum for each case at each point, on local cores or a Dask cluster, kept as each one finishes."""

import hashlib
import json
import logging
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version
from pathlib import Path

from coolpanel.drivers.verdicts import CRASHED, LOST, crashed, crashes, failure
from coolpanel.errors import InputError
from coolpanel.inputs.case import from_document, read_document
from coolpanel.inputs.files.points import MAX_POINTS
from coolpanel.inputs.sections.legs import is_shadowed
from coolpanel.inputs.settings import Settings, as_mapping
from coolpanel.plain_data import Document
from coolpanel.results.pages.sweeps import warnings_cell
from coolpanel.results.record import folder
from coolpanel.results.result import Result
from coolpanel.results.tables.listing import Listing

TABLE, MAP, POINTS = "results.csv", "map.png", "points"
_MOST_ON_WINDOWS = 61  # workers in one pool


@dataclass(frozen=True)
class Point:
    case: str
    values: Document
    document: Document  # stands alone, so a worker needs no files; empty if the point is not a valid case
    error: str = ""

    @cached_property
    def file_name(self) -> str:
        """Named by all that decides the answer, so that a changed case is never taken as done."""
        identity = json.dumps([version("coolpanel"), self.document], sort_keys=True, default=str)
        return f"{hashlib.sha256(identity.encode()).hexdigest()[:20]}.json"


def plan_points(paths: Sequence[Path], combinations: list[dict[str, object]], settings: Settings = ()) -> list[Point]:
    """Read every case at every combination. A case that is bad at all of them is bad input."""
    if len(paths) * len(combinations) > MAX_POINTS:
        raise InputError(f"sweep: {len(paths) * len(combinations)} points are more than the limit of {MAX_POINTS}.")
    points, stems = [], [path.stem for path in paths]
    for path in paths:
        document, name, own = (read_document(path)[0], path.stem if stems.count(path.stem) == 1 else str(path), [])
        idle: dict[str, bool] = {}
        for values in combinations:
            try:
                case = from_document(document, as_mapping(settings) | values, path.parent)
                case.plan()
                own.append(Point(name, values, case.document))
                idle |= {key: idle.get(key, True) and is_shadowed(case, key) for key in values}
            except InputError as error:
                own.append(Point(name, values, {}, str(error)))
                if any(mistake.meant is not None for mistake in error.mistakes):  # no value can mend that
                    break
        if all(point.error for point in own):
            raise InputError(*(f"{path}: {line}" for line in own[0].error.splitlines()))
        # The legs of a file copy some keys of [load], and so may vary with them.
        missions = {json.dumps(point.document.get("mission"), default=str) for point in own if not point.error}
        copies = isinstance(document.get("mission"), dict) and len(missions) > 1
        if shadowed := [key for key, is_idle in idle.items() if is_idle and not copies]:
            cause = "every leg of the mission replaces it, so varying it changes nothing. Vary a leg's own key, as in"
            raise InputError(*(f"{path}: {key}: {cause} mission.NAME.{key.partition('.')[2]}." for key in shadowed))
        points += own
    return points


def solve_point(document: Document) -> dict[str, object]:
    """What a worker does."""
    from coolpanel.drivers.solve import solve

    try:
        case = from_document(document)
        if case.optimizer.backend == "pyoptsparse" and threading.current_thread() is not threading.main_thread():
            return _solve_apart(document)
        return json.loads(solve(case, optimise=True).to_json())
    except Exception as error:  # one point must not take the sweep with it
        return failure(str(error) if isinstance(error, InputError) else crashed(CRASHED, error))


def _solve_apart(document: Document) -> dict[str, object]:
    """In a process of its own: pyOptSparse needs a main thread, and a Dask worker may not use `multiprocessing`."""
    program = (
        f"import json, pickle, sys; from {__name__} import solve_point; "
        "found = solve_point(pickle.load(sys.stdin.buffer)); print(); print(json.dumps(found))"
    )
    done = subprocess.run([sys.executable, "-c", program], input=pickle.dumps(document), capture_output=True)
    if done.returncode:
        raise RuntimeError(f"its process ended with status {done.returncode}: {done.stderr[-300:]!r}")
    return json.loads(done.stdout.splitlines()[-1])


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _serve_parent() -> None:
    """A local worker leaves Ctrl-C to its parent, and does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if parent := multiprocessing.parent_process():
        threading.Thread(target=lambda: (parent.join(), os._exit(1)), daemon=True).start()  # type: ignore[func-returns-value]


@contextmanager
def _executor(scheduler: str | None, workers: int) -> Iterator[Executor]:
    if scheduler is None:
        others = multiprocessing.active_children()
        workers = min(workers, _MOST_ON_WINDOWS) if sys.platform == "win32" else workers
        with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _serve_parent) as pool:
            try:
                yield pool
            except BaseException:
                for process in set(multiprocessing.active_children()) - set(others):
                    process.kill()
                raise
        return
    try:
        from dask.distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler: Dask is not installed. Install coolpanel with its extra: pip install ".[dask]"'
        ) from None
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {scheduler}: no Dask scheduler answers there ({error}).") from None
    with client:
        log = logging.getLogger("distributed.client")
        level = log.level
        log.setLevel(logging.CRITICAL)  # it would print a traceback of its tries to reconnect
        try:
            yield client.get_executor(pure=False)
        except Exception as error:  # Dask has many ways to say it
            if client.status == "running" and not isinstance(error, CancelledError):
                raise
            raise InputError(
                f"--scheduler {scheduler}: the Dask scheduler was lost. The finished points are kept, and the same "
                "command resumes the sweep, on any scheduler or none."
            ) from None
        finally:
            client.close()
            log.setLevel(level)


class Sweep:
    def __init__(self, points: list[Point], out: Path, progress: Callable[[str], None] | None = None) -> None:
        self.points, self.out, self.progress = points, out, progress or (lambda line: None)
        self.results: dict[str, Result] = {}

    def run(self, scheduler: str | None = None, workers: int | None = None, force: bool = False) -> Listing:
        """Solve whatever the folder does not hold yet.

        results.csv is written even if this is interrupted, unless it is that of another sweep, which stays until then.
        """
        wanted = {point.file_name: point.document for point in self.points if not point.error}
        with folder.claimed(self.out):
            is_foreign = self._resume(wanted, force)
            try:
                self._solve_all(wanted, scheduler, workers or _cores())
                is_foreign = False
            finally:
                if not is_foreign or not (self.out / TABLE).exists():
                    folder.write(self.out / TABLE, self.table().to_csv())
            for path in (self.out / POINTS).glob("[!.]*.json"):
                if path.name not in wanted:
                    path.unlink()
        return self.table()

    def _resume(self, wanted: Document, force: bool) -> bool:
        """Says whether the folder holds a different sweep."""
        kept = {path.name: path for path in (self.out / POINTS).glob("[!.]*.json")}
        is_foreign = set(kept) - set(wanted) or ((self.out / TABLE).exists() and not (self.out / POINTS).exists())
        if is_foreign and not force:
            raise InputError(
                f"--out {self.out}: holds a different sweep. Choose another folder, or replace its table with --force."
            )
        (self.out / POINTS).mkdir(exist_ok=True)
        for name, path in kept.items():
            if name not in wanted:
                continue
            try:
                result = Result.read(path)
            except InputError:
                continue
            if not crashes(result):  # a damaged point is solved again, and so is one that crashed
                self.results[name] = result
        return bool(is_foreign)

    def _solve_all(self, wanted: Document, scheduler: str | None, workers: int) -> None:
        """When a local worker dies its whole pool goes, so the rest get a new one, and then each one of its own."""
        for isolated in (False, False, True):
            pending = [name for name in wanted if name not in self.results]
            for batch in [[name] for name in pending] if isolated else [pending] * bool(pending):
                self._report(len(wanted))
                with _executor(scheduler, min(workers, len(batch))) as executor:
                    futures = {executor.submit(solve_point, wanted[name]): name for name in batch}
                    for future in as_completed(futures):
                        error = future.exception()
                        if isinstance(error, CancelledError):
                            raise error
                        if isinstance(error, BrokenExecutor) and not isolated:
                            break
                        found = failure(crashed(LOST, error)) if error else future.result()
                        self.results[futures[future]] = result = Result(found)
                        folder.write(self.out / POINTS / futures[future], result.to_json())
                        self._report(len(wanted))

    def _report(self, total: int) -> None:
        self.progress(f"{len(self.results)} of {total} points done")

    def result(self, point: Point) -> Result:
        if point.error:
            return failure(point.error)
        return self.results.get(point.file_name) or Result({"status": "pending", "warnings": []})

    def table(self) -> Listing:
        """A row for each point, in SI."""
        rows = []
        for point in self.points:
            result = self.result(point)
            row = {
                "case": point.case,
                **{
                    key: x if isinstance(x, str | float | int) else json.dumps(x, default=str)
                    for key, x in point.values.items()
                },
                "status": result.status,
            }
            if "mass" in result:
                row |= {f"{name}_mass": result.mass[name] for name in ("total", "panel", "fuel")}
                row |= {f"{part}_mass": value for part, value in result.mass.parts.items()} | result.outputs
                row |= {key: value for key, value in result.design.items() if key not in row}
            broken = ", ".join(conflict.name for conflict in result.get("conflicts", []))
            cause = (
                "; ".join(result.warnings[:1])
                if result.status == "failed"
                else broken and f"limits in conflict: {broken}"
            )
            rows.append(row | {"note": cause, "warnings": warnings_cell(result)})
        last = ("note", "warnings")
        columns = [*dict.fromkeys(key for row in rows for key in row if key not in last), *last]
        return Listing("Sweep", columns, [[row.get(column) for column in columns] for row in rows])
