"""What a flight in time costs: `python -m benchmarks.in_time` sizes one wall through 200 rows, steady and in time."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before NumPy loads

import time

import numpy as np

import coolpanel
from coolpanel.inputs.case import from_document

ROWS, DURATION = 200, 400.0
WALL = {
    "concept": "channel",
    "panel": {"length": "0.5 m", "width": "0.5 m"},
    "coolant": {"fluid": "JP-7", "inlet_temperature": "300 K", "outlet_pressure": "4 MPa"},
    "channels": {"material": "Inconel 625"},
}
FLOWS = {"a free flow": {}, "a given flow": {"coolant.flow": "0.9 kg/s/m^2"}}


def flight() -> dict[str, object]:
    """The heating rises and falls as half a sine."""
    times, shares = np.linspace(0, DURATION, ROWS), np.sin(np.linspace(0, np.pi, ROWS))
    spans = np.r_[0.5, np.ones(ROWS - 2), 0.5] * times[1]
    rows = [
        {
            "name": f"row {number}",
            "time": f"{moment} s",
            "duration": f"{span} s",
            "heat_transfer_coefficient": f"{200 + 300 * share} W/m^2/K",
            "recovery_temperature": f"{700 + 1200 * share} K",
        }
        for number, (moment, span, share) in enumerate(zip(times, spans, shares, strict=True))
    ]
    return WALL | {"load": {}, "mission": rows}


def processor_time(label: str, settings: dict[str, object]) -> float:
    case, start = from_document(flight(), settings), time.process_time()
    result = coolpanel.optimize(case)
    spent, analyses = time.process_time() - start, sum(each["analyses"] for each in result.starts)
    print(f"{label}: {result.status}, {result.mass.total:.1f} kg/m², {analyses} analyses, {spent:.0f} s", flush=True)
    return spent


if __name__ == "__main__":
    for name, flow in FLOWS.items():
        in_time = processor_time(f"{name}, in time", flow | {"cycle.transient": True})
        print(f"{in_time / processor_time(f'{name}, steady', flow):.2f} times as long", flush=True)
