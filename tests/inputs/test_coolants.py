"""Fluids by name, by alias, from CoolProp and from a table."""

import os
import subprocess
import sys

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import coolpanel
from coolpanel.errors import InputError
from coolpanel.properties import library, on_demand
from coolpanel.properties.provenance import audited
from coolpanel.testing import check_designs
from validation import CASES, case

HEADER = "T [K],p [MPa],rho [kg/m3],cp [J/kg/K],mu [Pa s],k [W/m/K]"
OIL = "T [degC],density [kg/m3],cp [kJ/kg/K],viscosity [cP],k [W/m/K]\n20,800,2.0,2.0,0.13\n220,650,2.8,0.3,0.1\n"


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_cache_path", lambda name: tmp_path / "cache" / name)
    return tmp_path / "cache"


def liner(fluid, **settings):
    return case("kerosene_channels", {"coolant.fluid": fluid} | settings)


def from_text(folder, text, **keys):
    (folder / "fuel.csv").write_text(text, encoding="utf-8")
    return liner({"file": str(folder / "fuel.csv")} | keys)


def listing(name, temperatures, pressures):
    rows = [
        [t, p / 1e6, *(PropsSI(key, "T", t, "P", p, name) for key in "DCVL")] for t in temperatures for p in pressures
    ]
    return "\n".join([HEADER, *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize(
    ("alias", "fluid"),
    [
        ("LH2", library.parahydrogen),
        ("gh2", library.hydrogen),
        ("LCH4", library.methane),
        ("R744", library.carbon_dioxide),
        ("rp1", library.rp1),
        ("Jet-A1", library.jet_a),
        ("kerosene", library.jp_7),
    ],
)
def test_aliases(alias, fluid):
    assert liner(alias).coolant.fluid is fluid


def test_a_kerosene_names_its_surrogate():
    assert "surrogate, n-dodecane" in " ".join(coolpanel.analyze(liner("kerosene")).warnings)


@pytest.mark.parametrize(
    ("fluid", "message"),
    [
        ("etanol", "Did you mean '[Ee]thanol'"),
        ("Acetone", "no viscosity or no conductivity"),
        ("R410A", "is a mixture"),
        ({"columns": ["T [K]"], "rows": [[1, 2]]}, "a number for all 1 columns"),
        ({"columns": HEADER.split(","), "rows": []}, "each with several temperatures"),
        ({"density": "1 kg/m^3", "heat_of_combustion": "43 MJ/kg"}, "oxygen_demand: missing"),
    ],
)
def test_a_fluid_that_cannot_be_used_says_why(fluid, message):
    with pytest.raises(InputError, match=f"coolant.fluid.*{message}"):
        liner(fluid)


def test_another_fluid_is_fitted_once_and_again_if_its_file_is_damaged(cache, capsys):
    assert on_demand.cached("ethanol") is None
    fluid = on_demand.fitted("Ethanol", "ethanol")
    assert "Fitting a table of Ethanol" in capsys.readouterr().err
    t, p = np.meshgrid([250, 330, 600], [3e5, 2e6, 2e7])
    for found, key in zip(fluid.at(t.ravel(), p.ravel()), "TDCVLA", strict=True):
        assert found == pytest.approx(PropsSI(key, "T", t.ravel(), "P", p.ravel(), "Ethanol"), rel=0.005), key
    assert fluid.heat_of_combustion is None
    assert on_demand.cached("ETHANOL") == fluid
    (file,) = (path for path in cache.rglob("*") if path.is_file())
    whole = file.read_bytes()
    for damaged in (b"", whole[: len(whole) // 2], whole[:9000] + bytes(50) + whole[9050:]):
        file.write_bytes(damaged)
        assert on_demand.cached("ethanol") is None


def test_a_fitted_table_warns_where_it_is_far_from_coolprop():
    fluid = on_demand.fitted("R236FA", "R236FA")  # its estimated viscosity has a pole in the cold, dense liquid
    for temperature, is_far in [(200.0, True), (300.0, False)]:
        with audited() as audit:
            error = fluid.at(temperature, 55e6).viscosity / PropsSI("V", "T", temperature, "P", 55e6, "R236FA") - 1
        assert (abs(error) > 0.02) == is_far
        assert any("more than 2 % from CoolProp" in warning for warning in audit.warnings()) == is_far


def test_a_cache_that_cannot_be_written_does_not_stop_a_run(cache):
    cache.write_text("a file where the folder would be")
    argon = on_demand.fitted("Argon", "argon")
    assert argon.at(300.0, 1e5).specific_heat == pytest.approx(2.5 * 208.13, rel=0.005)
    assert (argon.is_gas, argon.heat_of_combustion) == (True, 0.0)


@pytest.mark.skipif(sys.platform != "linux", reason="the cache is moved by XDG_CACHE_HOME")
def test_two_runs_fill_the_cache_at_once_and_the_next_needs_no_coolprop(cache):
    def start(fluid):
        script = (
            f"import coolpanel, sys; coolpanel.load(sys.argv[1], {{'coolant.fluid': {fluid}}});"
            "print('CoolProp' in sys.modules)"
        )
        command = [sys.executable, "-c", script, CASES / "kerosene_channels.toml"]
        return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=os.environ | {"XDG_CACHE_HOME": cache})

    assert [run.communicate()[0] for run in [start("'LOX'"), start("'LOX'")]] == ["True\n", "True\n"]
    assert start("['LOX', 'LCH4', 'water']").communicate()[0] == "False\n"


def test_a_table_is_exact_at_its_rows_and_integrates_its_specific_heat(tmp_path):
    fluid = from_text(tmp_path, OIL.replace("2.8", "2.0")).coolant.fluid
    assert fluid.at(493.15, 2e6)[1:5] == pytest.approx((650, 2000, 3e-4, 0.1), rel=1e-4)
    assert fluid.enthalpy(450.0, 1e6) - fluid.enthalpy(300.0, 1e6) == pytest.approx(2000 * 150, rel=1e-4)
    assert (fluid.is_gas, fluid.can_boil, fluid.hot_wall) == (False, False, None)


def test_a_table_of_a_gas_gives_its_compressibility(tmp_path):
    fluid = from_text(tmp_path, listing("Nitrogen", range(250, 1001, 50), (1e5, 1e6, 3e6))).coolant.fluid
    assert fluid.is_gas
    for found, key in zip(fluid.at(525.0, 5e5), "TDCVLA", strict=True):
        assert found == pytest.approx(PropsSI(key, "T", 525, "P", 5e5, "Nitrogen"), rel=0.01), key


def test_a_table_gives_the_wall_that_its_fluid_does_and_stays_with_its_run(tmp_path):
    settings = {"limits.rules": "full", "coolant.outlet_pressure": "4 MPa"}
    listed = from_text(tmp_path, listing("n-Dodecane", range(280, 1000, 10), (3e6, 4e6, 6e6))).changed(settings)
    ours, shipped = coolpanel.analyze(listed, tmp_path / "run"), coolpanel.analyze(liner("n-dodecane", **settings))
    for name in ("peak_metal_temperature", "outlet_temperature", "core_pressure_drop"):
        assert getattr(ours.outputs, name) == pytest.approx(getattr(shipped.outputs, name), rel=0.01)
    assert check_designs(listed, count=3) == 1
    (tmp_path / "fuel.csv").unlink()
    again = coolpanel.analyze(coolpanel.load(tmp_path / "run" / "case.toml"))
    assert again.outputs.peak_metal_temperature == pytest.approx(ours.outputs.peak_metal_temperature, rel=1e-9)


def test_leaving_a_table_is_warned_of(tmp_path):
    result = coolpanel.analyze(from_text(tmp_path, OIL, boiling_temperature="600 K"))
    assert any("fuel is extrapolated: temperature up to" in warning for warning in result.warnings)


def test_kinematic_viscosity_is_multiplied_by_density(tmp_path):
    fluid = from_text(tmp_path, OIL.replace("cP", "mm2/s")).coolant.fluid
    assert fluid.at(293.15, 1e6).viscosity == pytest.approx(2e-6 * 800, rel=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("cp [", "cv [", "no column gives the specific_heat"),
        (" [cP]", "", "'viscosity' has no known unit"),
        ("kJ/kg/K", "J/kg/K", "line 2: a specific_heat of '2.0'"),
        ("220,", "20,", "lines 2 and 3 have one temperature"),
        ("650", "-650", "line 3: a density"),
        ("0.1\n", "n/a\n", "line 3"),
    ],
)
def test_a_bad_table_names_its_fault(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"coolant.fluid: .*{message}"):
        from_text(tmp_path, OIL.replace(old, new))
