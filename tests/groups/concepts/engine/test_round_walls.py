"""A round wall against geometry by hand, statics, finite elements and its own solids."""

from pathlib import Path

import numpy as np
import pytest

import coolpanel
from coolpanel import InputError
from coolpanel.groups.geometry import Extent, geometry
from coolpanel.inputs.case import from_document
from coolpanel.properties import library
from coolpanel.results.run import Panel
from coolpanel.verification import life, sector, stations
from coolpanel.verification.shells import calculix
from tests.inputs.every_key import EVEN, small
from validation import chambers, values

OWN = "walls.combustor.channels."
SIZES = {"width": "1.2 mm", "height": "3 mm", "face_thickness": "0.8 mm", "jacket_thickness": "2 mm", "count": 60}
STRAIGHT = {"duct.diameter": [["0 m", "0.1 m"], ["0.15 m", "0.1 m"], ["0.2 m", "0.08 m"]]}


def engine(settings=(), **sizes):
    return from_document(small("chamber"), EVEN | {OWN + key: x for key, x in (SIZES | sizes).items()} | dict(settings))


def wall(case):
    return case.panels(values(case))["combustor"]


@pytest.mark.parametrize("helix", [0, 50])
def test_a_cylinders_channels_by_hand(helix):
    (_, v), cosine = wall(engine(STRAIGHT, helix_angle=f"{helix} deg")), np.cos(np.radians(helix))
    webs = np.pi * (0.0538**2 - 0.0508**2) - 60 * 1.2e-3 * 3e-3 / cosine
    liner = library.grcop_42.density * (np.pi * (0.0508**2 - 0.05**2) + webs)
    assert v["channels_web_thickness"] == pytest.approx(np.pi * 0.1016 * cosine / 60 - 1.2e-3)
    assert v["exchanger_mass"] * v["area"] == pytest.approx(0.15 * liner)
    assert v["channels_jacket_mass"] * v["area"] == pytest.approx(
        0.15 * np.pi * (0.0558**2 - 0.0538**2) * 8440, rel=0.002
    )
    assert v["mass_flux"] == pytest.approx(v["coolant_mass_flow"] / (60 * 3.6e-6))
    assert v["path_length"] == pytest.approx(0.15 / cosine)


def test_a_helix_and_a_cone_lengthen_the_drop():
    liquid = {
        "density": "1000 kg/m^3",
        "specific_heat": "4 kJ/kg/K",
        "conductivity": "0.6 W/m/K",
        "viscosity": "1 mPa*s",
    }
    flow = {"coolant.fluid": liquid, "coolant.mass_flow": "3 kg/s"}
    cone = {"duct.diameter": [["0 m", "0.3 m"], ["0.15 m", "0.075 m"]]}  # whose side is 5/4 of its length
    plain, wound, tapered = (
        wall(engine(flow | shape, helix_angle=angle))[1]["core_pressure_drop"]
        for shape, angle in ((STRAIGHT, "0 deg"), (STRAIGHT, "60 deg"), (cone, "0 deg"))
    )
    assert [wound / plain, tapered / plain] == pytest.approx([2, 1.25])


def test_the_rings_hold_the_pressures_and_the_thrust():
    _, v = wall(case := engine(STRAIGHT))
    hoop = v["local_gas_pressure"] * 0.05 + v["coolant_pressure"] * 3e-3
    assert 0.8e-3 * v["channels_liner_hoop_stress"] + 2e-3 * v["channels_elastic_jacket_stress"] == pytest.approx(hoop)
    assert (v["channels_liner_hoop_stress"] < 0).all()  # the jacket holds it back
    assert (hoop / 2e-3 < v["channels_jacket_hoop_stress"]).all()
    whole = values(case.changed({"walls.combustor.to": "0.2 m"}))
    push = np.trapezoid(whole["duct_pressure"], -whole["duct_area"])  # on the wall downstream
    assert whole["duct_axial_force"][0] == pytest.approx(push, rel=0.06)


def test_the_sector_is_a_thick_cylinder_when_its_channels_vanish():
    shape = sector.Sector(0.02, 1e-3, 1e-5, 1e-5, 1e-3, 2e-3, 2e-3)
    heat = sector.solve_heat(sector.mesh(shape), {"metal": 20.0}, sector.Heating(0.0, 1.0), sector.Cooling(1e3, 0.0))
    steel = stations.sections.Elastic(200e9, 0.3, expansion=0.0)
    found = sector.stressed(heat, shape, (steel, steel), sector.Pressures(0.0, 1e7)).hoop_stresses
    lame = 1e7 * 0.02**2 / (0.025**2 - 0.02**2)
    assert found["elastic_jacket_stress"] == pytest.approx(lame * (1 + 0.025 / 0.023), rel=0.35)  # a slit raises it
    assert 2e-3 * sum(found.values()) == pytest.approx(1e7 * 0.02, rel=0.05)


@pytest.mark.parametrize("seed", range(3))
def test_against_a_finite_element_sector(seed):
    errors = chambers.random_sector(seed)
    assert abs(errors["peak_metal_temperature"]) < 0.05 and abs(errors["heat_flux"]) < 0.02
    assert all(-0.02 < errors[name] < 0.35 for name in ("peak_stress", "liner_hoop_stress", "jacket_hoop_stress"))


def test_a_stiffer_jacket_strains_the_liner_more():
    thin, thick = (wall(engine(jacket_thickness=size))[1] for size in ("0.4 mm", "6 mm"))
    assert (thick["face_share"] > 0.9).all() and (thin["face_share"] < 0.6).all()
    assert thick["face_strain_range"].max() > 1.1 * thin["face_strain_range"].max()


def test_a_wide_nozzle_buckles_at_sea_level_and_not_in_a_vacuum():
    flared = {"duct.diameter": [["0 m", "0.1 m"], ["0.05 m", "0.08 m"], ["0.15 m", "0.08 m"], ["1 m", "0.9 m"]]}
    flared["walls.combustor.to"] = "1 m"
    usages = [
        wall(engine(flared | {"duct.outside_pressure": outside}))[1]["channels_buckling_usage"].max()
        for outside in ("1 atm", "0 Pa")
    ]
    assert usages[0] > 1 > 10 * usages[1]


def test_a_given_web_leaves_the_width_to_follow():
    document = small("chamber")
    _, v = wall(from_document(document, EVEN | {OWN + "web_thickness": "1 mm", OWN + "face_thickness": "1 mm"}))
    assert v["channels_width"] == pytest.approx(np.pi * (v["wall_diameter"] + 2e-3 * v["secant"]) / 90 - 1e-3)


def test_a_count_that_is_left_out_suits_the_throat_and_says_so():
    sizes = {"material": "Copper", "width": "1.5 mm", "web_thickness": "1 mm", "face_thickness": "1 mm"}
    result = coolpanel.analyze(from_document(small("chamber"), EVEN | {OWN[:-1]: sizes}))
    assert result.walls.combustor.outputs.passage_count == int(np.pi * 82 / 2.5)
    assert any("channels.count is not given" in each for each in result.warnings)


def test_a_contour_and_a_graded_size_come_from_files():
    Path("contour.csv").write_text("x [mm],radius [mm]\n0,50\n100,40\n150,45\n")
    Path("sizes.csv").write_text("x [mm],height [mm],width [mm]\n0,3,1.2\n150,2,1.2\n")
    files = {
        "duct.diameter": {"file": "contour.csv", "column": "radius", "scale": 2},
        OWN + "height": {"file": "sizes.csv"},
    }
    read, written = engine(files), engine(height=[["0 mm", "3 mm"], ["150 mm", "2 mm"]])
    assert coolpanel.analyze(read).mass.total == pytest.approx(coolpanel.analyze(written).mass.total)
    assert from_document(read.document).duct.diameter == read.duct.diameter


def test_a_column_of_radii_is_not_taken_for_diameters():
    Path("contour.csv").write_text("x [mm],radius [mm]\n0,50\n100,40\n150,45\n")
    with pytest.raises(InputError, match=r"duct\.diameter: .*radi.*scale = 2"):
        engine({"duct.diameter": {"file": "contour.csv"}})


@pytest.mark.parametrize("sizes", [{}, {"helix_angle": "45 deg", "shape": "trapezoidal", "count": 8, "width": "15 mm"}])
def test_step_has_the_masses(sizes, cli):
    cad = pytest.importorskip("build123d")
    coolpanel.analyze(case := engine({"walls.combustor.coating.material": "YSZ"}, **sizes), "run")
    cli("export", "run", "--out", "chamber.step")
    (panel, v), solids = wall(case), cad.import_step("chamber.step").solids()
    described = geometry(panel, v, Extent())
    parts = {"coating": "coating_mass", "exchanger": "exchanger_mass", "structure": "channels_jacket_mass"}
    assert {part: described.mass(part) for part in parts} == pytest.approx(
        {k: v[x] for k, x in parts.items()}, rel=0.01
    )
    volume = sum(v[parts[x.part]] / x.density for x in described.solids if x.name != "web") * v["area"]
    assert len(solids) == 3 + panel.count and all(solid.is_valid for solid in solids)
    assert sum(solid.volume for solid in solids) == pytest.approx(1e9 * volume, rel=0.01)


def test_a_round_scramjet_is_a_square_one_with_the_same_area_and_perimeter_in_ratio():
    gas = {key: small("engine")[key] for key in ("concept", "flight", "inlet", "combustion")}
    (round_duct,), (square,) = (
        from_document(gas | {"duct": sides | {"length": "1 m"}}, {"combustion.equivalence_ratio": 0.4}).loads()
        for sides in ({"diameter": "0.2 m"}, {"width": "0.2 m", "height": "0.2 m"})
    )
    assert round_duct["air_flow"] == pytest.approx(np.pi / 4 * square["air_flow"])
    assert round_duct["heat_flux"] == pytest.approx(square["heat_flux"], rel=1e-6)


MISTAKES = {
    f"{OWN}count=400": "count: a channel and its web need 1.6 mm, and the narrowest part has room for 160",
    f"{OWN}web_thickness=1 mm": "web_thickness: this follows from channels.width and the count",
    "walls.combustor.beams={}": "beams: not used, since a round wall carries the gas in hoop",
    "duct.width=1 m": "duct.width: not used, since duct.diameter makes the duct round",
    'walls.combustor={from="0 m", to="0.1 m", concept="bonded", exchanger={material="Copper"}}': "is a flat panel",
}


@pytest.mark.parametrize("setting", MISTAKES)
def test_a_mistake_names_its_key(setting):
    with pytest.raises(InputError, match=MISTAKES[setting]):
        from_document(from_document(engine().document, [setting]).document | {})


def test_a_flat_wall_has_no_jacket():
    flat = {"from": "0 m", "to": "1 m", "concept": "channel", "channels": {"material": "Copper", "count": 50}}
    with pytest.raises(InputError, match=r"channels\.count: not used, since the duct is not round"):
        from_document(small("engine"), {"walls.combustor": flat})


@pytest.mark.skipif(not calculix.is_installed(), reason="no ccx on the PATH")
def test_a_narrow_channel_between_wide_webs_is_a_neck_that_the_rule_of_life_allows_for():
    sizes = {
        "count": 80,
        "width": "0.62 mm",
        "height": "4.3 mm",
        "face_thickness": "0.6 mm",
        "jacket_thickness": "1.5 mm",
    }
    settings = {f"walls.combustor.channels.{key}": size for key, size in sizes.items()}
    settings |= {"walls.combustor.to": "10 mm", "coolant.inlet_temperature": "550 K", "chamber.pressure": "4 MPa"}
    engine = from_document(small("chamber"), settings | {"limits.hot_streak": False})
    panel, own = engine.panels(values(engine))["combustor"]
    (swing, _), _ = life.check([Panel("", panel, own)])
    assert own["face_web_share"].min() > 0.8 and 0.9 < swing["fast"] / swing["finite_element"] < 2
