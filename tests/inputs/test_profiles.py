"""One profile, in the files that CFD programs, plot digitisers and spreadsheets write."""

import random
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import coolpanel
from coolpanel import InputError
from coolpanel.inputs import keys
from coolpanel.inputs.files.profiles import coverage, off_panel, read_profile, read_reference
from coolpanel.inputs.table import Reading
from tests.inputs.layouts import BLOCK, COLD, FILES, HEADER, HOT, KILO, SI, TECPLOT, VARIATIONS, Q, X, rows
from validation import case


def read(source, unit="W/m**2", **reference):
    """The profile in SI, and the reading. The source is a file or its text."""
    if isinstance(source, str):
        Path("wall.txt").write_text(source, encoding="utf-8")
    reading = Reading(Path(), path=["load", "heat_flux"])
    pairs = read_reference({"file": "wall.txt" if isinstance(source, str) else str(source), **reference}, reading, unit)
    return keys.pairs(pairs, reading, "m", unit, least=0.0), reading


def assert_right(source, **reference):
    (positions, values), reading = read(source, **reference)
    assert positions == pytest.approx(np.array(X) / 1000, abs=1e-9)
    assert values == pytest.approx(np.array(Q) * 1000)
    assert reading.warnings == []


def bonded(name, **reference):
    return case("cr1650_bonded", {"panel.length": "0.6 m", "load.heat_flux": {"file": str(FILES / name), **reference}})


PLAIN = "clean.csv mach.csv inlet.csv radius.csv along_z.csv tecplot.dat savetxt.txt spaces.txt lower_case.csv"
SAMPLES = {name: {} for name in [*PLAIN.split(), "repeated.csv", "workbook.xlsx"]} | {
    "pairs.csv": {"column": "q_hot"},
    "two_walls.csv": {"part": 2},
    "multiplier.csv": {"scale": 1e6},
    "downstream.csv": {"origin": "1.2 m"},
    "thousands.csv": {"decimal": "."},
    "digitized.csv": KILO | {"part": "hot wall"},
    "fluent.xy": SI,
    "openfoam.raw": SI | {"scale": -1},
    "su2.csv": SI | {"column": "Heat_Flux"},
    "paraview.csv": SI | {"column": "q_wall", "position": "arc_length"},
    "cfd_post.csv": {"scale": -1},
    "rpa.txt": {"column": "Total heat flux"},
}


@pytest.mark.parametrize("name", SAMPLES)
def test_each_sample_reads_right_with_its_keys(name):
    assert_right(FILES / name, **SAMPLES[name])


@pytest.mark.parametrize(("name", "key"), [(name, key) for name in SAMPLES for key in SAMPLES[name]])
def test_a_sample_without_one_of_its_keys_asks_for_that_key(name, key):
    if (name, key) == ("su2.csv", "column"):  # which is named as the case's key is
        return assert_right(FILES / name, **SI)
    with pytest.raises(InputError, match=rf"load.heat_flux: .*\b{key} = "):
        bonded(name, **{other: value for other, value in SAMPLES[name].items() if other != key})
    return None


def test_the_run_takes_the_mean_of_the_file_and_its_folder_stands_alone():
    result = coolpanel.analyze(bonded("rpa.txt", column="Total heat flux"), "run")
    assert result.outputs.heat_from_gas == pytest.approx(np.trapezoid(Q, X) / 600 * 1000, rel=1e-3)
    assert "rpa.txt" not in Path("run/case.toml").read_text()
    assert coolpanel.analyze(coolpanel.load("run/case.toml")).outputs.heat_from_gas == result.outputs.heat_from_gas


@pytest.mark.parametrize("name", VARIATIONS)
def test_each_variation_reads_right(name):
    assert_right(VARIATIONS[name][0], **VARIATIONS[name][1])


@pytest.mark.parametrize(("name", "key"), [(name, key) for name in VARIATIONS for key in VARIATIONS[name][1]])
def test_a_variation_without_one_of_its_keys_asks(name, key):
    text, reference = VARIATIONS[name]
    with pytest.raises(ValueError, match=rf"\b({'column|part' if key == 'column' else key}) = |name it with {key}"):
        read(text, **{other: value for other, value in reference.items() if other != key})


@pytest.mark.parametrize("seed", range(30))
def test_any_order_of_columns_and_rows_with_any_separator(seed):
    draw = random.Random(seed)
    columns = {"x [mm]": "{x}", "q [kW/m2]": "{q}", "M": "0.{i}", "T_in": "{cq}", "r [mm]": "{r}", "Y [m]": "0.02"}
    names, mark = draw.sample(list(columns), len(columns)), draw.choice([",", ", ", ";", "\t", " ", "   ", "|"])
    body = rows(mark.join(columns[name] for name in names), draw.sample(HOT, len(HOT)))
    assert_right(draw.choice(["", "# "]) + mark.join(names) + "\n" + body)


@pytest.mark.parametrize(
    ("text", "reference", "cause"),
    [
        ("M,q [kW/m2]\n" + rows("0.{i},{q}"), {}, "no column is plainly the position"),
        ("T_in,q [kW/m2]\n" + rows("{r},{q}"), {}, "no column is plainly the position"),
        ("r [mm],q [kW/m2]\n" + rows("{x},{q}"), {}, "name it with position"),
        ("x/L,q [kW/m2]\n" + rows("{m},{q}"), {"position_units": "m"}, "name it with position"),
        ("x [mm],s [mm],q [kW/m2]\n" + rows("{x},{cx},{q}"), {}, 'position = "x"'),
        ("X [mm],Y [mm],q [kW/m2]\n" + rows("{x},{i}00,{q}"), {}, 'position = "X"'),
        (HEADER + rows("5,{q}"), {}, "does not vary"),
        (rows("{q},{x}"), KILO, "column = "),
        (HEADER + rows("{x},{q}"), SI, "but the file gives"),
        (HEADER + rows("{x},{q}"), {"scale": -1}, "give scale = 1"),
        (HEADER + rows("{x},{q}"), {"scale": 0}, "cannot be 0"),
        (HEADER + rows("{x},{q}"), {"origin": 1.2}, "origin: 1.2 needs a unit"),
        (HEADER + rows("{x},{q}"), {"part": 2}, "no part 2"),
        (HEADER + rows("{x},{q}"), {"column": "qq"}, "no column 'qq'"),
        (HEADER + rows("{x},{q}"), {"column": "x"}, "no column is plainly the position"),
        ("x [mm],T [K]\n" + rows("{x},{q}"), {"column": "T", "units": "W/m^2"}, "wrong for a heat flux"),
        ("x [mm],q x 10^-3 [W/m2]\n" + rows("{x},-{q}"), {"scale": -1}, "multiplier"),
        ("x [mm],q [mw/m2]\n" + rows("{x},{q}"), {}, "units = "),
        (HEADER + rows("{x},{q:,}"), {}, "line 2 has more cells"),
        (HEADER + rows("{x},{q}") + "700,NaN\n", {}, "line 9: 'NaN' is not a finite"),
        ("x [m];q [kW/m2]\n0.5;1\n0,6;2\n", {}, "Use one decimal mark"),
        ("T [K]  x [mm]  q [kW/m2]\n" + rows("9 {x} {q}") + "700 1500\n", {}, "line 9 has 2 cells for 3"),
        (TECPLOT + "ZONE I=8, F=BLOCK\n" + BLOCK, {}, "zone 1: it has 14 values"),
        (TECPLOT + "ZONE I=7\n" + BLOCK, {}, "DATAPACKING"),
        (TECPLOT + "ZONE I=8, J=2, F=BLOCK, VARLOCATION=([1]=CELLCENTERED)\n" + BLOCK, {}, "cell-centred"),
        (TECPLOT + "ZONE I=7, F=BLOCK\n99999999999*1\n", {}, "limit"),
        ("", {}, "at least two rows"),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_cause(text, reference, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, **reference)


def test_pressures_temperatures_and_plain_factors():
    text = "x [in],p [psi],T_aw [degC],factor [-]\n0,10,100,1\n10,20,200,1.5\n"
    assert read(text, "Pa")[0] == (pytest.approx((0, 0.254)), pytest.approx((68947.57, 137895.15)))
    assert read(text, "K")[0][1] == pytest.approx((373.15, 473.15))
    assert read(text, "")[0][1] == read("x [m],f\n0,1\n1,1.5\n", "")[0][1] == (1, 1.5)
    assert read("x [m],f [%]\n0,100\n1,150\n", "")[0][1] == (1, 1.5)
    with pytest.raises(ValueError, match="gauge"):
        read("x [m],p [psig]\n0,1\n1,2\n", "Pa")


def test_a_height_is_told_from_its_position():
    assert read("h [cm],x [m]\n6,0\n9,2\n", "m")[0] == ((0, 2), pytest.approx((0.06, 0.09)))


@pytest.mark.parametrize(
    "title",
    "q·10^-6, W/m2|q*10-6 [W/m2]|q (10^6 W/m2)|q [1e6 W/m2]|q [W/m2] (x1e6)|q [W/m2] x 1000000|q [W/m2] / 1e6|"
    "q_x1e-6 [W/m2]|q [W/m2 * 1e-6]|q E+06 [W/m2]|q ×10⁻⁶ (W/m²)|q × 10**(-6) [W/m2]|1e-6*q [W/m2]|10^-6 q [W/m2]|"
    "q [1000000 W/m2]|q [millions of W/m2]|0.000001 q [W/m2]|q [x10^6 W/m2]|q [W/m2 /10^6]|qx10-6 [W/m2]".split("|"),
)
def test_every_way_to_write_a_multiplier_asks_for_the_scale(title):
    text = f"x [mm]\t{title}\n" + rows("{x}\t{q}e-3")
    with pytest.raises(ValueError, match="scale = "):
        read(text)
    assert_right(text, scale=1e6)


def test_the_released_reader_still_gives_rows():
    assert read_profile(FILES / "pairs.csv", "W/m**2", "q_hot")[1] == ["80.0 mm", "1400.0 kW/m2"]


def test_what_was_read_is_recorded():
    (record,) = read(FILES / "pairs.csv", column="q_hot", scale=2)[1].read_files
    assert record["key"] == "load.heat_flux"
    assert record["text"].endswith(
        "'q_hot' 2500 to 5800 kW/m2, mean 3987, along 'x' 0 to 600 mm (7 points, part 'q_hot', scale 2)"
    )


def test_points_that_paraview_marks_invalid_are_left_out_with_a_warning():
    text = "q [kW/m2],vtkValidPointMask,x [mm]\n0,0,-10\n" + rows("{q},1,{x}") + "nan,0,610\n"
    (positions, _), reading = read(text)
    assert (positions[0], positions[-1]) == (0, 0.6)
    assert "2 rows" in reading.warnings[0]


def test_a_shuffled_mix_of_two_walls_is_warned_of():
    assert "leap" in read(HEADER + rows("{x},{q}", random.Random(0).sample(HOT + COLD, 14)))[1].warnings[0]


def test_points_between_tabs_that_could_mark_thousands_are_warned_of():
    text = "x [mm]\tq [kW/m2]\n" + rows("{x}\t{q:,}").replace(",", ".")
    assert "thousands" in read(text)[1].warnings[0]
    assert_right(text, decimal=",")


def test_noise_is_not_taken_for_two_curves():
    draw = random.Random(1)
    noisy = [(x, draw.gauss(1000, 50)) for x in range(300)]
    (positions, _), reading = read("bank," + HEADER + "".join(f"{x % 3},{x},{q}\n" for x, q in noisy))
    assert (len(positions), reading.warnings) == (300, [])


@pytest.mark.parametrize(
    ("start", "end", "said"),
    [
        (0, 0.6, []),
        (-0.01, 0.62, []),
        (0.01, 0.6, ["held level beyond."]),
        (0, 0.3, ["misses 50 % of the panel"]),
        (0, 600, ["misses 100 % of that"]),
        (0.3, 0.9, ["misses 50 % of the panel", "misses 50 % of that"]),
    ],
)
def test_coverage(start, end, said):
    assert all(part in text for part, text in zip(said, coverage("q", (start, end), 0.6), strict=True))


def test_a_file_wholly_off_the_panel_asks_for_its_origin():
    (mistake,) = off_panel(read(FILES / "downstream.csv", origin="-1 m")[1].read_files, 0.6)
    assert 'origin = "1.2 m"' in mistake


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save("wall.xlsx")
    return Path("wall.xlsx")


def test_sheets_of_a_workbook():
    hot = [[], [None, "q", "x"], [None, "kW/m²", "mm"], *([None, q, str(x)] for x, q in HOT)]
    pressures = [["x [mm]", "p [kPa]"], *COLD]
    assert_right(workbook(Notes=[["Run", 7]], Pressure=pressures, Hot=hot))
    path = workbook(Notes=[["Run", 7]], Cold=[["x [mm]", "q [kW/m2]"], *COLD], Hot=hot)
    with pytest.raises(ValueError, match="2 'Cold', 3 'Hot'"):
        read(path)
    assert_right(path, part="hot")
    assert_right(path, part=3)


def test_text_in_a_workbook_may_leave_a_point_in_doubt():
    path = workbook(Flux=[["x [mm]", "q [kW/m2]"], *([x, f"{q / 1000:.3f}"] for x, q in HOT)])
    with pytest.raises(ValueError, match="thousands or decimals"):
        read(path)
    assert_right(path, decimal=",")


def test_a_formula_that_was_never_calculated_is_named():
    with pytest.raises(ValueError, match=r"row 3: .*no saved value"):
        read(workbook(Flux=[["x [mm]", "q [kW/m2]"], [0, 1], [1, "=B2*2"], [2, 3]]))


def test_a_workbook_is_limited_by_its_unpacked_size():
    with zipfile.ZipFile(workbook(Flux=[HEADER.split(","), *HOT]), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/media/image1.bmp", bytes(10_000_000))
    with pytest.raises(ValueError, match="unpacked than the limit of 10 MB"):
        read(Path("wall.xlsx"))


def test_a_damaged_workbook_is_a_mistake():
    Path("wall.xlsx").write_bytes((FILES / "workbook.xlsx").read_bytes()[:3000])
    with pytest.raises(ValueError, match="not a workbook"):
        read(Path("wall.xlsx"))
