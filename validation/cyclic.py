"""The rule of life beside CalculiX, on random liners."""

import numpy as np

from coolpanel import plugins
from coolpanel.inputs.case import from_document
from coolpanel.properties.face_life import Pressed
from coolpanel.results.run import Panel
from coolpanel.verification import life
from validation import values

METALS = ("Copper", "NARloy-Z", "GRCop-42", "Haynes 230", "Inconel 625", "Inconel 718")
RATCHETS = 3e-4  # strain in a cycle, above which a face is said to ratchet
_INLET, _COEFFICIENT = 150.0, 1e5


def random_section(seed: int) -> dict[str, tuple[float, float]]:
    """Each strain by the rule and by CalculiX. The pressure takes 20 to 100 % of what the primary stress allows."""
    random = np.random.default_rng(seed)
    metal = plugins.load("materials", METALS[seed % len(METALS)])
    width, height, face, web = 1e-3 * random.uniform([1.0, 1.0, 0.4, 0.6], [3.0, 4.0, 1.2, 1.5])
    hottest = random.uniform(350.0, 0.9 * metal.max_temperature)
    flux = (hottest - _INLET) / (1 / _COEFFICIENT + face / metal.conductivity(hottest))
    pressure = random.uniform(0.2, 1.0) / (1.5 * Pressed.over(1e6, width, height, face).usage(metal, hottest) / 1e6)
    sizes = {"width": width, "height": height, "face_thickness": face, "web_thickness": web}
    design = from_document(
        {
            "concept": "channel",
            "panel": {"length": "20 mm", "width": "0.1 m", "stations": 5},
            "load": {"heat_flux": f"{flux} W/m^2", "duration": "10 s"},
            "coolant": {
                "fluid": "helium",
                "inlet_temperature": f"{_INLET} K",
                "outlet_pressure": f"{min(pressure, 3e7)} Pa",
                "flow": f"{flux / 3e5} kg/s/m^2",
                "heat_transfer_coefficient": f"{_COEFFICIENT} W/m^2/K",
            },
            "channels": {"material": metal.name} | {name: f"{size} m" for name, size in sizes.items()},
            "limits": {"hot_streak": False, "flow_stability": False},
        }
    )
    rows, _ = life.check([Panel("", design, values(design))])
    return {row["quantity"]: (row["fast"], row["finite_element"]) for row in rows}
