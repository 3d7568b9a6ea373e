"""The examples that are programs."""

import runpy

import pytest
from ambiance import Atmosphere

import coolpanel
from validation import ROOT


def test_a_stock_driver_sizes_two_walls_in_a_vehicle_as_coolpanel_does(tmp_path):
    (tmp_path / "cases").symlink_to(ROOT / "cases")
    found = runpy.run_path(str(ROOT / "examples" / "vehicle.py"))
    problem = found["problem"]
    for name in ("combustor", "nozzle"):
        loads = {
            "load.pressure": f"{problem[f'engine.{name}_pressure'][0]} kPa",
            "load.heat_transfer_coefficient": f"{problem[f'engine.{name}_heating'][0]} W/m^2/K",
        }
        alone = coolpanel.optimize(found["CASE"].changed(loads))
        assert 0.9999 < problem[f"{name}.total_mass"][0] / alone.mass.total < 1.002  # ours tries a second core too


def test_the_envelope_keeps_the_dynamic_pressure_and_finds_where_the_ratio_passes_one(capsys):
    example = runpy.run_path(str(ROOT / "examples" / "engine_envelope.py"))
    altitude = example["engine"](12, "bare", "total_mass").flight.altitude
    assert 0.7 * 12**2 * Atmosphere(altitude).pressure == pytest.approx(example["DYNAMIC_PRESSURE"], rel=1e-4)
    example["plot"]({"bare": [(mach / 9.5, 1.0, 20.0) for mach in example["MACH_NUMBERS"]]}, "envelope.png")
    assert "up to Mach 9.5" in capsys.readouterr().out


@pytest.mark.filterwarnings("ignore::openmdao.utils.om_warnings.OpenMDAOWarning")
def test_dymos_finds_when_the_tank_is_too_warm(tmp_path):
    (tmp_path / "cases").symlink_to(ROOT / "cases")
    found = runpy.run_path(str(ROOT / "examples" / "dymos_tank.py"))
    time, tank = (found["problem"][f"run.timeseries.{name}"][-1, 0] for name in ("time", "tank"))

    def outputs(temperature):
        return coolpanel.analyze(found["CASE"].changed({"coolant.inlet_temperature": f"{temperature} K"})).outputs

    assert outputs(tank).outlet_temperature == pytest.approx(340.0, abs=0.01)
    heating = found["AREA"] * outputs((293.15 + tank) / 2).heat_to_coolant
    assert time == pytest.approx(found["TANK"] * (tank - 293.15) / heating, rel=2e-3)
