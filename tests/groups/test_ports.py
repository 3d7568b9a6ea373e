"""A wall's ports: a plug-in's source of loads, and an engine's."""

import json
from importlib.metadata import EntryPoint
from pathlib import Path

import pytest
import tomli_w
from scipy.constants import Stefan_Boltzmann

import coolpanel
from coolpanel import InputError, plugins
from coolpanel.groups.concepts.channel import Channel
from coolpanel.inputs.case import from_document
from coolpanel.testing import check_numbers
from tests.inputs.every_key import small

HEATER = {"name": "radiant_heater", "temperature": "1300 K", "view_factor": 0.25}
FLUX = 0.25 * Stefan_Boltzmann * 1300**4


@pytest.fixture(autouse=True)
def heater(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "data" / "plugins")
    point = EntryPoint("radiant_heater", "radiant_heater:RadiantHeater", "coolpanel.load_sources")
    monkeypatch.setitem(plugins.available("load_sources"), point.name, point)


def unheated(concept):
    document = small(concept)
    return document | {"load": {key: x for key, x in document["load"].items() if key in ("pressure", "duration")}}


@pytest.mark.parametrize("concept", ["integral", "bonded", "shingle", "channel", "tube_plate"])
def test_a_plug_in_heats_every_marched_concept_as_its_flux_would(concept):
    heated = coolpanel.analyze(from_document(unheated(concept), {"load_source": HEATER}))
    given = coolpanel.analyze(from_document(unheated(concept), {"load.heat_flux": f"{FLUX!r} W/m^2"}))
    assert heated.outputs == pytest.approx(given.outputs, rel=1e-8)


def test_its_numbers_are_inputs_like_any_other(cli):
    legs = [{"name": "soak"}, {"name": "again", "duration": "5 s"}]
    document = unheated("tube_plate") | {"load_source": HEATER, "mission": legs}
    check_numbers(from_document(document))
    Path("case.toml").write_text(tomli_w.dumps(document))
    found = json.loads(cli("run", "case.toml", "--out", "run", "--json").stdout)["sensitivities"]
    assert found["load_source.temperature"] == pytest.approx(4 * found["load_source.view_factor"]) != 0
    risk = coolpanel.risk("run", {"uncertainty.scatter.load_source.temperature": "1 %"}, 256)
    assert risk.reliability == pytest.approx(0.5, abs=0.03)
    assert "peak metal temperature" in cli("verify", "run").stdout


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"load.heat_flux": "1 W/m^2"}, "load.heat_flux: not used, since load_source"),
        ({"load_source.view_factor": 2}, "load_source.view_factor: 2 must be at most 1"),
        ({"load_source.name": "radiant_heeter"}, "Did you mean 'radiant_heater'"),
    ],
)
def test_mistakes(settings, cause):
    with pytest.raises(InputError, match=cause):
        from_document(unheated("tube_plate"), {"load_source": HEATER} | settings)


def test_an_engines_wall_is_its_concept_with_no_loads_of_its_own():
    (wall,) = from_document(small("engine")).wall_cases().values()
    assert type(wall) is plugins.load("concepts", "bonded")
    assert (wall.load.heating(), wall.load.pressure, wall.is_fed) == ([], None, True)


def test_arithmetic_on_a_number_in_wire_is_found(monkeypatch):
    wire = Channel.wire

    def careless(self, plan):
        wire(self, plan)
        plan.constants["safety_factor"] = 1.0 * self.limits.safety_factor

    case = from_document(small("channel"), {"limits.safety_factor": 2})
    check_numbers(case)
    monkeypatch.setattr(Channel, "wire", careless)
    with pytest.raises(AssertionError, match=r"^limits\.safety_factor: "):
        check_numbers(case)
