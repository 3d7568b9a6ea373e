"""Loading the modules that Numba compiles the first time, and reads from its cache after that."""

import sys
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from importlib import import_module
from typing import Any

_FIRST = "coolpanel.tape.interpreter"  # if this one fails, so would the others


def interpreter() -> Callable[..., int] | None:
    return (module := compiled(_FIRST)) and module.run


@cache
def compiled(module: str) -> Any:
    """None, with a warning, if Numba is missing or cannot write its cache."""
    if module != _FIRST and not compiled(_FIRST):
        return None
    try:
        with _announced():
            return import_module(module)
    except (ImportError, OSError, RuntimeError) as error:
        cure = "Install numba" if isinstance(error, ImportError) else "Set NUMBA_CACHE_DIR to a folder that you own"
        message = f"coolpanel cannot compile its interpreter ({error}), so it runs several times slower. {cure}."
        warnings.warn(message, RuntimeWarning, stacklevel=2)
        return None


def _announced() -> AbstractContextManager[Any]:
    """A context that tells a terminal if anything is compiled within it."""
    from numba.core import event

    class Announcer(event.Listener):
        has_spoken = False

        def on_start(self, _: object) -> None:
            if not self.has_spoken:
                print("Compiling part of coolpanel. This takes some ten seconds, once.", file=sys.stderr)
            self.has_spoken = True

        def on_end(self, _: object) -> None:
            pass

    return event.install_listener("numba:compile", Announcer()) if sys.stderr.isatty() else nullcontext()
