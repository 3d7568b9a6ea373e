"""Missions from files."""

import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import coolpanel
from coolpanel import InputError
from coolpanel.inputs import keys
from coolpanel.inputs.case import from_document
from coolpanel.inputs.files.points import read_points
from coolpanel.inputs.sections.mission import mission
from coolpanel.inputs.table import Reading, Table, table
from validation import ROOT, case

FILES = ROOT / "tests" / "data" / "inputs"
PUBLISHED = {"limits.rules": "published"}


def flown(text, settings=None, **reference):
    Path("flight.csv").write_text(text, encoding="utf-8")
    reference = {"file": str(Path("flight.csv").resolve()), **reference}
    return case("cr1650_bonded", {"mission": reference, **(settings or {})})


def durations(read):
    return [leg.duration for leg in read.legs.values()]


@pytest.mark.parametrize(
    ("name", "seconds", "fuel"), [("legs.csv", [60, 240, 100], 61.36), ("trajectory.csv", [30, 150, 170, 50], 55.81)]
)
def test_the_samples_burn_their_fuel_and_the_run_folder_stands_alone(name, seconds, fuel):
    read = case("cr1650_bonded", {"mission": {"file": str(FILES / name)}} | PUBLISHED)
    assert durations(read) == seconds
    assert coolpanel.analyze(read, "run").mass.fuel == pytest.approx(fuel, abs=0.006)
    assert name not in Path("run/case.toml").read_text()
    assert coolpanel.load("run/case.toml").legs == read.legs


@pytest.mark.parametrize(
    "text",
    [
        "load.heat_flux [MW/m2];Time (min)\n0,4;1\n2,4;2,5\n0,6;5\n",
        "Flight 3\n\ntime\theat flux\ns\tkW/m2\n60\t400\n150\t2400\n300\t600\n",
        "# time [s] load.heat_flux [W/m2]\n6e1 4e5\n1.5e2 2.4e6\n3e2 6e5\n",
        "time,load.heat_flux\n00:01:00,400 kW/m2\n00:02:30,2.4 MW/m2\n00:05:00,600 kW/m2\n",
    ],
)
def test_instants_give_the_trapezoid_rule(text):
    legs = flown(text).legs.values()
    times, fluxes = [leg.time for leg in legs], [leg.heat_flux.values[0] for leg in legs]
    assert (times, fluxes) == ([60, 150, 300], pytest.approx([4e5, 2.4e6, 6e5]))
    assert np.dot([leg.duration for leg in legs], fluxes) == pytest.approx(np.trapezoid(fluxes, times))


def test_names_flows_and_empty_cells():
    read = flown(
        "name,duration [s],pressure [kPa],coolant.engine_flow [kg/s/m2]\nclimb,1,50,0.1\nclimb,2,,0.2\ndive,3,70,0.1\n"
    )
    assert list(read.mission) == ["climb 1", "climb 2", "dive"]
    assert [leg.pressure for leg in read.legs.values()] == [5e4, read.load.pressure, 7e4]
    assert read.mission["climb 2"].engine_flow == 0.2


def test_an_inner_table_keeps_the_keys_that_have_no_column():
    document = case("cr1650_bonded").document
    del document["load"]["heat_flux"]
    document["load"]["freestream"] = {"mach": 5, "temperature": "220 K", "pressure": "5 kPa", "run_length": "2 m"}
    Path("flight.csv").write_text("duration [s],load.freestream.mach\n10,6\n20,7\n")
    read = from_document(document | {"mission": {"file": "flight.csv"}})
    assert [(leg.freestream.mach, leg.freestream.run_length) for leg in read.legs.values()] == [(6, 2), (7, 2)]


def test_legs_whose_keys_come_from_other_tables():
    class Flight(Table):
        mach: float = keys.quantity("", "the Mach number", None)
        duration: float = keys.quantity("s", "how long", None)

    class Combustion(Table):
        ratio: float = keys.quantity("", "the equivalence ratio", None)

    class Leg(Flight, Combustion):
        pass

    class Engine(Table):
        flight: Flight = table(Flight, "", {})
        combustion: Combustion = table(Combustion, "", {})
        legs: dict = mission(Leg, has_flow=False)

    Path("flight.csv").write_text("time [s],flight.mach,combustion.ratio [-]\n0,8,0.5\n10,9,1\n")
    reading = Reading(Path())
    legs = Engine.model_validate({"legs": {"file": "flight.csv"}}, context=reading).legs.values()
    assert [(leg.mach, leg.ratio, leg.duration) for leg in legs] == [(8, 0.5, 5), (9, 1, 5)]
    assert reading.read_files[0]["text"].endswith("2 instants from 0 to 10 s; mach 8 to 9; ratio 0.5 to 1")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("load.pressure [kPa]\n1\n2\n", "needs a column 'duration"),
        ("time [s],duration [s]\n1,1\n2,1\n", "not both"),
        ("time [s],load.pressure [kPa]\n60,1\n240,2\n100,3\n", "line 4: the time goes back"),
        ("time [s],load.pressure [kPa]\n60,1\n", "span no time"),
        ("time,load.pressure [kPa]\n0,1\n1,2\n", "line 2: time: 0 needs a unit"),
        ("duration [s],load.pressure [kPa]\n5,1\n,2\n", "line 3: duration: the cell is empty"),
        ("duration [s],load.presure [kPa]\n5,1\n", "Did you mean 'load.pressure'"),
        ("duration [s],coolant.heat_transfer_coefficient [W/m2K]\n5,1\n", "not a key that a leg can change"),
        ("duration [s],pressure [kPa],load.pressure [kPa]\n5,1,1\n", "the same key"),
        ("duration [s],Reynolds\n5,1\n", "'Reynolds' is not a case key"),
        ("duration [s];load.pressure [kPa]\n5;1,250\n", "comma"),
        ("duration [s]\n" + "1\n" * 1001, "limit is 1 to 1000"),
        ("duration [s],load.pressure\n5,1\n6,2\n", r"^mission.1.pressure: 1 needs a unit[^\n]*$"),
    ],
    ids=lambda value: value[:40],
)
def test_mistakes(text, cause):
    with pytest.raises(InputError, match=cause):
        flown(text)


def test_workbooks_for_missions_and_points():
    book = openpyxl.Workbook()
    book.active.append(["Some notes"])
    sheet = book.create_sheet("Nominal")
    for row in (["load.duration [s]", "load.emissivity [%]"], [datetime.timedelta(minutes=2), 0.8], [30, 50]):
        sheet.append(row)
    sheet["B2"].number_format = "0%"
    book.save("one.xlsx")
    book.copy_worksheet(sheet)["A3"] = 45
    book.save("two.xlsx")
    assert read_points(Path("one.xlsx")) == [
        {"load.duration": "120 s", "load.emissivity": "80 %"},
        {"load.duration": "30 s", "load.emissivity": "50 %"},
    ]
    two = {"file": str(Path("two.xlsx").resolve())}
    assert durations(case("cr1650_bonded", {"mission": two | {"part": "Nominal Copy"}})) == [120, 45]
    with pytest.raises(InputError, match="several sheets"):
        case("cr1650_bonded", {"mission": two})
