"""Every key of every concept moves the result, or the user is told that it does not: alone, in a leg, in an engine's
wall, and as a scatter."""

import json
import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import coolpanel
from coolpanel import InputError, plugins
from coolpanel.drivers.searching.search import Designs
from coolpanel.drivers.uncertainty.as_built import AsBuilt
from coolpanel.drivers.uncertainty.risk import assess
from coolpanel.groups.concepts.engine.walls import wall_schema
from coolpanel.inputs import units
from coolpanel.inputs.case import from_document
from coolpanel.inputs.settings import apply_settings
from tests.inputs.every_key import EVEN, keys_of, small, values_of, with_needs

CONCEPTS = sorted(plugins.built_in("concepts"))
WALLS = [name for name in CONCEPTS if name not in ("engine", "vascular")]
WALL = "walls.combustor."
BATCH = 16  # draws at once, as `coolpanel risk` takes them


def schema(concept):
    return plugins.load("concepts", concept)


def changed(document, settings):
    document = json.loads(json.dumps(document))
    apply_settings(document, settings)
    return document


@cache
def _outcome(text):
    try:
        result = coolpanel.analyze(from_document(json.loads(text)))
    except InputError as error:
        return None, str(error)
    assert result.status != "failed", result.warnings
    usages = [limit.usage for limit in result.limits]
    temperatures = [each for profile in result.profiles for each in profile["metal_temperature"]]
    figures = [result.rules == "full", result.mass.total, *result.outputs.values(), *usages, *temperatures]
    return np.array(figures), "\n".join(each for each in result.warnings if "without effect" in each)


def outcome(document):
    return _outcome(json.dumps(document, sort_keys=True))


def differ(first, second):
    return first.shape != second.shape or not np.allclose(first, second, rtol=1e-7, atol=1e-12)


def fault(document, path, key, values):
    """A key with a default is compared with that, to save an analysis."""
    is_compared_with_default = key.default is not None and not isinstance(key.default, bool) and "mission" not in path
    usual = outcome(document if is_compared_with_default else changed(document, {path: values[0]}))[0]
    for value in values[1:] + values[:1] * is_compared_with_default:
        figures, said = outcome(changed(document, {path: value}))
        if figures is None or usual is None:
            return None if f"{path}: not used" in said else f"{path} could not be tried: {said}"
        if differ(usual, figures):
            return f"{path} is said to do nothing, but does" if f"{path}:" in said and value is not False else None
        if path in said:
            return None
    return f"{path} is ignored in silence"


def number_faults(document, numbers):
    """Numbers that can all be given at once are tried on one model, which is far quicker than one for each."""
    case = from_document(document, {path: value for path, (_, value) in numbers.items()})
    said, built = outcome(case.document)[1], Designs(case)
    model, plan = built.model, built.model.plan
    reported = ["total_mass", *plan.outputs.values(), *(f"{name}_usage" for name in plan.limits)]
    built.run()
    usual = built.rows(reported)
    for path, (key, value) in numbers.items():
        assert model.value(model.numbers[path]) == pytest.approx(units.to_si(value, key.unit)[0]), path
        model.value(model.numbers[path])[:] *= 1.1
        built.run()
        model.value(model.numbers[path])[:] /= 1.1
        if differ(usual, built.rows(reported)) == (f"{path}:" in said or f"{path}," in said):
            yield f"{path} is ignored in silence, or is wrongly said to be"


def is_a_number_with_a_default(path, key):
    is_size = key.form.endswith(("{ min, max, start }", "{ file } or [position, value] pairs"))
    is_plain = re.search(r"(factor|ratio|braze|exposure|heat_leak|shingle\.pressure|run_length)$", path)
    return bool(key.default) and path != "share" and (is_size or (is_plain and "injection" not in path))


def faults_among(keys, document_for, prefix=""):
    faults, together = [], {}
    for path, key in keys:
        document, values = document_for(path), list(values_of(path, key, document_for(path)))
        if is_a_number_with_a_default(path, key):
            together.setdefault(json.dumps(document), {})[prefix + path] = key, values[0]
        elif len(values) > 1:
            faults.append(fault(document, prefix + path, key, values))
    faults += [each for text, numbers in together.items() for each in number_faults(json.loads(text), numbers)]
    return list(filter(None, faults))


def is_round(path):
    """Whether only a round duct or a chamber takes a key."""
    of_a_leg = path in ("pressure", "temperature", "mixture_ratio")
    return of_a_leg or bool(re.search(r"^chamber|duct\.diameter|heating_law|outside_pressure|count|helix|jacket", path))


def flat_keys(table, concept="engine"):
    return [(path, key) for path, key in keys_of(table) if concept != "engine" or not is_round(path)]


@pytest.mark.parametrize("concept", CONCEPTS)
def test_alone(concept):
    assert faults_among(flat_keys(schema(concept), concept), lambda path: with_needs(small(concept), path)) == []


def test_in_a_chamber():
    def document_for(path):
        air = {"chamber": {"temperature": "1500 K", "pressure": "2 MPa", "duration": "20 s"}}
        in_time = {"cycle.transient": True} if path == "chamber.duration" else {}  # a steady one carries no spare fuel
        return changed(small("chamber"), EVEN | in_time | (air if path.endswith("temperature") else {}))

    own = [(path, key) for path, key in keys_of(schema("engine")) if is_round(path)]
    faults = faults_among(own, document_for)
    of_a_wall = [(path, key) for path, key in keys_of(wall_schema(schema("channel"))) if is_round(path)]
    faults += faults_among(of_a_wall, document_for, WALL)
    for path, key in keys_of(schema("engine").keys()["mission"].table):
        if is_round(path):
            document = document_for(path) | {"mission": [{"name": "a"}]}
            faults.append(fault(document, f"mission.a.{path}", key, list(values_of(path, key, {}))))
    assert list(filter(None, faults)) == []


@pytest.mark.parametrize("concept", CONCEPTS)
def test_in_a_leg(concept):
    faults = []
    for path, key in flat_keys(schema(concept).keys()["mission"].table, concept):
        document = with_needs(small(concept), path)
        own = {"freestream": document["load"]["freestream"]} if "freestream" in path else {}
        document["mission"] = [{"name": "a", **own}]
        faults.append(fault(document, f"mission.a.{path}", key, list(values_of(path, key, {}))))
    assert list(filter(None, faults)) == []


def engine_lined_by(panel):
    tables = {name: table for name, table in panel.items() if name not in ("load", "coolant", "panel")}
    is_edge = panel["concept"] == "edge"  # which stands at one place, and passes little flow
    wall = ({"at": "0.5 m"} if is_edge else {"from": "0 m", "to": "1 m"}) | {"panel": {"stations": 5}, **tables}
    return changed(
        small("engine"),
        {
            "walls.combustor": wall,
            "coolant.mass_flow": "10 g/s" if is_edge else "0.3 kg/s",
            "coolant.inlet_temperature": panel["coolant"]["inlet_temperature"],
        },
    )


@pytest.mark.parametrize(
    "concept", [pytest.param(x, marks=[pytest.mark.slow] * (x not in ("bonded", "tube_plate"))) for x in WALLS]
)
def test_in_an_engines_wall(concept):
    keys = flat_keys(wall_schema(schema(concept)))
    assert faults_among(keys, lambda path: engine_lined_by(with_needs(small(concept), path)), WALL) == []


def scatter_faults(document, paths):
    """Each is refused by name, moves a limit, or is said to move none."""
    paths, faults = list(paths), []
    while True:
        try:
            built = AsBuilt(from_document(document, {"uncertainty.scatter": dict.fromkeys(paths, "2 %")}), BATCH)
            break
        except InputError as error:
            refused = {mistake.partition(":")[0].removeprefix("uncertainty.scatter.") for mistake in error.mistakes}
            assert refused <= set(paths), error
            paths = [path for path in paths if path not in refused]
    sizes, count = built.sizes_in(built.model.value), len(built.scatters)
    assert [each.key for each in built.scatters] == paths
    notes = "\n".join(assess(built, sizes, 16, 0).warnings)
    draws = np.resize(np.eye(1 + count, count, -1), (1 + count // BATCH, BATCH, count))  # none, and then each alone
    usual, *moved = np.concatenate([built.excesses(sizes, batch) for batch in draws])[: 1 + count]
    for path, excesses in zip(paths, moved, strict=True):
        moves = abs(excesses - usual).max() > 3e-7  # the loops leave up to 1e-7 of noise in the flow's stability
        if moves == (f"{path} " in notes or f"{path}," in notes):
            faults.append(path)
    return faults, len(paths)


@pytest.mark.parametrize("where", ["alone", "in a mission"])
@pytest.mark.parametrize("concept", [*CONCEPTS, *(f"{name} wall" for name in WALLS)])
def test_as_a_scatter(concept, where):
    name, _, is_wall = concept.partition(" ")
    document = engine_lined_by(small(name)) if is_wall else small(name)
    paths = [path for path, _ in keys_of(schema(document["concept"]))]
    paths += [WALL + path for path, _ in keys_of(wall_schema(schema(name)))] if is_wall else []
    if where != "alone":
        document["mission"] = [{"name": "a"}, {"name": "b", "duration": "1 s"}]
    faults, count = scatter_faults(document, paths)
    assert faults == [] and count >= 12


@pytest.mark.parametrize("concept", CONCEPTS)
def test_nonsense_in_any_key_is_a_mistake_that_names_it(concept):
    document, tables = small(concept), [("", schema(concept))]
    tables += [(WALL, wall_schema(schema("bonded")))] * (concept == "engine")
    for prefix, table in tables:
        for path in [*(path for path, _ in keys_of(table)), *table.keys()]:
            for nonsense in ("chanel", {"x": 1}) if path != "title" else ():
                with pytest.raises(InputError, match=(prefix + path).replace(".", r"\.")):
                    from_document(document, {prefix + path: nonsense})


FAULTS = Path(__file__).parents[1] / "data" / "faults"


def idle(settings, name="wall", optimise=False):
    case = coolpanel.load(FAULTS / f"{name}.toml", settings)
    warnings = (coolpanel.optimize if optimise else coolpanel.analyze)(case).warnings
    return [each.partition(":")[0] for each in warnings if re.search("without effect|not used by|not checked by", each)]


@pytest.mark.parametrize(
    ("settings", "keys"),
    [
        ({}, []),
        ({"load.gas_mass_flux": "9 kg/s/m^2"}, ["load.gas_mass_flux"]),
        ({"load.surroundings_temperature": "900 K"}, ["load.surroundings_temperature"]),
        ({"limits.coating_temperature": False}, ["limits.coating_temperature"]),
        (
            {"channels.material.reduction_in_area": 0.3, "limits.rules": "published"},
            ["channels.material.reduction_in_area"],
        ),
        ({"mission": [{"name": "a", "heat_flux": "2 MW/m^2"}]}, ["load.heat_flux"]),
        ({"mission": [{"name": "a", "flow": "9 kg/s/m^2"}]}, ["coolant.mass_flow"]),
        (
            {"mission": [{"name": "a", "flow": "9 kg/s/m^2"}], "coolant.mass_flow": {"max": "1 kg/s"}},
            ["coolant.mass_flow"],
        ),
        ({"uncertainty": {"reliability": 0.9, "scatter": {"load.heat_flux": "1 %"}}}, ["uncertainty.reliability"]),
    ],
)
def test_a_key_that_the_rest_of_the_case_leaves_idle_is_named(settings, keys):
    assert idle(settings) == keys


def test_the_keys_of_another_driver_are_named():
    assert idle({"optimizer.population": 20}, optimise=True) == ["optimizer.population"]


def test_a_part_that_the_optimum_does_without_has_no_idle_keys():
    case = from_document(with_needs(small("channel"), "film"), {"film.fraction": {"min": 0, "max": 0.3, "start": 0}})
    assert not [each for each in coolpanel.analyze(case).warnings if "without effect" in each]


def test_an_engines_scatter_reaches_walls_that_leave_the_key_at_its_default():
    result = coolpanel.optimize(coolpanel.load(FAULTS / "engine_scatter.toml", {"limits.rules": "steady"}))
    assert result.mass.total == pytest.approx(14.09, abs=0.02)
