"""The chain of nodes beside the finite elements, where a wall's shape matters most."""

import numpy as np
import pytest

import coolpanel
from coolpanel.results.history import History
from coolpanel.verification import in_time
from coolpanel.verification.flight import Flight
from validation import case

DRY = {"name": "dry", "flow": "0 kg/s/m^2"}
CHILL = {"name": "chill", "duration": "3 s", "flow": "4 kg/s/m^2", "heat_transfer_coefficient": "3000 W/m^2/K"}


def channels(width, height, face, web):
    sizes = zip(("width", "height", "face_thickness", "web_thickness"), (width, height, face, web), strict=True)
    return {f"channels.{name}": f"{size} mm" for name, size in sizes}


@pytest.mark.parametrize(
    ("name", "settings", "quantity"),
    [
        ("boost_wall", channels(1.2, 1.6, 1, 1.4) | {"mission": [DRY | {"duration": "2 s"}]}, "peak_wetted"),
        (
            "boost_wall",
            channels(2, 3, 1, 1) | {"mission": [DRY | {"duration": "20 s"}, CHILL | {"recovery_temperature": "400 K"}]},
            "peak_wetted",
        ),
        ("combustor_wall", {"cycle.transient": True, "load.duration": "40 s"}, "far_face"),
    ],
)
def test_the_fast_model_follows_the_section(name, settings, quantity):
    design = case(name, settings | {"panel.stations": 5})
    problem = coolpanel.problem(design)
    problem.run_model()
    count, values = problem.get_val("clock_time").size, {x: problem.get_val(x) for x in problem.model.variables}
    by_instant = {key: np.resize(x, (count, x.size // count or 1)) for key, x in values.items()}
    traces = in_time.hottest(Flight(design, History(by_instant)))[2]

    [errors] = [each.errors for each in traces if each.quantity == f"{quantity}_temperature"]
    assert errors.min() > -0.02
    assert errors.max() < (0.02 if quantity == "far_face" else 0.06)
