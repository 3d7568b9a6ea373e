"""Write log.csv. It is no measurement: it is the model with other factors, plus the sensors' noise."""

from pathlib import Path

import numpy as np
from scipy.interpolate import PchipInterpolator

import coolpanel

HERE = Path(__file__).parent
TRUTH = {
    "load.heat_transfer_coefficient": "1035 W/m^2/K",  # 1.15 times the case's
    "coolant.heat_transfer_factor": 0.85,
    "coolant.friction_factor": 1.3,
}
COLUMNS = {"tc1": ("K", 1.0), "tc2": ("K", 1.0), "water": ("K", 1.0), "tap": ("kPa", 1e-3)}

case = coolpanel.load(HERE / "wall.toml", TRUTH | {"cycle.refinement": 4})
result, random, times = coolpanel.analyze(case), np.random.default_rng(1), np.arange(0.25, 8.01, 0.25)
columns = [times]
for name, (_, scale) in COLUMNS.items():
    exact = PchipInterpolator(result.timeline.time, result.sensors[name])(times)
    columns.append(scale * random.normal(exact, case.sensors[name].deviation[0]))
header = ",".join(["time [s]", *(f"{name} [{unit}]" for name, (unit, _) in COLUMNS.items())])
np.savetxt(HERE / "log.csv", np.transpose(columns), "%.2f", ",", header=header, comments="")
