"""How fast can an engine fly on the cooling of the fuel that it burns, on hydrogen and on JP-7?

Run it from the top of the checkout: python examples/engine_envelope.py [PLOT]. It sizes some sixty engines.
"""

import sys
import tomllib
from functools import cache
from pathlib import Path

import numpy as np
from ambiance import Atmosphere
from matplotlib.figure import Figure
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

import coolpanel
from coolpanel.inputs.case import from_document

CASES = Path(__file__).parents[1] / "cases"
MACH_NUMBERS = (4.5, 5.5, 6.5, 7.5, 8, 8.5, 9, 9.5, 10, 10.5)
HOPELESS = 2.0  # the coolant, over the fuel that is burnt, beyond which no faster flight is tried
DYNAMIC_PRESSURE = 53.7e3  # Pa: the hydrogen engine's own, at Mach 10 and 33 km
UNSTART = 0.9  # the usage of that limit to which an engine is throttled
KINDS = {  # each one's label, colour and case
    "bare": ("hydrogen, bare walls", "#c0392b", "scramjet_engine.toml"),
    "coated": ("hydrogen, coated walls", "#1f6fb2", "scramjet_engine.toml"),
    "kerosene": ("JP-7, at its own coking limit", "#b9770e", "dual_mode_engine.toml"),
    "cracking": ("JP-7, coking limit 1000 K", "#2a8c62", "dual_mode_engine.toml"),
}


@cache
def equivalence_ratio(mach, case):
    """1, or the most that leaves the inlet well started."""
    duct = {name: table for name, table in in_flight(mach, case).items() if name != "walls"}

    def excess(ratio):
        (leg,) = from_document(duct, {"combustion.equivalence_ratio": ratio}).loads()
        return np.log(leg["unstart"] / UNSTART)

    return 1.0 if excess(1.0) < 0 else brentq(excess, 0.1, 1.0, xtol=0.002)


def in_flight(mach, case):
    """The case's tables at this Mach number, and at the altitude that keeps the dynamic pressure."""
    altitude = Atmosphere.from_pressure(DYNAMIC_PRESSURE / (0.7 * mach**2)).h[0]
    document = tomllib.loads((CASES / case).read_text(encoding="utf-8"))
    document.pop("mission", None)
    return document | {"flight": {"mach": mach, "altitude": f"{altitude:.1f} m", "duration": "10 min"}}


def engine(mach, kind, objective):
    document = in_flight(mach, case := KINDS[kind][2])
    if kind == "kerosene":
        del document["limits"]["coking_temperature"]
    for wall in document["walls"].values():
        if kind in ("bare", "coated"):
            wall["manifolds"] = {"ports": 3}  # one would lose too much pressure at the highest flows
        if kind == "bare":
            del wall["coating"]
    throttle = {"combustion.equivalence_ratio": equivalence_ratio(mach, case)}
    return from_document(document, throttle | {"optimizer.objective": objective})


def study(mach, kind):
    """The least coolant that any design needs, over the fuel; then the same and the walls of the lightest design."""
    frugal, lightest = (
        coolpanel.optimize(engine(mach, kind, objective)) for objective in ("cooling_equivalence_ratio", "total_mass")
    )
    least, used = (
        each.outputs.coolant_mass_flow / each.outputs.fuel_flow if each.within_limits else np.nan
        for each in (frugal, lightest)
    )
    mass = lightest.mass.panel if lightest.within_limits else np.nan
    print(
        f"Mach {mach}, {KINDS[kind][0]}: coolant over fuel {least:.3f} at least ({frugal.status}), "
        f"and {used:.3f} with the lightest walls, of {mass:.2f} kg/m² ({lightest.status})",
        flush=True,
    )
    return least, used, mass


def studies(kind):
    rows = np.full((len(MACH_NUMBERS), 3), np.nan)
    for row, mach in zip(rows, MACH_NUMBERS, strict=True):
        row[:] = study(mach, kind)
        if not row[0] < HOPELESS:
            break
    return rows


def plot(found, path):
    figure = Figure((10, 4.2), layout="constrained")
    ratio, weight = figure.subplots(1, 2)
    for kind, rows in found.items():
        (least, used, mass), (label, colour, _) = np.transpose(rows), KINDS[kind]
        ratio.plot(MACH_NUMBERS, least, "o-", color=colour, label=label)
        ratio.plot(MACH_NUMBERS, used, "x:", color=colour)
        weight.plot(MACH_NUMBERS, mass, "x:", color=colour)
        if (known := np.isfinite(least)).sum() < 2:
            continue
        for limit in PchipInterpolator(np.array(MACH_NUMBERS)[known], least[known], extrapolate=False).solve(1.0):
            print(f"On {label}, the engine cools itself up to Mach {limit:.1f}.")
            ratio.vlines(limit, 0.0, 1.0, color=colour, linewidth=0.8)
            ratio.text(limit + 0.06, 0.06, f"Mach {limit:.1f}", color=colour, rotation=90, fontsize=8)
    ratio.axhline(1.0, color="#22303c", linewidth=0.8)
    ratio.plot([], [], "o-", color="#5b6875", label="the least coolant possible")
    ratio.plot([], [], "x:", color="#5b6875", label="for the least total mass")
    ratio.set(
        ylabel="coolant over the fuel that is burnt", title="Above 1, fuel is carried only to cool", ylim=(0, None)
    )
    weight.set(ylabel="mass of the walls, kg/m²", title="The walls, for the least total mass")
    weight.set_ylim(0, 1.15 * weight.get_ylim()[1])
    for axes in (ratio, weight):
        axes.set(xlabel=f"flight Mach number, at {DYNAMIC_PRESSURE / 1e3:.0f} kPa")
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(*ratio.get_legend_handles_labels(), frameon=False, fontsize=8, loc="outside lower center", ncols=3)
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    results = {kind: studies(kind) for kind in KINDS}
    plot(results, sys.argv[1] if len(sys.argv) > 1 else "engine_envelope.png")
