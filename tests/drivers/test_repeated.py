"""A search that takes over an earlier one's model gives what a fresh one would, to the last digit."""

import pytest

import coolpanel
from coolpanel.drivers.searching import repeated
from coolpanel.groups.assembly.model import Model
from coolpanel.inputs.case import from_document
from tests.inputs.every_key import EVEN, small


@pytest.fixture
def taken_over(monkeypatch):
    become, calls = Model.become, []
    monkeypatch.setattr(Model, "become", lambda *models: calls.append(become(*models)))
    return calls


@pytest.mark.parametrize(
    ("concept", "settings", "change"),
    [
        ("bonded", {}, {"load.pressure": "300 kPa", "coolant.inlet_temperature": "70 K"}),
        (
            "channel",
            {},
            {"load.duration": "7 s", "load.heat_transfer_coefficient": "500 W/m^2/K", "channels.height.max": "2 mm"},
        ),
        ("tube_plate", {"cycle.transient": True} | EVEN, {"cycle.temperature": "250 K"}),
        ("engine", EVEN, {"flight.mach": 8.3}),
        ("edge", {}, {"coolant.inlet_temperature": "65 K"}),
    ],
)
def test_other_numbers_take_over_the_model(concept, settings, change, taken_over):
    first, second = (from_document(small(concept), settings | each) for each in ({}, change))
    fresh = coolpanel.optimize(second)
    repeated.forget()
    assert coolpanel.optimize(first).to_json() != fresh.to_json()
    assert coolpanel.optimize(second).to_json() == fresh.to_json() and len(taken_over) == 1


@pytest.mark.parametrize(
    "change",
    [
        {"channels.material": "Inconel 625"},
        {"coolant.fluid": "methane"},
        {"panel.stations": 6},
        {"limits.rules": "steady"},
        {"channels.height": "2 mm"},
        {"load.emissivity": 0.5},
        {"optimizer.objective": "peak_metal_temperature"},
    ],
)
def test_any_other_change_has_a_model_of_its_own(change, taken_over):
    for settings in ({}, change):
        coolpanel.analyze(from_document(small("channel"), settings))
    assert not taken_over


def test_a_search_with_a_run_folder_or_a_plug_in_has_one_too(taken_over, plug):
    case = from_document(small("tube_plate"))
    coolpanel.analyze(case)
    coolpanel.analyze(case, "run")
    assert not taken_over and Model(case).signature()
    plug("mass", type("OwnMass", (coolpanel.plugins.load("components", "mass"),), {"__module__": "theirs"}))
    assert not Model(case).signature()
