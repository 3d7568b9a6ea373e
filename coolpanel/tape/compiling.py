"""Loading the interpreter, which Numba compiles the first time and reads from its cache after that."""

import sys
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any


@cache
def interpreter() -> Callable[..., None] | None:
    """None, with a warning, if Numba is missing or cannot write its cache."""
    try:
        with _announced():
            from coolpanel.tape.interpreter import run
    except (ImportError, OSError, RuntimeError) as error:
        cure = "Install numba" if isinstance(error, ImportError) else "Set NUMBA_CACHE_DIR to a folder that you own"
        message = f"coolpanel cannot compile its interpreter ({error}), so it runs several times slower. {cure}."
        warnings.warn(message, RuntimeWarning, stacklevel=2)
        return None
    return run


def _announced() -> AbstractContextManager[Any]:
    """A context that tells a terminal if anything is compiled within it."""
    from numba.core import event

    class Announcer(event.Listener):
        has_spoken = False

        def on_start(self, _: object) -> None:
            if not self.has_spoken:
                print("Compiling coolpanel's interpreter. This takes some ten seconds, once.", file=sys.stderr)
            self.has_spoken = True

        def on_end(self, _: object) -> None:
            pass

    return event.install_listener("numba:compile", Announcer()) if sys.stderr.isatty() else nullcontext()
