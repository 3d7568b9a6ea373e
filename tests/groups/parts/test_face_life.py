"""One rule of life for every cooled face, alone and over a mission."""

from types import SimpleNamespace

import numpy as np
import pytest

import coolpanel
from coolpanel.components.stresses.cycles import FaceLife, FlightStrains
from coolpanel.inputs.case import from_document
from coolpanel.numerics.stations import Stations
from coolpanel.properties.face_life import Cycle, Pressed
from coolpanel.testing import check_component
from tests.inputs.every_key import EVEN, small
from validation import ROOT, values
from validation.cylinders import CYLINDERS

LINER = ROOT / "tests" / "data" / "faults" / "liner.toml"
PLAIN = {
    "density": "8000 kg/m^3",
    "conductivity": "50 W/m/K",
    "elastic_modulus": "200 GPa",
    "expansion": "1.5e-5 1/K",
    "yield_strength": "200 MPa",
    "rupture_strength": "900 MPa",
    "reduction_in_area": 0.5,
    "max_temperature": "1200 K",
}


def usages(design):
    return {limit.name: limit.usage for limit in coolpanel.analyze(design).limits}


def liner(settings=()):
    return from_document(
        small("channel"), EVEN | {"channels.material": PLAIN, "coolant.flow": "1 kg/s/m^2"} | dict(settings)
    )


METAL = liner().channels.material


@pytest.mark.parametrize("mismatch", [5e-4, 5e-3])
def test_a_face_on_a_rigid_back_has_the_strain_range_of_equal_biaxial_stress(mismatch):
    """Elastic, σ/E = δ/(1 - ν). Once it yields over 2 σ_y, each further strain of the plane is twice that of a bar."""
    cycle, elastic = Cycle.of(METAL, (600.0, 300.0), mismatch, 0.0, 1e-6, 1.0, 0.0), 2 * 200e6 / 200e9
    expected = mismatch / 0.7 if mismatch < 0.7 * elastic else elastic + 2 * (mismatch - 0.7 * elastic)
    assert cycle.strain_range == pytest.approx(expected, rel=1e-6)
    assert cycle.ratchet < 1e-12


def test_a_wide_thin_face_is_on_its_limit_when_it_has_three_plastic_hinges():
    """A clamped strip of unit width collapses at P = 16 M / w², with M = σ t²/4; the rule keeps a third in hand."""
    pressure = 4 * 200e6 * (1 / 100) ** 2
    assert Pressed.over(pressure, 0.1, 0.0, 1e-3).usage(METAL, 500.0) == pytest.approx(4 / 3, rel=2e-3)


@pytest.mark.parametrize(("cylinder", "least"), [*zip(CYLINDERS, (210, 556, 556, 659), strict=True)])
def test_it_allows_nasas_cylinders_fewer_cycles_than_they_stood(cylinder, least):
    assert least / 50 < min(cylinder.allowed()) < least / 5


def test_a_machined_liner_weighs_about_what_a_brazed_one_does():
    machined = coolpanel.load(LINER)
    document = {name: table for name, table in machined.document.items() if name != "channels"}
    brazed = from_document(document, {"concept": "bonded", "exchanger.material": "Haynes 230"})
    found = [coolpanel.optimize(each) for each in (machined, brazed)]
    assert [each.status for each in found] == ["optimal", "optimal"]
    assert found[0].mass.total == pytest.approx(found[1].mass.total, rel=0.2)


def test_a_brittle_face_stays_elastic():
    brittle = {"channels.material": PLAIN | {"brittle": True}}
    found = usages(liner(brittle))
    assert "fatigue_life" not in found and "ratchet" not in found
    assert found["channels_stress"] == usages(liner(brittle | {"limits.rules": "steady"}))["channels_stress"]
    assert found["channels_stress"] > 2 * usages(liner())["channels_stress"]


def test_a_face_that_expands_less_than_its_panel_is_strained_as_much():
    found = values(
        from_document(small("bonded"), EVEN | {"exchanger.material": "C-103", "coolant.flow": "0.1 kg/s/m^2"})
    )
    at = found["face_mismatch"].argmin()
    assert found["face_mismatch"][at] < -3e-3
    assert found["face_strain_range"][at] > -found["face_mismatch"][at] / 0.7
    assert found["fatigue_life_usage"][at] > 1


def test_the_ratchet_allowed_is_never_more_than_the_ductility():
    found = [usages(liner({"limits.ratchet": strain}))["ratchet"] for strain in (0.02, 0.2, 1.0, 5.0)]
    assert found[0] > found[1] > found[2] == pytest.approx(found[3])


@pytest.mark.parametrize(("life", "warned"), [(None, False), ("2 h", True), ("3 h", False)])
def test_cycles_that_outlast_the_life_are_warned_of(life, warned):
    result = coolpanel.analyze(liner({"limits.life": life} if life else {}))
    assert any("300 cycles of limits.fatigue_life last 2.5 h" in each for each in result.warnings) == warned


def test_the_steady_rules_take_its_keys_and_otherwise_only_warn():
    assert {"ratchet", "fatigue_life"}.isdisjoint(usages(liner({"limits.rules": "steady"})))
    asked = usages(liner({"limits.rules": "steady", "limits.fatigue_life": 300, "limits.ratchet": "2 %"}))
    assert [asked[name] for name in ("ratchet", "fatigue_life")] == [
        usages(liner())[n] for n in ("ratchet", "fatigue_life")
    ]
    hot = {"limits.rules": "steady", "load.heat_transfer_coefficient": "4000 W/m^2/K", "coolant.flow": "9 kg/s/m^2"}
    assert any("The steady rules leave out ratchet" in each for each in coolpanel.analyze(liner(hot)).warnings)


def mission(*shares):
    legs = [{"name": f"leg {n}", "heat_transfer_coefficient": f"{450 * x} W/m^2/K"} for n, x in enumerate(shares)]
    return {"mission": legs}


def test_a_flight_with_one_peak_is_one_cycle_and_one_with_two_is_two():
    alone, rising, twice = (usages(liner(each)) for each in ({}, mission(0.3, 1, 1, 0.5), mission(1, 1e-4, 1)))
    doubled = usages(liner({"limits.fatigue_life": 600}))
    for name in ("fatigue_life", "ratchet"):
        assert rising[name] == pytest.approx(alone[name], rel=2e-3)
        assert twice[name] == pytest.approx(doubled[name], rel=5e-3)


def test_a_missions_creep_is_still_summed():
    found = usages(liner(mission(1, 0.5) | {"channels.material": "Haynes 230", "limits.life": "1000 h"}))
    assert [name for name in found if name.endswith("_creep") and "collapse" not in name] == ["channels_stress_creep"]


def rainflow(history):
    """The ranges of a history that repeats, by the four-point rule."""
    start = int(np.argmax(history))
    stack, ranges = [], []
    for point in [*history[start:], *history[: start + 1]]:
        while len(stack) > 1 and (stack[-1] - stack[-2]) * (point - stack[-1]) >= 0:
            stack.pop()
        stack.append(point)
        while len(stack) > 2 and abs(stack[-1] - stack[-2]) >= abs(stack[-2] - stack[-3]):
            ranges.append(abs(stack[-2] - stack[-3]))
            del stack[-3:-1]
    return ranges


@pytest.mark.parametrize("seed", range(12))
def test_a_missions_count_does_no_less_damage_than_a_rainflow_count(seed):
    """By Coffin and Manson's power, and with strains of both signs in a third of the missions."""
    random = np.random.default_rng(seed)
    strains = random.uniform(-3e-3 * (seed % 3 == 0), 6e-3, legs := random.integers(2, 9))
    stations, zero = Stations(np.zeros(1)), np.zeros((1, legs))
    flight = FlightStrains(stations=stations, over_legs=int(legs)).equations(
        SimpleNamespace(mismatch=strains[None], excess=zero, steering=zero + 1)
    )
    v = SimpleNamespace(mismatch=strains, excess=0.0, steering=1.0, share=1.0, web_share=0.0)
    vars(v).update({f"leg_{name}": x for name, x in flight.items()}, mean_temperature=600.0, coolant_temperature=300.0)
    cycle, count = FaceLife(material=METAL, cycles=1.0, in_mission=True).cycle(v)
    ratio = np.max(count * cycle.driving ** (1 / 0.6)) / np.sum(np.array(rainflow([0.0, *strains])) ** (1 / 0.6))
    assert 0.999 < ratio < 1.6


@pytest.mark.parametrize("seed", range(3))
def test_its_partials_from_elastic_to_ratcheting(seed):
    ranges = {
        "mismatch": (2e-4, 8e-3),
        "steering": (1e6, 5e8),
        "leg_rise": (4e-3, 2e-2),
        "mean_temperature": (300, 1100),
    }
    check_component(FaceLife, ranges, seed, in_mission=True)
