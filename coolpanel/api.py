"""All that a plug-in needs: `from coolpanel.api import Piece`. See docs/plugins.md.

The names are listed once, in api.pyi, where a type checker finds them. Each loads when it is first used, so that
reading a case whose concept is a plug-in does not wait for OpenMDAO.
"""

import ast
from importlib import import_module
from pathlib import Path

_STUB = ast.parse(Path(__file__).with_suffix(".pyi").read_text(encoding="utf-8")).body
_HOME_OF = {alias.name: str(node.module) for node in _STUB if isinstance(node, ast.ImportFrom) for alias in node.names}
__all__ = list(_HOME_OF)


def __getattr__(name: str) -> object:
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = import_module(_HOME_OF[name])
    return getattr(home, name) if hasattr(home, name) else import_module(f"{home.__name__}.{name}")


def __dir__() -> list[str]:
    return __all__
