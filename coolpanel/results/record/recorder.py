"""Reads OpenMDAO's SQLite recorder files without running anything in them.

`om.CaseReader` unpickles a file's system and solver options as it opens it, and a pickle can run code. The values,
names, units and descriptions are all stored as JSON, so this reader takes only those.
"""

import json
import re
import shutil
import sqlite3
import tempfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from coolpanel.components.names import EXCESS, usage_of
from coolpanel.errors import InputError

_MOST_METADATA = 200_000_000  # bytes once decompressed
_MOST_STEPS = 50_000_000  # of SQLite's machine: a crafted view could otherwise run for ever


def sqlite_address(path: PurePath) -> str:
    """SQLite refuses a host, as in file://server/share, but takes a Windows share as part of the path."""
    return re.sub("^file://(?!/)", "file:////", path.as_uri())


class Recorder:
    """A recorder file's driver iterations, by promoted name. Iterations count from 0, and -1 is the last."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.is_file():
            raise InputError(f"{path}: no such file.")
        with self._reading() as database:
            names, described = database.execute("SELECT abs2prom, abs2meta FROM metadata").fetchone()
            self._promoted = {str(k): str(v) for k, v in _unpack(names)["output"].items()}
            self._described = {self._promoted[k]: dict(v) for k, v in _unpack(described).items() if k in self._promoted}
            self.objective = next(
                (name for name, meta in self._described.items() if "objective" in meta.get("type", ())), None
            )
            self._texts = [text for (text,) in database.execute("SELECT outputs FROM driver_iterations ORDER BY id")]
        if not self._texts:
            raise InputError(f"{path}: holds no driver iterations.")

    @contextmanager
    def _parsing(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, zlib.error, ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
            raise InputError(f"{self.path}: damaged, or not an OpenMDAO recorder file ({error}).") from None

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        """A killed run may leave a journal to roll back. That is done on a copy, so reading changes nothing."""
        with tempfile.TemporaryDirectory() as scratch, self._parsing():
            address = f"{sqlite_address(self.path.resolve())}?mode=ro"
            try:
                shutil.copyfile(f"{self.path}-journal", Path(scratch, "copy-journal"))
                address = sqlite_address(shutil.copyfile(self.path, Path(scratch, "copy")))
            except FileNotFoundError:
                pass
            with closing(sqlite3.connect(address, uri=True)) as database:
                database.execute("PRAGMA trusted_schema = OFF")
                database.set_progress_handler(lambda: 1, _MOST_STEPS)
                yield database

    def __len__(self) -> int:
        return len(self._texts)

    def values(self, iteration: int = -1) -> dict[str, np.ndarray]:
        if not -len(self) <= iteration < len(self):
            raise InputError(f"--iteration {iteration}: this file has iterations 0 to {len(self) - 1}.")
        with self._parsing():
            stored = json.loads(self._texts[iteration])
            arrays = {self._promoted.get(name, name): np.atleast_1d(value) for name, value in stored.items()}
        return {
            name: array.astype(float) for name, array in arrays.items() if array.dtype.kind in "fiub" and array.size
        }

    def only(self, names: Collection[str], iteration: int) -> dict[str, np.ndarray]:
        """A few variables of one of our own iterations, without the cost of parsing the rest."""
        with self._parsing():
            pieces = self._texts[iteration].split('"')  # all values are numbers, so quotes stand only around names
            stored = zip([self._promoted.get(name, name) for name in pieces[1::2]], pieces[2::2], strict=True)
            return {name: np.array(json.loads(text.strip(":, }")), float) for name, text in stored if name in names}

    def units(self, name: str) -> str:
        units = self._described.get(name, {}).get("units")
        return "" if units in (None, "unitless") else str(units).replace("degK", "K")

    def description(self, name: str) -> str:
        return str(self._described.get(name, {}).get("desc", ""))

    @cached_property
    def limits(self) -> list[str]:
        named = (name.removesuffix(EXCESS) for name in self._described if name.endswith(EXCESS))
        return [name for name in named if usage_of(name) in self._described]


def _unpack(stored: bytes | str) -> Any:
    return json.loads(zlib.decompressobj().decompress(stored, _MOST_METADATA) if isinstance(stored, bytes) else stored)
