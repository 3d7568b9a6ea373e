"""Trajectories as simulators write them."""

import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
from ambiance import Atmosphere

import coolpanel
from coolpanel import InputError, plugins
from coolpanel.inputs.case import from_document
from coolpanel.inputs.sections import schema
from coolpanel.properties.atmosphere import atmosphere

FAULTS = Path(__file__).parents[1] / "data" / "faults"
KEYS = "time [s],freestream.mach,freestream.altitude [m]"


def flown(text, case="flight", settings=None, **reference):
    Path("flight.csv").write_text(text, encoding="utf-8")
    mission = {"file": str(Path("flight.csv").resolve()), **reference}
    return coolpanel.load(FAULTS / f"{case}.toml", {"mission": mission, **(settings or {})})


def track(case):
    return np.array([(leg.time, leg.freestream.mach, leg.freestream.altitude) for leg in case.legs.values()]).T


def climb(count, noise=0.0):
    time = np.linspace(0, 400, count)
    mach = 7 * np.sin(np.pi * time / 450) ** 2 + 0.4 * np.exp(-(((time - 150) / 0.5) ** 2))
    altitude = 45e3 * np.sin(np.pi * time / 400) ** 2 - 30
    return time, mach * (1 + noise * np.random.default_rng(0).uniform(-1, 1, count)), altitude


def rows(columns, form="{:.4f},{:.6f},{:.2f}"):
    return "".join(f"\n{form.format(*row)}" for row in zip(*columns, strict=True))


def test_the_offered_columns_table_reads_the_file_unedited():
    with pytest.raises(InputError, match="'Stage' is not a case key") as refusal:
        coolpanel.load(FAULTS / "flight.toml")
    offered = tomllib.loads(re.search(r"columns = \{.*\}", str(refusal.value))[0])["columns"]
    result = coolpanel.analyze(coolpanel.load(FAULTS / "flight.toml", {"mission.columns": offered}))
    assert (result.outputs.peak_metal_temperature, result.mass.fuel) == pytest.approx((361.4, 160.0), abs=0.05)
    said = result.files[0]["text"]
    assert "1.1 to 5.6 from 'Mach Number'" in said and "skipped 'Stage', 'Thrust (lb)', 'Velocity (ft/sec)'" in said


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("t_s,alt_km,M,phase\n0,1,2,a\n5,2,3,b\n", {"time": 1, "freestream": {"mach": "M", "altitude": "alt_km"}}),
        ("0 1000 2\n5 2000 3\n", {"time [s]": 1, "freestream.altitude [m]": 2, "load.freestream.mach": 3}),
        (
            "Run 7, 3 May\nT;H;Ma;Ψ\ns;km;-;slug\n0;1,0;2;x\n5;2,0;3;y\n",
            {"time": "T", "freestream.altitude": "H", "freestream.mach": "Ma"},
        ),
        (
            "# Time (s),Alt (km),Mach\n0,1,2\n# Event BURNOUT\n5,2,3\n",
            {"time": 1, "freestream": {"altitude": 2, "mach": 3}},
        ),
        (f'{KEYS},Remarks\n0,2,1000,"lift-off, at last"\n5,3,2000,\n', None),
        (f"{KEYS}\n0,2,1000\n{KEYS}\n5,3,2000\nMax,3,2000\nMean,2.5,1500\n", None),
    ],
)
def test_layouts(text, columns):
    assert track(flown(text, **{"columns": columns} if columns else {})).tolist() == [[0, 5], [2, 3], [1000, 2000]]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"time": "Tim"}, "no column 'Tim'. Did you mean 'Time'"),
        ({"time": 9}, "no column 9"),
        ({"tim": 1}, "Did you mean 'time'"),
        ({"time": 1, "freestream.altitude": 2}, "'lb' is wrong for a length"),
        ({"time": 1, "freestream.altitude": 3}, "needs a unit"),
        ({"time [min]": 1}, "in 's', not in 'min'"),
        ([1, 2], "columns must be a table"),
    ],
)
def test_mistakes_in_columns(columns, cause):
    with pytest.raises(InputError, match=cause):
        flown("Time (s),Thrust (lb),h\n0,1,2\n5,2,3\n", columns=columns)


def test_a_total_is_no_leg_but_a_leg_may_be_called_max():
    result = coolpanel.analyze(coolpanel.load(FAULTS / "total.toml"))
    assert result.mass.total == pytest.approx(198.8, abs=0.05) and "line 4 skipped" in result.warnings[0]
    assert list(flown("name,duration [s]\nclimb,1\nSubtotal,1\nMax Q,2\nmax,3\n").mission) == ["climb", "Max Q", "max"]


def test_a_flight_from_rest_to_space_heats_next_to_nothing_at_its_ends():
    result = coolpanel.analyze(coolpanel.load(FAULTS / "ends.toml"))
    assert (result.outputs.peak_metal_temperature, result.mass.fuel) == pytest.approx((352.2, 233.3), abs=0.06)
    assert any("atmosphere is extrapolated" in warning for warning in result.warnings)


@pytest.mark.parametrize("concept", ["integral", "bonded", "shingle", "channel", "tube_plate"])
def test_each_concept_flies_from_rest_through_its_shocks_to_orbit(concept):
    Path("flight.csv").write_text(f"{KEYS}\n0,0,-400\n5,0.7,100\n9,1.1,2000\n60,6,27000\n200,26,400000\n")
    document = plugins.load("concepts", concept).starter | {"concept": concept, "mission": {"file": "flight.csv"}}
    document |= {"load": {"freestream": {"turns": ["10 deg"]}}}
    if concept != "tube_plate":
        document["film"] = {"fraction": 0.05}
    result = coolpanel.analyze(from_document(document))
    assert result.status != "failed" and np.isfinite([limit.usage for limit in result.limits]).all()
    assert any("too slow for an oblique shock" in each and "2 more legs" in each for each in result.warnings)


def test_turns_that_fit_no_leg_are_a_mistake():
    with pytest.raises(InputError, match=r"mission\.1\.freestream\.turns"):
        flown(f"{KEYS}\n0,0.5,0\n5,1.1,100\n", "mach")


def test_the_air_above_the_standard_follows_the_1976_table():
    assert atmosphere(np.array([-400.0]))[1] == pytest.approx(Atmosphere(-400).pressure)
    assert atmosphere(np.array([86e3, 95e3, 100e3]))[1] == pytest.approx([0.3734, 0.07597, 0.03201], rel=0.2)


@pytest.mark.parametrize(
    ("count", "header", "form"),
    [
        (1_000_000, KEYS, "{:.4f},{:.6f},{:.2f}"),
        (30_000, KEYS.replace(",", "  "), "{:12.4E} {:14.6E} {:14.6E}"),
        (30_000, KEYS.replace(",", ";"), "{:.3f};{:.6f};{:.3f}"),
    ],
    ids=["a million", "spaces", "decimal commas"],
)
def test_a_long_flight_is_thinned_to_within_one_per_cent(count, header, form):
    time, mach, altitude = climb(count)
    text = rows((time, mach, altitude), form)
    case = flown(header + (text.replace(".", ",") if ";" in form else text))
    kept = track(case)
    assert len(case.legs) < 200 and f"its {count} instants are thinned to {len(case.legs)}" in case.warnings[0]
    assert np.interp(time, *kept[:2]) == pytest.approx(mach, rel=0.012, abs=1e-3)
    assert kept[1].max() == pytest.approx(mach.max(), rel=1e-6)
    dynamic = Atmosphere(altitude[::10]).pressure * mach[::10] ** 2
    at_kept = Atmosphere(kept[2]).pressure * kept[1] ** 2
    assert np.interp(time[::10], kept[0], at_kept) == pytest.approx(dynamic, abs=0.01 * dynamic.max())
    assert sum(leg.duration for leg in case.legs.values()) == pytest.approx(400)


def test_thinning_keeps_the_fuel_and_the_peak():
    text = KEYS + rows(climb(900))
    flow = {"coolant.outlet_temperature": "330 K"}
    whole, thinned = (flown(text, settings=flow | {"panel.stations": count}) for count in (11, 12))
    assert len(whole.legs) == 900 > 4 * len(thinned.legs)
    whole, thinned = coolpanel.analyze(whole), coolpanel.analyze(thinned)
    assert thinned.mass.fuel == pytest.approx(whole.mass.fuel, rel=0.01)
    assert thinned.outputs.heat_from_gas == pytest.approx(whole.outputs.heat_from_gas, rel=0.01)


def test_instants_that_repeat_by_rounding_keep_their_order_and_their_span():
    for count in (300, 20_000):
        time, mach, altitude = climb(count)
        case = flown(KEYS + rows((time.round(-1 if count == 300 else 1), mach, altitude)))
        assert (np.diff(track(case)[0]) >= 0).all()
        assert sum(leg.duration for leg in case.legs.values()) == pytest.approx(400, abs=0.1)


def test_noise_that_no_thinning_can_follow_is_said():
    assert re.search(r"within [\d.]{3,} %. No more fit", flown(KEYS + rows(climb(5000, 0.04))).warnings[0])


def test_a_bad_cell_deep_in_a_long_file_is_found():
    lines = (KEYS + rows(climb(9000))).split("\n")
    lines[7000] = lines[7000].rpartition(",")[0] + ",NaN"
    with pytest.raises(InputError, match=r"line 7001: freestream\.altitude"):
        flown("\n".join(lines))


def test_a_mach_column_cannot_leave_the_heating_behind():
    for settings in ({}, {"mission": [{"name": "dash", "mach": 9, "duration": "1 s"}]}):
        with pytest.raises(InputError, match=r"load\.freestream\.mach"):
            coolpanel.load(FAULTS / "mach.toml", settings)
    case = coolpanel.load(
        FAULTS / "mach.toml", {"mission.columns": {"time": 1, "freestream": {"mach": 2, "altitude": 3}}}
    )
    assert coolpanel.optimize(case.changed({"limits.rules": "steady"})).mass.total == pytest.approx(559.3, abs=0.1)


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ({"load.mach": 8}, "load.mach"),
        ({"mission": [{"name": "a", "freestream": {"mach": 6, "altitude": "20 km"}}]}, "load.freestream.turns"),
        (
            {
                "load.freestream": {"mach": 5, "temperature": "220 K", "pressure": "3 kPa"},
                "mission": [{"name": "a", "pressure": "9 kPa"}],
            },
            "mission.a.pressure",
        ),
    ],
)
def test_a_key_that_does_less_than_its_name_suggests_is_named(settings, key):
    case = coolpanel.load(FAULTS / "mach.toml", {"mission": [{"name": "a"}], "load.duration": "1 s"} | settings)
    assert [warning.partition(":")[0] for warning in case.warnings] == [key]


@pytest.mark.parametrize("concept", ["integral", "bonded", "shingle", "channel", "tube_plate", "vascular"])
def test_reading_takes_work_in_proportion_to_the_legs(concept, monkeypatch):
    during, counts = schema.Condition.during, []

    def counted(self, leg):
        counts[-1] += 1
        return during(self, leg)

    monkeypatch.setattr(schema.Condition, "during", counted)
    for legs in (10, 40):
        counts.append(0)
        mission = [{"name": f"leg {number}"} for number in range(legs)]
        from_document(plugins.load("concepts", concept).starter | {"concept": concept, "mission": mission})
    assert counts[1] == 4 * counts[0]


@pytest.mark.parametrize("depth", [1000, 40_000])
@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "x = {{ {} = 1 }}", "[[{}]]"])
def test_a_deep_key_is_refused(depth, form):
    Path("deep.toml").write_text(form.format(".".join("a" * depth)))
    with pytest.raises(InputError, match="nested too deeply"):
        coolpanel.load("deep.toml")
    with pytest.raises(InputError, match="nested too deeply"):
        coolpanel.load(FAULTS / "wall.toml", {".".join("a" * depth): 1})


def test_an_engines_stations_are_counted_over_all_its_walls():
    document = coolpanel.load(FAULTS / "engine.toml").document
    wall = next(iter(document["walls"].values())) | {"panel": {"stations": 2000}}
    document["walls"] = {f"w{x}": wall | {"from": f"{i} cm", "to": f"{i + 1} cm"} for i, x in enumerate("abcdef")}
    with pytest.raises(InputError, match="12000 stations in all walls"):
        from_document(document)


def test_a_gap_in_a_flight_is_a_warning():
    (warning,) = flown(f"```csv\n{KEYS}\n0,,1000\n5,3,2000\n```\n").warnings
    assert "'freestream.mach' is empty in 1 rows" in warning
