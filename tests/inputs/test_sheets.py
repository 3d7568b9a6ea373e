"""CSV files as people and spreadsheets write them."""

from pathlib import Path

import pytest

import coolpanel
from coolpanel import InputError
from coolpanel.inputs.files.points import combinations, read_points
from validation import case


def profile(text, encoding="utf-8"):
    Path("flux.csv").write_text(text, encoding=encoding, newline="")
    return case("cr1650_bonded", {"load.heat_flux": {"file": str(Path("flux.csv").resolve())}})


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("x [m],q [kW/m2]\n0,1500.5\n0.61,2000\n", "utf-8"),
        ("x (mm),q (kW/m²)\r\n0,1500.5\r\n610,2000\r\n", "cp1252"),
        ("Run 7; heat flux\n\nx [m];q [kW/m²]\n0;1500,5\n;\n0,61;2000\n", "utf-8-sig"),
        ("x\tq\nm\tkW/m2\n0\t1500.5\n0.61\t2000\n", "utf-16"),
        ("# a note\nX [MM],Q [KW/M2]\n0,1500.5\n610,2000\n", "utf-8"),
        ("q_kW_m2,x_m\n2000,0.61\n1500.5,0\n", "utf-8"),
        ("0 m,1500.5 kW/m2\n0.61 m,2 MW/m2\n", "utf-8"),
    ],
)
def test_every_form_gives_the_same_profile(text, encoding):
    flux = profile(text, encoding).load.heat_flux
    assert (flux.positions, flux.values) == (pytest.approx((0, 0.61)), pytest.approx((1.5005e6, 2e6)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,q\n0,1\n1,2\n", "known unit"),
        ('x [m],q [kW/m2]\n0,"1,500"\n1,"2,000"\n', "line 2: the comma"),
        ("x [m],q [kW/m2]\n0,1\n0.5,\n1,2\n", "line 3: a cell is empty"),
        ("x [m],q [kW/m2]\n0,1\n0,2\n", "stands twice"),
        ("x [m],q [kW/m2]\nn/a,1\n0.5,1\n1,2\n", "line 2: 'n/a'"),
        ("x [m],q [kW/m2]\n0,1\n#REF!,1\n1,2\n", "line 3: '#REF!'"),
    ],
)
def test_what_cannot_be_read_names_the_key_and_the_cause(text, cause):
    with pytest.raises(InputError, match=f"load.heat_flux: .*{cause}"):
        profile(text)


def test_a_missing_file_is_named():
    with pytest.raises(InputError, match=r"load.heat_flux: 'gone.csv': no such file"):
        case("cr1650_bonded", {"load.heat_flux": {"file": "gone.csv"}})


def test_a_narrow_spike_is_not_stepped_over_and_the_run_folder_stands_alone():
    spiked = profile("x [m],q [MW/m2]\n0,1\n0.3,1\n0.302,3\n0.304,1\n0.6096,1\n")
    heat = coolpanel.analyze(spiked, "run").outputs.heat_from_gas
    assert heat == pytest.approx(1e6 * (1 + 0.004 / 0.6096), rel=1e-4)
    Path("flux.csv").unlink()
    assert coolpanel.analyze(coolpanel.load("run/case.toml")).outputs.heat_from_gas == heat


def test_points_from_a_spreadsheet():
    Path("points.csv").write_text(
        "Study 3\nload.pressure [psi];beams.material\n7,5;Waspaloy\n\n50;\n", encoding="utf-16"
    )
    assert read_points(Path("points.csv")) == [
        {"load.pressure": "7.5 psi", "beams.material": "Waspaloy"},
        {"load.pressure": "50 psi"},
    ]


def test_a_column_that_is_no_key_is_named():
    Path("points.csv").write_text("load.pressure [psi],notes\n7,first\n", encoding="utf-8")
    with pytest.raises(InputError, match="line 1: the column 'notes'"):
        read_points(Path("points.csv"))


def test_too_many_points_are_refused():
    with pytest.raises(InputError, match="limit of 10000"):
        combinations([f"{key}.x={','.join(map(str, range(30)))}" for key in "abc"])
