"""Each key of a concept, with two values that a case could give it."""

import copy
import re
import tomllib

from coolpanel import plugins
from coolpanel.inputs import units
from coolpanel.inputs.settings import apply_settings

# Keys whose values do not follow from their default or from the small case.
VALUES = {
    "heat_transfer_coefficient": ("400 W/m^2/K", "500 W/m^2/K"),
    "coolant.heat_transfer_coefficient": ("20 kW/m^2/K", "30 kW/m^2/K"),
    "recovery_temperature": ("1800 K", "2000 K"),
    "heat_flux": ("100 kW/m^2", "150 kW/m^2"),
    "heat_flux_across": (["20 kW/m^2", "0 W/m^3", "1e6 W/m^4"], ["30 kW/m^2", "0 W/m^3", "1e6 W/m^4"]),
    "emissivity": (0.5, 0.8),
    "surroundings_temperature": ("300 K", "600 K"),
    "pressure": ("40 kPa", "60 kPa"),
    "dynamic_pressure": ("40 kPa", "60 kPa"),
    "temperature": ("600 K", "700 K"),
    "gas_mass_flux": ("300 kg/s/m^2", "400 kg/s/m^2"),
    "gas_velocity": ("10 m/s", "20 m/s"),
    "velocity": ("2000 m/s", "2200 m/s"),
    "mach": (9, 9.5),
    "altitude": ("28 km", "30 km"),
    "turns": (["5 deg"], ["7 deg"]),
    "cone": ("7 deg", "10 deg"),
    "duration": ("10 s", "20 s"),
    "flow": ("0.2 kg/s/m^2", "0.3 kg/s/m^2"),
    "engine_flow": ("0.01 kg/s/m^2", "0.02 kg/s/m^2"),
    "flow_per_channel": ("2 g/s", "3 g/s"),
    "mass_flow": ("0.2 kg/s", "0.3 kg/s"),
    "outlet_temperature": ("400 K", "450 K"),
    "inlet_pressure": ("5 MPa", "6 MPa"),
    "roughness": ("5 um", "20 um"),
    "oxygen": (0.1, 0.2),
    "fluid": ("helium", "methane"),
    "gas": ("air", "helium"),
    "cladding": ("Copper", "Al 6061-T6"),
    "material": ("Inconel 718", "Hastelloy X"),
    "coating.material": ("YSZ", "La2Zr2O7"),
    "insulation.material": ("YSZ", "La2Zr2O7"),
    "cracking": (True, False),
    "peak_pressure_ratio": (1.2, 1.5),
    "sweep": ("0 deg", "30 deg"),
    "at": ("0.2 m", "0.6 m"),
    "orifice": (0.2, 0.4),
    "life": ("10 h", "1000 h"),
    "fuel_temperature": ("500 K", "700 K"),
    "injection": ("0.1 m", "0.2 m"),
    "burnt": (0.5, 0.6),
    "duct.height": ([["0 m", "6 cm"], ["1 m", "10 cm"]], [["0 m", "6 cm"], ["1 m", "12 cm"]]),
    "duct.diameter": tuple([["0 m", "0.1 m"], ["0.2 m", x], ["0.3 m", "0.09 m"]] for x in ("0.05 m", "0.06 m")),
    "chamber.pressure": ("2 MPa", "2.2 MPa"),
    "mixture_ratio": (3.0, 3.3),
    "outside_pressure": ("1 MPa", "2 MPa"),
    "channels.count": (60, 70),
    "helix_angle": ("10 deg", "20 deg"),
    "jacket_thickness": ("1 mm", "2 mm"),
    "critical_heat_flux": (1.2, 1.5),
    "duct.length": ("1 m", "1.05 m"),
    "conductivity_along": ("3 W/m/K", "5 W/m/K"),
    "conductivity_across": ("3 W/m/K", "5 W/m/K"),
    "route": ([0.3] * 24, [0.4] * 24),
    "circuit": (["combustor", "nozzle"], ["nozzle", "combustor"]),
    "from": ("0 m", "0.1 m"),
    "to": ("1 m", "0.9 m"),
    "stations": (5, 7),
    "cells_along": (8, 10),
    "cells_across": (8, 10),
}
BY_UNIT = {
    "": (0.3, 0.4),
    "K": ("800 K", "900 K"),
    "m": ("2 mm", "3 mm"),
    "Pa": ("1 MPa", "2 MPa"),
    "kg/s/m**2": ("1 kg/s/m^2", "2 kg/s/m^2"),
}
CONVECTED = {"load": {"heat_transfer_coefficient": "400 W/m^2/K", "recovery_temperature": "1500 K"}}
AIR = {"mach": 5, "altitude": "25 km"}
NOZZLE = {
    "from": "0.5 m",
    "to": "1 m",
    "concept": "channel",
    "channels": {"material": "Copper"},
    "panel": {"stations": 5},
}
NO_FLIGHT = {"flight": {"duration": "1 s"}, "inlet": {}}
ENTRY = {"temperature": "900 K", "pressure": "50 kPa", "velocity": "2500 m/s"}
# What a key needs beside it, by a pattern of its path. A `load` here takes the place of the small case's heating.
NEEDS = {
    r"freestream\.(temperature|pressure)": {
        "load": {"freestream": {"mach": 5, "temperature": "220 K", "pressure": "3 kPa"}}
    },
    r"freestream": {"load": {"freestream": AIR}},
    r"critical_heat_flux": {
        "coolant.fluid": "water",
        "coolant.inlet_temperature": "300 K",
        "coolant.outlet_pressure": "2 MPa",
        "combustion.fuel_temperature": "500 K",
    },
    r"refinement": {"cycle.transient": True},
    r"heat_flux": {"load": {}},
    r"^(load\.)?(heat_transfer_coefficient|recovery_temperature)": CONVECTED,
    r"film|gas_mass_flux|gas_velocity": CONVECTED
    | {"film": {}, "load.gas_mass_flux": "300 kg/s/m^2", "load.gas_velocity": "10 m/s"},
    r"coating": {"coating.material": "YSZ"},
    r"surroundings": {"load.emissivity": 0.8},
    r"^(load\.)?mach": {"load.dynamic_pressure": "50 kPa", "beams": {}},
    r"sizing": {"beams": {}, "coolant.inlet_temperature": "300 K"},  # below that, the beams' strength is level
    r"^(beams|seals)|dynamic_pressure|deflection": {"beams": {}},
    r"cold_exchanger\.cladding_": {"cold_exchanger.cladding": "Copper"},
    r"cladding_": {"exchanger.cladding": "Copper"},
    r"^exchanger\.offset": {"exchanger.fins": "offset"},
    r"^exchanger\.tube": {"exchanger.fins": "tubes"},
    r"^exchanger\.roughness|routing": {"exchanger.fins": "plain"},
    r"web_tip": {"channels.shape": "trapezoidal"},
    r"control_points|route": {"vessel.path": "spline"},
    r"entry": NO_FLIGHT | {"duct.entry": ENTRY},
    r"duct\.length": {"duct.height": "9 cm", "combustion.equivalence_ratio": 0.3},
    r"duct\.wall_temperature": {"coolant.mass_flow": "0.3 kg/s"},
    r"circuit": {"walls.combustor.to": "0.5 m", "walls.nozzle": NOZZLE},
    r"cracking": {
        "coolant.fluid": "JP-7",
        "coolant.inlet_temperature": "850 K",
        "coolant.outlet_pressure": "4 MPa",
        "combustion.fuel_temperature": "500 K",
    },
    r"fuel|coolant\.fluid": {"combustion.fuel_temperature": "500 K"},
}
NOT_OF_THE_MODEL = (
    "title",
    "concept",
    "mission",
    "optimizer",
    "uncertainty",
    "sensors",
    "components",
    "walls",
    "load_source",
    "name",
    "time",
)
# The lanes only copy the even wall, and double the cost of a model, so only their own keys are tried with them.
EVEN, OF_THE_LANES = {"limits.hot_streak": False, "limits.flow_stability": False}, "hot_streak|stability|orifice|rules"
SMALL = {"panel.stations": 5}


CHAMBER = {
    "concept": "engine",
    "chamber": {"fuel": "methane", "mixture_ratio": 3.0, "pressure": "2 MPa", "duration": "20 s"},
    "duct": {"diameter": [["0 m", "0.1 m"], ["0.1 m", "0.08 m"], ["0.15 m", "0.09 m"]]},
    "coolant": {"fluid": "methane", "inlet_temperature": "200 K", "outlet_pressure": "8 MPa"},
    "walls": {
        "combustor": {
            "from": "0 m",
            "to": "0.15 m",
            "concept": "channel",
            "panel": {"stations": 5},
            "channels": {"material": "GRCop-42", "jacket_material": "Inconel 625", "count": 90},
        }
    },
    "limits": {"inlet_pressure": "14 MPa", "fatigue_life": 20},
}


def small(concept):
    """The concept's starter case, on a coarse mesh. "chamber" stands for a round engine."""
    if concept == "chamber":
        return copy.deepcopy(CHAMBER)
    document = copy.deepcopy(plugins.load("concepts", concept).starter) | {"concept": concept}
    mesh = {
        "vascular": {"plate.cells_along": 8, "plate.cells_across": 8},
        "engine": {"walls.combustor.panel.stations": 5},
    }
    apply_settings(document, mesh.get(concept, SMALL))
    return document


def keys_of(schema, prefix=""):
    for name, key in schema.keys().items():
        if name not in NOT_OF_THE_MODEL:
            yield from keys_of(key.table, f"{prefix}{name}.") if key.table else [(prefix + name, key)]


def with_needs(document, path):
    """The document with whatever the key needs, as far as its concept has such keys."""
    document, known = (
        copy.deepcopy(document),
        [each for each, _ in keys_of(plugins.load("concepts", document["concept"]))],
    )
    needs = next((needs for pattern, needs in NEEDS.items() if re.search(pattern, path)), {})
    if "load" in needs and "load" in document:
        kept = {key: value for key, value in document["load"].items() if key in ("duration", "pressure")}
        needs = needs | {"load": kept | needs["load"]}
    if "beams" in needs:
        needs = {"beams": {}, "load.pressure": "50 kPa"} | needs | {"beams": document.get("beams", {})}
    if path == "coolant.inlet_pressure" and "inlet_pressure" not in document["coolant"]:
        document["coolant"]["inlet_pressure"] = document["coolant"].pop("outlet_pressure")
    usable = {key: x for key, x in needs.items() if any(f"{each}.".startswith(f"{key}.") for each in known)}
    if not re.search(OF_THE_LANES, path) and "limits.hot_streak" in known:
        apply_settings(document, EVEN)
    apply_settings(document, needs if path == "coolant.circuit" else usable)
    return document


def _scaled(written, factor):
    number, unit = units.split(str(written))
    return f"{number * factor:.6g} {unit}".strip()


def values_of(path, key, document):
    """Two or more."""
    written = document
    for name in path.split("."):
        written = written.get(name) if isinstance(written, dict) else None
    last = path.rpartition(".")[2]
    if key.form.startswith('"'):
        return tomllib.loads(f"x = [{key.form.replace(' or ', ', ')}]")["x"]
    if key.form == "true or false":
        return True, False
    if found := next((VALUES[each] for each in (".".join(path.split(".")[-2:]), last) if each in VALUES), None):
        if "." in path and path.split(".")[-2] == "limits":
            return (*found, False)[: 2 + key.form.endswith("false")]
        if not isinstance(written, str | float) or not key.unit or last in ("from", "to", "injection"):
            return found
    if "material" in key.form:
        return VALUES["material"]
    if key.form.startswith("a whole number"):
        return key.default, key.default + (1 if last != "faces" else -1)
    if isinstance(key.default, dict):
        low, high = (units.to_si(key.default[end], key.unit)[0] for end in ("min", "max"))
        return [f"{low + share * (high - low) + (low == high) * share * low:.6g} {key.unit}" for share in (0.2, 0.3)]
    usual = next(
        (x for x in (written, key.default) if isinstance(x, str | int | float) and not isinstance(x, bool)), None
    )
    found = (usual, _scaled(usual, 1.1)) if usual else BY_UNIT[key.unit]
    return (*found, False) if key.form.endswith("false") else found
