"""Any other pure fluid of CoolProp's: fitted when a case first names it, and kept in the user's cache."""

import atexit
import hashlib
import os
import re
import shutil
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import numpy as np

from coolpanel.errors import fold, quote
from coolpanel.properties.fluids import TabulatedFluid
from coolpanel.properties.provenance import Source
from coolpanel.properties.splines import PropertySpline

_FORMAT = 3  # raise it whenever the fit changes, so that older tables are passed over
_WARMEST_GAS = 310.0  # K: a fluid whose critical temperature is below this is a gas in a room


def names() -> dict[str, str]:
    """CoolProp's name for each spelling that it knows. This loads CoolProp."""
    from CoolProp.CoolProp import FluidsList, get_aliases

    return {spelling: name for name in FluidsList() for spelling in (name, *get_aliases(name)) if spelling}


def _path(spelling: str) -> Path:
    from platformdirs import user_cache_path

    folded = fold(spelling)
    digest = hashlib.sha256(folded.encode(errors="replace")).hexdigest()[:8]
    folder = user_cache_path("coolpanel") / f"fluids-{_FORMAT}-coolprop-{version('CoolProp')}"
    return folder / f"{re.sub('[^a-z0-9]', '', folded)[:40]}-{digest}.npz"


def _read(path: Path) -> TabulatedFluid:
    arrays = PropertySpline.read(path).arrays
    name, formula = str(arrays["name"]), str(arrays["formula"])
    coldest, hottest = arrays["temperature_range"].tolist()
    fluid = TabulatedFluid(
        Source(name, f"CoolProp {version('CoolProp')}, fitted as a spline table; no cracking or coking"),
        path,
        coldest,
        hottest,
        is_gas=bool(arrays["critical_point"][0] < _WARMEST_GAS),
        heat_of_combustion=None if re.search("[CHD](?![a-z])|^$", formula) else 0.0,
        oxygen=float(name == "Oxygen"),
        embrittles="hydrogen" in name.casefold() or "Deuterium" in name,
        hot_wall="Jackson",
    )
    fluid.saturation  # noqa: B018  # reads the whole table now, while a fault can still be mended
    return fluid


def cached(spelling: str) -> TabulatedFluid | None:
    """The fluid that an earlier run fitted under this spelling, unless its file is damaged."""
    try:
        return _read(_path(spelling))
    except Exception:  # a damaged archive can raise almost anything
        return None


def fitted(name: str, spelling: str) -> TabulatedFluid:
    """Fit the fluid that CoolProp calls `name`. Raises ValueError if it lacks what a coolant needs."""
    from CoolProp.CoolProp import get_fluid_param_string as about

    from coolpanel.properties.fitting import Equation, Extent, fit, misfits

    instead = 'List its properties in a file instead: { file = "fluid.csv" }'
    if about(name, "pure") != "true":
        raise ValueError(f"{quote(name)} is a mixture, which boils over a range of temperature. {instead}")
    equation = Equation(name)
    if np.isnan(equation.logs(*equation.gas(1e5, 1.2 * equation.fluid.T_critical()))).any():
        raise ValueError(f"CoolProp has no viscosity or no conductivity for {quote(name)}. {instead}")
    print(f"Fitting a table of {name} from CoolProp, for this run and later ones...", file=sys.stderr, flush=True)
    try:
        extent = Extent.of(name)
        arrays = fit(name, extent)
        arrays |= misfits(name, extent, PropertySpline(arrays))
    except ValueError as error:
        raise ValueError(f"CoolProp's {quote(name)} cannot be fitted: {error}. {instead}") from None
    valid = np.array([1.03 * extent.temperatures[0], equation.fluid.Tmax()])
    arrays |= {"name": np.array(name), "formula": np.array(about(name, "formula")), "temperature_range": valid}
    try:
        return _read(_store(arrays, _path(spelling)))
    except OSError as error:
        print(f"The table cannot be cached ({error.strerror}), so it serves this run alone.", file=sys.stderr)
        folder = tempfile.mkdtemp()
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        return _read(_store(arrays, Path(folder) / "fluid.npz"))


def _store(arrays: dict, path: Path) -> Path:
    """Whole or not at all, so that another run which fills the cache at the same time never reads half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    handle, partial = tempfile.mkstemp(dir=path.parent, suffix=".part")
    try:
        with os.fdopen(handle, "wb") as file:
            np.savez_compressed(file, **arrays)
        return Path(partial).replace(path)
    finally:
        Path(partial).unlink(missing_ok=True)
