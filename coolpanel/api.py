"""All that a plug-in needs: `from coolpanel.api import Piece`. See docs/plugins.md.

Each name loads when it is first used, so that reading a case whose concept is a plug-in does not wait for OpenMDAO.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "errors": "InputError",
    "numerics": "dual smooth",
    "numerics.dual": "Value chain first last peak real take total where",
    "numerics.smooth": "at_least at_most greater lesser magnitude ramp",
    "numerics.stations": "Stations",
    "properties": "library",
    "properties.fluids": "ConstantFluid Fluid State",
    "properties.materials": "Curve Material",
    "properties.provenance": "Source caution",
    "inputs": "keys",
    "inputs.sections": "coolants substances",
    "inputs.keys": "Profile Size",
    "inputs.sections.schema": "Causes",
    "inputs.table": "Table rule table",
    "components.piece": "Balance Inputs March Outputs Piece",
    "components.variables": "SHARED Variable field length mass point usage",
    "groups.concept": "Concept Section Values",
    "groups.drawing": "Drawing Field Graph",
    "groups.geometry": "Geometry Solid geometry",
    "groups.load_path": "Core Girder Member",
    "groups.parts.cooled": "CooledPanel Wall",
    "groups.plan": "Plan",
    "drivers.searching.search": "Search",
    "testing": "check_case check_component check_designs",
}
_HOME_OF = {name: f"coolpanel.{home}" for home, names in _HOMES.items() for name in names.split()}
__all__ = list(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = import_module(_HOME_OF[name])
    return getattr(home, name) if hasattr(home, name) else import_module(f"{home.__name__}.{name}")


def __dir__() -> list[str]:
    return __all__
