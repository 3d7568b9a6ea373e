"""Materials as a case names, overrides and defines them."""

import pytest

from coolpanel import plugins
from coolpanel.errors import InputError
from coolpanel.inputs.sections.substances import SPELLINGS
from coolpanel.properties.provenance import audited
from validation import case

TABLE = [["800 K", "500 MPa"], ["1100 K", "100 MPa"]]


def read(material):
    return case("combustor_wall", {"exchanger.material": material}).exchanger.material


@pytest.mark.parametrize(
    ("written", "name"),
    [("Inconel625", "Inconel 625"), ("ti-64", "Ti-6Al-4V"), ("OFHC copper", "Copper"), ("narloy z", "NARloy-Z")],
)
def test_usual_spellings(written, name):
    assert read(written).name == read({"base": written}).name == name


def test_every_spelling_is_of_a_library_material():
    assert set(SPELLINGS) <= set(plugins.built_in("materials"))


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("316L", "weaker than 'Stainless 316'"),
        ("Stainless 316 L", "weaker than 'Stainless 316'"),
        ({"base": "Copper", "brittle": "yes"}, "brittle: expected true or false"),
        ({"base": "Copper", "larson_miller": 2}, "larson_miller: 2 must be at least 10"),
        ({"base": "Copper", "oxidation_temperature": TABLE}, "takes one value"),
    ],
)
def test_mistakes_name_their_cause(written, cause):
    with pytest.raises(InputError, match=cause):
        read(written)


def test_a_case_sets_and_clears_what_attacks_a_metal():
    with audited() as audit:
        read({"base": "Ti64", "hydrogen_embrittlement": False}).note_environment(700.0, True, True)
        assert audit.cautions == []
        own = {"base": "Hastelloy X", "hydrogen_embrittlement": True, "oxidation_temperature": "400 degC"}
        read(own).note_environment(700.0, True, True)
    assert ["oxidises fast above 673 K" in audit.cautions[0], "embrittles" in audit.cautions[1]] == [True, True]


@pytest.mark.parametrize(
    ("own", "warning"),
    [
        ({"rupture_strength": TABLE}, "rupture data for 100 h only"),
        ({"rupture_strength": "100 MPa"}, "limits.life cannot move it"),
        ({"rupture_strength": TABLE, "larson_miller": 25}, None),
    ],
)
def test_a_cases_own_rupture_curve_does_not_inherit_the_bases_checks(own, warning):
    with audited() as audit:
        read({"base": "Hastelloy X", **own}).for_life(1e5 * 3600).rupture_strength(900.0)
    assert [warning in each for each in audit.warnings()] == ([True] if warning else [])


def test_a_cases_constant_moves_the_curve():
    material = read({"base": "Hastelloy X", "rupture_strength": TABLE, "larson_miller": 25})
    assert material.for_life(1e4 * 3600).rupture_strength(1100 * 27 / 29) == pytest.approx(100e6)
