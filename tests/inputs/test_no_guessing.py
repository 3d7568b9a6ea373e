"""A file is read as its author meant it, or the user is asked. Each expected figure comes from a clean twin."""

from pathlib import Path

import openpyxl
import pytest

import coolpanel
from coolpanel import InputError
from coolpanel.inputs.files.sheets import read_sheets

FAULTS = Path(__file__).parents[1] / "data" / "faults"
WALL = FAULTS / "wall.toml"
WATER = {"T [K]": (300, 400), "rho [kg/m3]": (996, 937), "cp [J/kg/K]": (4180, 4256), "k [W/m/K]": (0.61, 0.68)}


def metal(name):
    return coolpanel.analyze(coolpanel.load(FAULTS / f"{name}.toml")).outputs.peak_metal_temperature


def csv(columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    Path("table.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    return {"file": str(Path("table.csv").resolve())}


def pressure(columns):
    return coolpanel.load(WALL, {"load.pressure": csv({"x [m]": (0, 1)} | columns)}).load.pressure.values


def fluid(table, **more):
    return coolpanel.load(WALL, {"coolant.fluid": csv(WATER | table) | more})


def viscosity(case):
    table = case.document["coolant"]["fluid"]
    return [row[table["columns"].index("viscosity [Pa*s]")] for row in table["rows"]]


@pytest.mark.parametrize(
    ("name", "right"),
    [("diffusivity", 593.5), ("shear", 400.0), ("vapour", 434.8), ("spellings", 350.5), ("saturated", 350.0)],
)
def test_an_awkward_file_gives_what_its_clean_twin_does(name, right):
    assert metal(name) == pytest.approx(metal(f"{name}_clean"), abs=0.05)
    assert metal(name) == pytest.approx(right, abs=0.05)


@pytest.mark.parametrize(("name", "cause"), [("neighbour", "'psig' is a gauge"), ("formula", "row 4.*no saved value")])
def test_a_file_that_cannot_be_read_surely_is_refused_with_the_cause(name, cause):
    with pytest.raises(InputError, match=cause):
        coolpanel.load(FAULTS / f"{name}.toml")


@pytest.mark.parametrize("other", ["tau_w [Pa]", "wall shear [kPa]", "q_dyn [Pa]", "p_total [bar]", "sigma [MPa]"])
def test_a_neighbour_with_the_same_unit_is_not_the_pressure(other):
    assert pressure({other: (5, 6), "p [kPa]": (1, 2)}) == (1000, 2000)
    for unread in ("p [barg]", "p [kgs/qcm]", "pressure"):
        with pytest.raises(InputError, match=r"load\.pressure"):
            pressure({other: (5, 6), unread: (1, 2)})
    with pytest.raises(InputError, match="name it, as in column"):
        pressure({other: (5, 6)})


def test_a_unit_that_many_quantities_share_does_not_pick_a_column():
    with pytest.raises(InputError, match="only its unit suggests"):
        pressure({"foo [Pa]": (5, 6), "u [m/s]": (1, 2)})
    assert pressure({"foo [Pa]": (5, 6)}) == (5, 6)


@pytest.mark.parametrize("other", ["alpha [m2/s]", "thermal diffusivity [mm2/s]", "vapour viscosity [Pa s]"])
def test_a_fluid_takes_its_viscosity_by_name(other):
    assert viscosity(fluid({other: (0.1, 0.2), "nu [cSt]": (1, 2)})) == pytest.approx([996e-6, 2 * 937e-6])
    with pytest.raises(InputError, match="viscosity"):
        fluid({other: (0.1, 0.2), "viscosity [SUS]": (31, 30)})
    with pytest.raises(InputError, match="no column gives the viscosity"):
        fluid({other: (0.1, 0.2)})


def test_columns_name_what_headings_do_not():
    case = fluid({"A [cP]": (1, 2), "B": (3, 4)}, columns={"viscosity [cP]": 6})
    assert viscosity(case) == pytest.approx([3e-3, 4e-3])
    assert "viscosity from 'B'; skipped 'A [cP]'" in case.files_read[0]["text"]
    with pytest.raises(InputError, match=r"gives 'A \[cP\]' in 'cP', not in 'Pa s'"):
        fluid({"A [cP]": (1, 2)}, columns={"viscosity [Pa s]": "A"})
    with pytest.raises(InputError, match="Did you mean 'viscosity'"):
        fluid({"A [cP]": (1, 2)}, columns={"viscosty": "A"})


@pytest.mark.parametrize(
    ("key", "slip"),
    [
        ("elastic_modulus", "190 MPa"),
        ("density", "8.2 kg/m^3"),
        ("yield_strength", "900 Pa"),
        ("yield_strength", "900 GPa"),
        ("conductivity", "20 kW/m/K"),
        ("expansion", "1.3e-11 1/K"),
        ("conductivity", "0.2 W/m/K"),
    ],
)
def test_a_slip_in_a_materials_unit_is_named(key, slip):
    warnings = coolpanel.load(WALL, {"channels.material": {"base": "Inconel 718", key: slip}}).warnings
    assert [warning.partition(":")[0] for warning in warnings] == [f"channels.material.{key}"]


def test_a_sound_material_draws_no_warning():
    assert coolpanel.load(FAULTS / "material_clean.toml").warnings == []


@pytest.mark.parametrize("name", ["MMH", "LNG", "JP-10", "UDMH"])
def test_no_hint_names_another_substance(name):
    with pytest.raises(InputError, match="unknown fluid") as refusal:
        coolpanel.load(WALL, {"coolant.fluid": name})
    assert "Did you mean" not in str(refusal.value)


def test_a_merged_value_stands_in_each_of_its_rows():
    legs = coolpanel.load(FAULTS / "merged.toml").legs.values()
    assert [leg.heat_flux.values for leg in legs] == [(1.8e6,), (1.8e6,)]


@pytest.mark.parametrize(
    ("form", "read"), [("0.0%", "50 %"), ('0.0"%"', "0.5 %"), ("0.0\\%", "0.5 %"), ("0.0_%", "0.5"), ("0.0", "0.5")]
)
def test_only_a_bare_per_cent_sign_scales_a_cell(form, read):
    book = openpyxl.Workbook()
    book.active.append([0.5])
    book.active["A1"].number_format = form
    book.save("book.xlsx")
    assert read_sheets(Path("book.xlsx"))[0].rows == {1: [read]}
