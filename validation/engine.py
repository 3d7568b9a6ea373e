"""An engine's loads against a prototype written directly on Cantera, and against HyShot II's gauges."""

import csv
from typing import Any

import numpy as np
from scipy.optimize import brentq

from coolpanel.inputs.case import from_document
from coolpanel.properties import shock_trains
from validation import case, measured

WALLS = {"isolator": (0.0, 0.6), "combustor": (0.6, 1.5), "nozzle": (1.5, 2.1)}
PROTOTYPE = {  # cases/scramjet_engine.toml with every wall at 900 K: the figure and its tolerance
    "entry temperature, K": (933.0, 0.01),
    "entry pressure, kPa": (51.2, 0.01),
    "entry velocity, m/s": (2802.0, 0.01),
    "air flow, kg/s": (19.2, 0.01),
    "fuel flow, kg/s": (0.564, 0.01),
    **{f"{wall} pressure, kPa": (value, 0.06) for wall, value in zip(WALLS, (53.7, 142.0, 101.0), strict=True)},
    **{f"{wall} heat flux, MW/m²": (value, 0.1) for wall, value in zip(WALLS, (1.82, 3.57, 2.83), strict=True)},
    "heat load, MW": (8.2, 0.1),
}
DUAL_MODE_WALLS = (0.0, 0.6), (0.6, 1.3), (1.3, 1.7)
DUAL_MODE = {  # cases/dual_mode_engine.toml with every wall at 900 K: the figure in each leg, and its tolerance
    "air flow, kg/s": ((7.251, 7.418, 7.680), 0.01),
    "fuel flow, kg/s": ((0.3361, 0.3944, 0.4450), 0.01),
    "least Mach number": ((0.83, 1.13, 1.47), 0.02),
    "shock train, m": ((0.435, 0.171, 0.0), 0.08),
    "usage of unstart": ((0.73, 0.40, 0.26), 0.08),
    "peak pressure, kPa": ((440.0, 330.0, 277.0), 0.04),
    "isolator pressure, kPa": ((256.0, 130.0, 82.9), 0.06),
    "combustor pressure, kPa": ((324.0, 290.0, 232.0), 0.02),
    "nozzle pressure, kPa": ((112.0, 124.0, 127.0), 0.02),
    "isolator heat flux, MW/m²": ((0.243, 0.410, 0.675), 0.04),
    "combustor heat flux, MW/m²": ((1.097, 1.536, 2.025), 0.02),
    "nozzle heat flux, MW/m²": ((0.868, 1.184, 1.584), 0.02),
    "heat load, MW": ((0.772, 1.095, 1.494), 0.02),
}
MICHIGAN = {  # the isolator's air at Mach 1.86, and a burner behind it that gives the measured back pressure
    "concept": "engine",
    "duct": {"width": "69.8 mm", "height": "57.2 mm", "length": "0.7 m", "run_length": "0.6 m"}
    | {"wall_temperature": "290 K", "entry": {"temperature": "174 K", "pressure": "13.7 kPa", "velocity": "492 m/s"}},
    "combustion": {"fuel_temperature": "290 K", "injection": "0.6 m", "burnt": [["0.6 m", 0.0], ["0.7 m", 1.0]]},
}
HYSHOT_STRETCH = 0.058, 0.3  # m: from the injector to the end of the constant area
HYSHOT_TOLERANCES = {"pressure": 0.1, "heat_flux": 0.2}


def mean(leg: dict[str, Any], name: str, start: float, end: float) -> float:
    return float(np.interp(np.linspace(start, end, 2001)[1:-1], leg["position"], leg[name]).mean())


def prototype() -> list[dict[str, Any]]:
    """Each of the prototype's figures, with ours and the tolerance."""
    (leg,) = case("scramjet_engine", {"duct.wall_temperature": "900 K"}).loads()
    entry = leg["entry"]
    ours = [entry["temperature"], entry["pressure"] / 1e3, entry["velocity"], leg["air_flow"], leg["fuel_flow"]]
    for name, unit in (("pressure", 1e3), ("heat_flux", 1e6)):
        ours += [mean(leg, name, *ends) / unit for ends in WALLS.values()]
    return [
        {"name": name, "theirs": theirs, "ours": value, "tolerance": tolerance}
        for (name, (theirs, tolerance)), value in zip(PROTOTYPE.items(), [*ours, leg["heat_load"] / 1e6], strict=True)
    ]


def dual_mode() -> list[dict[str, Any]]:
    """The same for each leg of the dual-mode engine. Its tolerances are in the figures' own units."""
    rows = []
    for number, leg in enumerate(case("dual_mode_engine", {"duct.wall_temperature": "900 K"}).loads()):
        ours = [leg["air_flow"], leg["fuel_flow"], min(leg["mach"]), leg["train_length"], leg["unstart"]]
        ours.append(max(leg["pressure"]) / 1e3)
        for name, unit in (("pressure", 1e3), ("heat_flux", 1e6)):
            ours += [mean(leg, name, *ends) / unit for ends in DUAL_MODE_WALLS]
        rows += [
            {"leg": leg["name"], "name": name, "theirs": theirs[number], "ours": x, "tolerance": share * theirs[number]}
            for (name, (theirs, share)), x in zip(DUAL_MODE.items(), [*ours, leg["heat_load"] / 1e6], strict=True)
        ]
    return rows


def michigan() -> dict[str, float]:
    """A shock train that ends at the measured pressure: the RMS error of its pressure from its foot, and its length."""
    taps = measured.columns("michigan_shock_train.csv")
    places, theirs = taps["x_m"], taps["pressure_ratio"]

    def burning(ratio: float) -> dict[str, Any]:
        return from_document(MICHIGAN, {"combustion.equivalence_ratio": ratio}).loads()[0]

    def rise(leg: dict[str, Any], at: Any) -> Any:
        return np.interp(at, leg["position"], leg["pressure"]) / leg["entry"]["pressure"]

    leg = burning(brentq(lambda ratio: rise(burning(ratio), 0.6) - theirs[-1], 0.01, 0.0125, xtol=1e-5))
    ours = rise(leg, np.minimum(0.6 - leg["train_length"] + places, 0.6))
    return {"error": np.sqrt(np.mean((ours / theirs - 1) ** 2)), "ours": leg["train_length"], "theirs": places[-1]}


def shock_peaks() -> np.ndarray:
    """Our rise in heat flux over the measured one, at each peak's measured pressure."""
    with (measured.FOLDER / "shock_peak_heating.csv").open(encoding="utf-8") as file:
        rows = [(row["peak_pressure_ratio"], row["peak_heat_flux_ratio"]) for row in csv.DictReader(file)]
    pressure, flux = np.array(rows, dtype=float).T
    return shock_trains.peak_heating(pressure) / flux


def hyshot() -> list[dict[str, Any]]:
    """Our mean over the body side's gauges against theirs, and the least and greatest ratio at one gauge."""
    with (measured.FOLDER / "hyshot_ii_body.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if HYSHOT_STRETCH[0] <= float(row["x_m"]) <= HYSHOT_STRETCH[1]]
    found = []
    for fuelled in (False, True):
        settings = {"duct.wall_temperature": "300 K"} | ({} if fuelled else {"combustion.equivalence_ratio": 0})
        (leg,) = case("hyshot_duct", settings).loads()
        for name, column in (("pressure", "pressure_Pa"), ("heat_flux", "heat_flux_W_m2")):
            gauges = [(row["x_m"], row[column]) for row in rows if row[column] and int(row["fuel_on"]) == fuelled]
            places, theirs = np.array(gauges, dtype=float).T
            ours = np.interp(places, leg["position"], leg[name])
            found.append(
                {"name": name.replace("_", " "), "fuelled": fuelled, "gauges": len(gauges)}
                | {"ratio": ours.mean() / theirs.mean(), "least": min(ours / theirs), "most": max(ours / theirs)}
                | {"tolerance": HYSHOT_TOLERANCES[name]}
            )
    return found
