"""How fast can the engine fly on the cooling of the fuel that it burns, with bare walls and with coated ones?

Run it from the top of the checkout: python examples/engine_envelope.py [PLOT]. It takes some minutes.
"""

import sys
from pathlib import Path

import numpy as np
from ambiance import Atmosphere
from matplotlib.figure import Figure
from scipy.interpolate import PchipInterpolator

import coolpanel

CASE = Path(__file__).parents[1] / "cases" / "scramjet_engine.toml"
MACH_NUMBERS = (8, 8.5, 9, 9.5, 10, 10.5)
HOPELESS = 2.0  # the cooling equivalence ratio beyond which no faster flight is tried
DYNAMIC_PRESSURE = 53.7e3  # Pa: the case's own, at Mach 10 and 33 km
COLOURS = {"bare": "#c0392b", "coated": "#1f6fb2"}


def engine(mach, kind, objective):
    """The case at this Mach number, and at the altitude that keeps its dynamic pressure."""
    altitude = Atmosphere.from_pressure(DYNAMIC_PRESSURE / (0.7 * mach**2)).h[0]
    walls = coolpanel.load(CASE).document["walls"]
    for wall in walls.values():
        wall["manifolds"] = {"ports": 3}  # one would lose too much pressure at the highest flows
        if kind == "bare":
            del wall["coating"]
    flight = {"flight.mach": mach, "flight.altitude": f"{altitude:.1f} m"}
    return coolpanel.load(CASE, flight | {"walls": walls, "optimizer.objective": objective})


def study(mach, kind):
    """The least coolant that any design needs; then the coolant and the walls of the lightest, fuel included."""
    frugal, lightest = (
        coolpanel.optimize(engine(mach, kind, objective)) for objective in ("cooling_equivalence_ratio", "total_mass")
    )
    least, used = (
        each.outputs.cooling_equivalence_ratio if each.within_limits else np.nan for each in (frugal, lightest)
    )
    mass = lightest.mass.panel if lightest.within_limits else np.nan
    print(
        f"Mach {mach}, {kind}: cooling equivalence ratio {least:.3f} at least ({frugal.status}), "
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
    figure = Figure((9, 3.6), layout="constrained")
    ratio, weight = figure.subplots(1, 2)
    for kind, rows in found.items():
        least, used, mass = np.transpose(rows)
        ratio.plot(MACH_NUMBERS, least, "o-", color=COLOURS[kind], label=f"{kind}: the least possible")
        ratio.plot(MACH_NUMBERS, used, "x:", color=COLOURS[kind], label=f"{kind}: for the least total mass")
        weight.plot(MACH_NUMBERS, mass, "x:", color=COLOURS[kind])
        known = np.isfinite(least)
        for limit in PchipInterpolator(np.array(MACH_NUMBERS)[known], least[known], extrapolate=False).solve(1.0):
            print(f"With {kind} walls the engine cools itself up to Mach {limit:.1f}.")
            ratio.vlines(limit, 0.5, 1.0, color=COLOURS[kind], linewidth=0.8)
            ratio.text(limit + 0.04, 0.52, f"Mach {limit:.1f}", color=COLOURS[kind])
    ratio.axhline(1.0, color="#22303c", linewidth=0.8)
    ratio.set(ylabel="cooling equivalence ratio", title="Above 1, fuel is carried only to cool", ylim=(0.5, None))
    weight.set(ylabel="mass of the walls, kg/m²", title="The walls, for the least total mass")
    weight.set_ylim(0, 1.15 * weight.get_ylim()[1])
    for axes in (ratio, weight):
        axes.set(xlabel=f"flight Mach number, at {DYNAMIC_PRESSURE / 1e3:.0f} kPa", xticks=MACH_NUMBERS)
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(*ratio.get_legend_handles_labels(), frameon=False, fontsize=8, loc="outside lower center", ncols=4)
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    results = {kind: studies(kind) for kind in COLOURS}
    plot(results, sys.argv[1] if len(sys.argv) > 1 else "engine_envelope.png")
