"""Every pair of features meets on a small model, and goes through every command. Each works, or refuses in words."""

import csv
import importlib.util
import itertools
import json
import shutil
from pathlib import Path

import openmdao.api as om
import pytest
import tomli_w
from typer.testing import CliRunner

import coolpanel
from coolpanel import plugins
from coolpanel.commands.main import app
from coolpanel.inputs.settings import apply_settings
from tests.inputs.every_key import small

FLUID = Path(__file__).parent / "data" / "inputs" / "light_gas.csv"
CONCEPTS = [*sorted(plugins.built_in("concepts")), "chamber"]
WALL = {
    "chamber": "walls.combustor.channels",
    "engine": "walls.combustor.exchanger",
    "channel": "channels",
    "edge": "channels",
    "tube_plate": "plate",
    "vascular": "plate",
}
SIZE = {
    "chamber": "walls.combustor.channels.height",
    "channel": "channels.height",
    "edge": "channels.height",
    "tube_plate": "coating.thickness",
    "vascular": "plate.thickness",
}
METALS = {"vascular": ["CFRP", "Copper"], "edge": ["GRCop-84", "CuCrZr"], "chamber": ["GRCop-42", "CuCrZr"]}
SCATTER = {"uncertainty.scatter": {"coolant.inlet_temperature": "1 %", "coolant.heat_transfer_factor": "3 %"}}
SENSORS = {"tc": {"quantity": "coolant_temperature", "position": "20 mm", "error": "0.1 K"}}
OTHER_FUEL = {
    "combustion.fuel_temperature": "500 K",
    "coolant.outlet_pressure": "6 MPa",
    "limits.inlet_pressure": False,
}

# Each feature is one line: its settings, given the concept. The defaults of the full rules, such as the hot streak,
# the orifice and the rule of life, are in every row. So are a sensor and its calibration.
FEATURES = {
    "mission": lambda c: {"mission": [{"name": "climb", "duration": "20 s"} | milder(c), {"name": "cruise"}]},
    "graded": lambda c: {SIZE.get(c, f"{wall(c)}.fin_height"): {"points": 2}} | coated(c),
    "choice": lambda c: {f"{wall(c)}.material": METALS.get(c, ["Haynes 230", "Inconel 625"])},
    "own fluid": lambda c: {"coolant.fluid": {"file": FLUID.name}} | (OTHER_FUEL if c == "engine" else {}),
    "scatter": lambda c: SCATTER,
    "reliability": lambda c: SCATTER | {"uncertainty.reliability": 0.9},
    "time": lambda c: {"cycle.transient": True},
    "genetic": lambda c: {"optimizer.method": "genetic", "optimizer.population": 8, "optimizer.generations": 2},
}
# Features that only one concept's starter can be given. Each has a row in OWN_ROWS, and is no part of the pairs.
OWN_FEATURES = {
    "cracking": {  # only a kerosene cracks, and only beneath a raised coking limit
        "limits.coking_temperature": "1000 K",
        "limits.life": "1 h",
        "panel.length": "1.5 m",
        "load.heat_transfer_coefficient": "200 W/m^2/K",
        "load.duration": "4 min",
        "channels": {
            "material": "Inconel 625",
            "width": "1 mm",
            "height": {"min": "0.5 mm", "max": "2 mm"},
            "face_thickness": "0.4 mm",
            "web_thickness": "0.5 mm",
        },
    },
    "dual mode": {
        "flight.mach": 5.5,
        "flight.altitude": "22 km",
        "combustion.equivalence_ratio": 0.55,
        "combustion.injection": "0.4 m",
        "combustion.burnt": [["0.4 m", 0], ["1 m", 0.9]],
        "duct.height": [["0 m", "0.05 m"], ["0.4 m", "0.05 m"], ["1 m", "0.08 m"]],
    },
    "cone": {
        "load": {
            "freestream": {
                "mach": 4,
                "altitude": "30 km",
                "cone": "7 deg",
                "run_length": "0.5 m",
                "boundary_layer": "natural",
            },
            "duration": "20 s",
        },
        "limits.metal_temperature": "330 K",
    },
    "trajectory": {
        "mission": [{"name": f"row {n}", "time": f"{30 * n} s", "emissivity": 0.8 - n / 10} for n in range(3)],
        "cycle.flow_points": 2,
    },
    "boiling": {
        "coolant": {"fluid": "water", "inlet_temperature": "300 K", "outlet_pressure": "1 MPa"},
        "limits.boiling": False,
    },
    "glycol": {"coolant": {"fluid": "30 % ethylene glycol", "inlet_temperature": "300 K", "outlet_pressure": "1 MPa"}},
    "helix and film": {
        "walls.combustor.channels.helix_angle": {"max": "30 deg"},
        "walls.combustor.channels.count": [80, 90],
        "walls.combustor.film.fraction": 0.05,
        "walls.combustor.coating": {"material": "YSZ", "thickness": "0.03 mm"},
    },
    "round duct": {
        "duct": {"diameter": [["0 m", "0.15 m"], ["1 m", "0.2 m"]], "run_length": "1 m"},
        "walls.combustor": {
            "from": "0 m",
            "to": "1 m",
            "concept": "channel",
            "panel": {"stations": 5},
            "channels": {"material": "Haynes 230", "count": 150},
        },
    },
    "strut": {
        "walls.strut": {
            "at": "0.1 m",
            "concept": "edge",
            "edge": {"radius": "4 mm", "sweep": "45 deg"},
            "panel": {"stations": 5},
            "channels": {"material": "GRCop-84"},
        },
        "coolant.circuit": [["strut", "combustor"]],
    },
    "purge": {"cycle.purge": True, "cycle.stop": "2 s"},
    "shock peak": {"duct.peak_pressure_ratio": [["0 m", 1], ["0.5 m", 1.5], ["1 m", 1]]},
}
OWN_ROWS = [
    ("tube_plate", ("cone", "time", "trajectory", "purge", "scatter")),
    ("channel", ("cracking", "mission", "scatter")),
    ("channel", ("boiling", "mission", "scatter")),
    ("tube_plate", ("glycol",)),
    ("chamber", ("helix and film",)),
    ("engine", ("round duct", "scatter")),
    ("engine", ("dual mode", "shock peak")),
    ("engine", ("strut",)),
]
OF_THE_FLOW = ("vessel.diameter", "orifice")
REFUSED = {
    ("vascular", "graded"): "this size cannot vary along the flow",
    ("vascular", "time"): "solved only in a steady state",
}
# What a command may refuse, and in which words.
EXCUSES = {
    "verify": "has no section to check",
    "risk": "nothing in its case scatters",
    "export x.inp": "has no structure under a gas pressure",
    "export x.step": "needs coolpanel[cad]" if importlib.util.find_spec("build123d") is None else None,
}


def wall(concept):
    return WALL.get(concept, "exchanger")


def milder(concept):
    if concept == "chamber":
        return {"pressure": "1.5 MPa"}
    return {} if concept in ("engine", "vascular") else {"emissivity": 0.5}


def coated(concept):
    return {"coating.material": "YSZ"} if concept == "tube_plate" else {}


def covering_array():
    """Greedily: rows until each concept has met each feature, and each two features have met.

    Time multiplies the cost of whatever it meets, so it meets the other features on the smallest model.
    """
    wanted = {*itertools.product(CONCEPTS, FEATURES), *itertools.combinations(FEATURES, 2)} - set(REFUSED)
    subsets = [each for size in (3, 4) for each in itertools.combinations(FEATURES, size)]
    rows = [(c, each) for c in CONCEPTS for each in subsets if "time" not in each or c == "tube_plate"]
    rows += [(c, ("time",)) for c in CONCEPTS]
    rows = [(c, each) for c, each in rows if not any((c, name) in REFUSED for name in each)]

    def pairs(row):
        return set(itertools.combinations((row[0], *row[1]), 2))

    while wanted:
        yield (best := max(rows, key=lambda row: (len(pairs(row) & wanted), -len(row[1]))))
        wanted -= pairs(best)


ROWS = list(covering_array())


def written(concept, features):
    document = small(concept) | {"sensors": SENSORS}
    for feature in features:
        apply_settings(document, OWN_FEATURES.get(feature) or FEATURES[feature](concept))
    shutil.copy(FLUID, ".")
    Path("case.toml").write_text(tomli_w.dumps(document))
    return "case.toml"


def command(*arguments, excuse=None):
    """Its output, or None if it refused in the words that are allowed."""
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    if done.exit_code == 2 and EXCUSES.get(excuse or arguments[0]):
        assert EXCUSES[excuse or arguments[0]] in done.stderr
        return None
    assert done.exit_code in (0, 1) and "stopped on an error" not in done.output, done.output
    return done.stdout


def test_every_pair_meets():
    met = {pair for concept, features in ROWS for pair in itertools.combinations((concept, *features), 2)}
    assert len(met) + len(REFUSED) == len(CONCEPTS) * len(FEATURES) + len(FEATURES) * (len(FEATURES) - 1) // 2


@pytest.mark.parametrize(("concept", "feature"), REFUSED)
def test_a_pair_that_cannot_work_is_refused_in_words(concept, feature, cli):
    assert REFUSED[concept, feature] in cli("run", written(concept, [feature]), status=2).stderr


def as_a_test(concept, features):
    """These take minutes through all the commands: a whole flight of a panel with a structure, a dual-mode engine, a
    shingle, and the thousands of samples that size any but the smallest models for reliability."""
    is_slow = (
        features == ("time",)
        or bool({"dual mode", "cone", "helix and film", "strut"} & {*features})
        or concept == "shingle"
        or ("reliability" in features and concept not in ("channel", "tube_plate"))
    )
    return pytest.param(concept, features, id=" ".join([concept, *features]), marks=[pytest.mark.slow] * is_slow)


@pytest.mark.parametrize(("concept", "features"), [as_a_test(*row) for row in [*ROWS, *OWN_ROWS]])
def test_tour(concept, features):
    path = written(concept, features)
    best = json.loads(command("run", path, "--out", "run", "--json"))
    assert best["status"] in ("optimal", "feasible"), best["warnings"]
    assert "cracking" not in features or best["outputs"]["conversion"] > 0.05
    mass = pytest.approx(best["mass"]["total"], rel=1e-6)

    again = json.loads(command("analyze", "run/case.toml", "--from", "run", "--out", "again", "--json"))
    assert (again["status"], again["mass"]["total"], again["design"].keys()) == (
        "feasible",
        mass,
        best["design"].keys(),
    )
    assert " tie, " in command("compare", "run", "again", "--out", "trade.html")
    calibrates(best)
    assert best["status"] in command("show", "run")
    command("report", "run")
    assert len(command("show", "run", "--margins").splitlines()) > len(best["limits"])
    if checked := command("verify", "run", "--json"):
        assert all(abs(row["error"]) < 0.5 for row in json.loads(checked)["comparison"] if row["units"] == "K")
    if risk := command("risk", "run", "--samples", 256, "--json"):
        assert 0.8 * ("reliability" in features) <= json.loads(risk)["reliability"] <= 1
    for name in ("x.inp", "x.step", "x.3mf"):
        assert command("export", "run", "--out", name, excuse=f"export {name}") is None or Path(name).stat().st_size

    # The studies keep every feature, but with the run's sizes fixed, so that only the flow is left to find.
    pins = {
        key: pinned(x, best["units"][key])
        for key, x in best["design"].items()
        if key in best["units"] and "flow" not in key
    }
    fixed = [f"--set={key}={json.dumps(value)}" for key, value in pins.items() if not key.endswith(OF_THE_FLOW)]
    fixed += ["--set=uncertainty.reliability=0.7"] * ("reliability" in features)  # fixed sizes have none to spare
    command("sweep", path, *fixed, "--vary", "limits.metal_temperature=2000 K", "--workers", 1, "--out", "sweep")
    command("pareto", path, *fixed, "--count", 2, "--out", "front")
    for table in ("sweep/results.csv", "front/front.csv"):
        rows = list(csv.DictReader(Path(table).read_text(encoding="utf-8").splitlines()))
        assert rows and all(row["status"] in ("optimal", "feasible") for row in rows), rows

    choices = {key: x for key, x in best["design"].items() if key not in best["units"]}
    flows = {key: pinned(x, best["units"][key]) for key, x in best["design"].items() if "flow" in key}
    problem = om.Problem(reports=False)
    problem.model.add_subsystem("wall", coolpanel.group(coolpanel.load(path, pins | choices | flows), designs=2))
    problem.setup()
    problem.run_model()
    assert list(problem["wall.total_mass"]) == [mass, mass]


def calibrates(best):
    """From the run's own readings, a case that starts with another factor comes back to the run's."""
    columns = {"time [s]": best["timeline"]["time"]} if "timeline" in best else {}
    columns["tc [K]"] = best["sensors"]["tc"]
    Path("log.csv").write_text(
        "\n".join(",".join(map(str, row)) for row in [columns, *zip(*columns.values(), strict=True)])
    )
    case = coolpanel.load("run/case.toml")
    case = case.changed({"coolant.inlet_temperature": f"{1.01 * case.coolant.inlet_temperature} K"})
    found = coolpanel.calibrate(case, "log.csv", ["coolant.inlet_temperature"], start="run")
    assert found.factors["coolant.inlet_temperature"].value == pytest.approx(1 / 1.01, abs=0.002)


def pinned(value, unit):
    return [[f"{x!r} m", f"{y!r} {unit}"] for x, y in value] if isinstance(value, list) else f"{value!r} {unit}"
