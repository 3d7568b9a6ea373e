"""The structural limits that the papers leave out, in whole cases."""

import numpy as np
import pytest
from scipy.constants import psi

import coolpanel
from coolpanel.components.beams.i_beams import Beams
from coolpanel.properties import library
from validation import case, values

FULL, PUBLISHED = {"limits.rules": "full"}, {"limits.rules": "published"}
ON_BEAMS = {"beams.material": "Inconel 718", "load.pressure": "300 kPa"}
STREAM = {"mach": 6, "temperature": "220 K", "pressure": "2 kPa"}
SKIN = {"load": {"freestream": STREAM, "duration": "10 min"}}


def usages(name, settings):
    return {limit.name: limit.usage for limit in coolpanel.analyze(case(name, FULL | settings)).limits}


@pytest.mark.parametrize(
    ("name", "settings", "broken"),
    [
        (
            "cr1650_bonded",
            {"panel.length": "0.1 m", "beams.spacing": "0.2 m", "beams.flange_width": "0.25 m"}
            | {"structure.web_spacing": "2 mm", "structure.web_thickness": "2.2 mm"},
            {"beams_spacing_fit", "beams_flange_fit", "structure_web_fit"},
        ),
        (
            "cr1650_shingle",
            {"panel.length": "0.14 m", "cross_beams.spacing": "0.7 m", "shingle.face_thickness": "3 mm"},
            {"spacers_spacing_fit", "cross_beams_spacing_fit", "shingle_face_fit"},
        ),
        (
            "kerosene_channels",
            ON_BEAMS | {"beams.web_thickness": "40 mm", "beams.flange_thickness": "50 mm"},
            {"beams_web_fit", "beams_depth_fit"},
        ),
    ],
)
def test_parts_that_do_not_fit_break_a_limit(name, settings, broken):
    assert {key for key, usage in usages(name, settings).items() if key.endswith("_fit") and usage > 1} == broken


def test_the_published_rules_warn_of_what_the_full_ones_limit_and_weigh():
    slender = {"beams.web_thickness": "1 mm"}
    full, published = (coolpanel.analyze(case("cr1650_bonded", rules | slender)) for rules in (FULL, PUBLISHED))
    (crushing,) = (limit.usage for limit in full.limits if limit.name == "beams_web_crushing")
    assert "beams_web_crushing" not in [limit.name for limit in published.limits]
    assert any("beams_web_crushing" in warning and f"{crushing:.3g}" in warning for warning in published.warnings)
    size = {key: full.design[f"beams.{key}"] for key in ("flange_width", "height", "spacing")}
    plates = 2 * (size["flange_width"] - 1e-3) * size["height"] * full.outputs.beams_stiffener_thickness
    stiffeners = library.inconel_718.density * plates / (size["spacing"] * 0.6096)
    assert full.mass.parts.beams - published.mass.parts.beams == pytest.approx(stiffeners)


def test_a_freestream_flutters_as_its_own_dynamic_pressure_does():
    given = {"load": SKIN["load"] | {"dynamic_pressure": f"{0.7 * 2e3 * 6**2} Pa"}}
    derived, stated = (usages("cr1650_integral", each)["flutter"] for each in (SKIN, given))
    assert derived == pytest.approx(stated, rel=0.005)
    assert usages("kerosene_channels", SKIN | {"beams.material": "Inconel 718"})["flutter"] > 0


def test_deflection_is_held_to_a_hundredth_of_the_width_or_to_the_cases_limit():
    result = coolpanel.optimize(case("cr1650_integral", FULL))
    even = next(limit for limit in result.limits if limit.name == "deflection")
    assert result.status == "optimal" and result.outputs.deflection == pytest.approx(0.006096 * even.usage, rel=1e-4)
    assert next(limit.usage for limit in result.limits if limit.name == "streak_deflection") == pytest.approx(
        1, abs=1e-4
    )
    strict = {"limits.deflection": "2 mm"}
    deflection = coolpanel.analyze(case("cr1650_integral", FULL | strict)).outputs.deflection
    assert usages("cr1650_integral", strict)["deflection"] == pytest.approx(deflection / 2e-3)


def test_a_step_in_temperature_does_not_shake_down():
    assert usages("cr1650_integral", {})["in_plane_shakedown"] < 0.2
    weak = {"exchanger.material": "Hastelloy X", "panel.temperature_profile": "sawtooth"}
    assert usages("cr1650_integral", weak)["in_plane_shakedown"] > 1


def test_the_ends_of_a_liner_count_only_where_it_is_a_panel():
    laminar_entry = {"coolant.fluid": "JP-7", "coolant.flow_per_channel": "2 g/s", "load.pressure": "1 bar"}
    stretch, panel = (usages("kerosene_channels", laminar_entry | x)["in_plane_shakedown"] for x in ({}, {"seals": {}}))
    assert 0.3 < stretch < 1 < panel


def test_wide_faces_buckle_under_in_plane_stress_alone():
    wide = {"load.pressure": "0 Pa", "structure.web_spacing": "75 mm", "structure.face_thickness": "0.25 mm"}
    stress = coolpanel.analyze(case("cr1650_bonded", wide)).outputs.in_plane_stress
    critical = 4 * np.pi**2 / (12 * 0.91) * 24e6 * psi * (0.25 / 75) ** 2
    assert usages("cr1650_bonded", wide)["structure_thermal_buckling"] == pytest.approx(stress / critical, rel=0.002)


def test_titanium_beams_count_on_no_cryogenic_strength():
    full, published = (values(case("cr1650_shingle", rules)) for rules in (FULL, PUBLISHED))
    strength = library.ti_5al_2_5sn.yield_strength
    assert published["beams_temperature"] < 200
    ratio = strength(published["beams_temperature"]) / strength(299.0)
    assert full["beams_bending_usage"] / published["beams_bending_usage"] == pytest.approx(ratio, rel=1e-3)


@pytest.mark.parametrize("name", ["kerosene_channels", "tube_plate"])
def test_a_gas_pressure_that_nothing_carries_is_said(name):
    loaded, unloaded = (coolpanel.analyze(case(name, each)).warnings for each in ({"load.pressure": "1 bar"}, {}))
    assert ["carries the gas pressure" in " ".join(warnings) for warnings in (loaded, unloaded)] == [True, False]


def test_a_thin_plate_buckles_between_its_tubes():
    sizes = ({"plate.thickness": each, "plate.pitch": "100 mm"} for each in ("0.3 mm", "3 mm"))
    thin, thick = (usages("tube_plate", each)["plate_thermal_buckling"] for each in sizes)
    assert thick < 1 < thin


class HeavierBeams(Beams):
    def equations(self, v):
        outputs = super().equations(v)
        return outputs | {"mass": 2 * outputs["mass"]}


def test_a_plug_in_for_the_beams_keeps_the_new_checks_with_a_warning(monkeypatch):
    load = coolpanel.plugins.load
    swapped = case("cr1650_integral", FULL | {"components.beams": "seals"})
    swapped.components["beams"] = "heavier"
    monkeypatch.setattr(coolpanel.plugins, "load", lambda *name: HeavierBeams if "heavier" in name else load(*name))
    result = coolpanel.analyze(swapped)
    assert result.mass.parts.beams > 1.8 * coolpanel.analyze(case("cr1650_integral", FULL)).mass.parts.beams
    assert "beams_web_crushing" in [limit.name for limit in result.limits]
    assert any("components.beams" in warning for warning in result.warnings)
