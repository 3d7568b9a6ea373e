"""What the optimiser once gained by a check that was missing, or by data that were."""

import numpy as np
import pytest

import coolpanel
from coolpanel import plugins
from coolpanel.inputs.case import from_document
from coolpanel.properties import creep
from coolpanel.properties.materials import UNITS
from tests.inputs.every_key import EVEN, small
from validation import case, values


def usages(result):
    return {limit.name: limit.usage for limit in result.limits}


def test_a_beam_is_not_on_its_limits_of_bending_and_of_crushing_at_once(wall):
    used = usages(wall)
    assert used["streak_beams_bending"] ** 6 + used["streak_beams_web_crushing"] ** 6 == pytest.approx(1.0, abs=1e-3)


def test_the_stand_in_for_creep_is_below_every_metal_that_has_data():
    share = np.linspace(0, 1, 41)
    for name in plugins.built_in("materials"):
        metal = plugins.load("materials", name)
        if (curve := metal.curves.get("rupture_strength")) and "Ti-5Al-2.5Sn, a weaker" not in curve.source.reference:
            temperature = 293 + share * (metal.max_temperature - 293)
            ratio = metal.rupture_strength(temperature) / metal.yield_strength(temperature)
            assert (np.minimum(creep.least_over_yield(share), 1) <= ratio).all(), name


def without(name, *lacking):
    """A library material under another name, with some of its properties left out."""
    curves = {key: x for key, x in plugins.load("materials", name).curves.items() if key not in lacking}
    written = {key: [f"{value} {UNITS[key]}".strip() for value in x.values] for key, x in curves.items()}
    pairs = {
        key: [[f"{t} K", y] for t, y in zip(curves[key].temperatures, x, strict=False)] for key, x in written.items()
    }
    return {"name": "bare"} | {key: pairs[key] if len(x) > 1 else x[0] for key, x in written.items()}


@pytest.mark.parametrize(
    ("key", "name", "lacking", "said"),
    [
        ("channels.material", "Haynes 230", ["reduction_in_area"], "a cautious 0.1 stands in"),
        ("channels.material", "Haynes 230", ["rupture_strength", "larson_miller"], "stands in"),
        ("channels.material", "Haynes 230", ["rupture_strength", "larson_miller", "max_temperature"], None),
        ("coating.material", "YSZ", ["elastic_modulus"], "a cautious 50 GPa stands in"),
        ("coating.material", "YSZ", ["expansion"], None),
    ],
)
def test_a_choice_does_not_win_because_its_data_are_missing(key, name, lacking, said):
    hot = {"coolant.fluid": "helium", "limits.metal_temperature": "1100 K", "channels.material": "Haynes 230"}
    sizes = {"channels.width": "1.5 mm", "channels.height": "1.5 mm", "channels.web_thickness": "0.5 mm"}
    design = from_document(small("channel"), EVEN | hot | sizes | {key: [without(name, *lacking), name]})
    found = coolpanel.optimize(design)
    assert found.status == "optimal" and found.design[key] == name
    assert bool(found.choices[1].unchecked) == (said is None)
    alone = coolpanel.analyze(design.changed({key: without(name, *lacking), "coolant.flow": "0.16 kg/s/m^2"}))
    assert any((said or "is not checked") in each for each in alone.warnings)


def test_a_metal_without_creep_data_says_what_stands_in_and_the_steady_rules_allow_for_nothing():
    hot = EVEN | {"channels.material": "Cb-752", "coolant.fluid": "helium", "coolant.flow": "0.1 kg/s/m^2"}
    full, steady = (
        coolpanel.analyze(from_document(small("channel"), hot | {"limits.rules": x})) for x in ("full", "steady")
    )
    assert {x.lacks for x in full.notices if "stand_in" in x} == {"rupture_strength", "reduction_in_area"}
    assert "Cb-752 has no rupture_strength, so creep is not checked." in steady.warnings


def engine(width, height, settings=()):
    duct = {"duct.width": width, "duct.height": height, "duct.length": "1 m", "combustion.equivalence_ratio": 0.3}
    return from_document(small("engine"), EVEN | duct | dict(settings))


def test_a_tall_duct_is_the_same_as_a_wide_one_on_its_side():
    wide, tall = (coolpanel.analyze(engine(*sides)) for sides in (("0.6 m", "0.06 m"), ("0.06 m", "0.6 m")))
    assert usages(tall) == pytest.approx(usages(wide), rel=1e-6)
    assert tall.mass.total == pytest.approx(wide.mass.total, rel=1e-6)
    (deflection,) = [each for each in tall.limits if each.name == "walls_combustor_deflection"]
    assert deflection.bound == pytest.approx(0.02 * 0.06)


def test_the_fuel_must_be_at_twice_the_gas_pressure_where_it_enters():
    design = engine("0.5 m", "0.08 m", {"coolant.outlet_pressure": "0.15 MPa", "combustion.injection": "0.4 m"})
    found = values(design)
    behind = found["duct_pressure"][np.flatnonzero(found["duct_position"] > 0.4)[0]]
    assert found["injection_pressure_ratio_usage"] == pytest.approx(2 * behind / 0.15e6)
    assert "injection_pressure_ratio" in [each.name for each in coolpanel.analyze(design).conflicts]


def test_of_gradings_that_weigh_the_same_the_smoother_is_taken():
    found = coolpanel.optimize(case("graded_liner", EVEN))
    widths = np.log([width for _, width in found.design["channels.width"]])
    assert found.status == "optimal"
    assert abs(np.diff(widths)).sum() < np.ptp(widths) + 0.05  # they narrow toward the outlet, and never widen


def test_a_film_gains_nothing_from_the_peak_of_a_specific_heat():
    """At 6.2 MPa and 201 K methane is at its pseudo-critical point. As a warm gas it takes 2 to 4 kJ/(kg K)."""
    near_peak = {"coolant.fluid": "methane", "coolant.inlet_temperature": "120 K", "coolant.outlet_pressure": "6.2 MPa"}
    film = {"film": {"oxygen": 0}, "load.gas_mass_flux": "200 kg/s/m^2", "coolant.outlet_temperature": "201 K"}
    found = values(from_document(small("channel"), EVEN | near_peak | film))
    assert found["outlet_specific_heat"] > 9e3 and found["film_specific_heat"] < 4e3


def test_a_metal_that_forms_hydrides_cannot_win_in_hydrogen():
    coolant = {"fluid": "parahydrogen", "inlet_temperature": "56 K", "outlet_pressure": "4 MPa", "flow": "0.3 kg/s/m^2"}
    sizes = {"width": "1 mm", "height": "1 mm", "face_thickness": "0.6 mm", "web_thickness": "0.6 mm"}
    settings = {
        "coolant": coolant,
        "channels": sizes | {"material": ["Ti-6Al-4V", "Haynes 230"]},
        "load.heat_flux": "0.1 MW/m^2",
    }
    document = {"concept": "channel", "panel": small("channel")["panel"], "load": {"duration": "10 s"}}
    nickel, titanium = coolpanel.optimize(from_document(document, settings)).choices
    assert titanium.status == "optimal" and titanium.objective < nickel.objective
    assert titanium.unchecked == ["strength as a hydride"]
