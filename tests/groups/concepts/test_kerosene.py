"""Channels and the tube plate, against reference values and finite elements."""

import json

import pytest

import coolpanel
from validation import CASES, case, channels, tube_plate


@pytest.mark.parametrize("name", ["kerosene_channels", "tube_plate"])
def test_case_is_optimal_and_finite_elements_agree(name, cli, tmp_path):
    assert json.loads(cli("run", CASES / f"{name}.toml", "--out", "run", "--json").stdout)["status"] == "optimal"
    checked = json.loads(cli("verify", "run", "--json").stdout)
    assert [each for each in checked["warnings"] if "no cyclic section" not in each] == []
    assert max(abs(row["error"]) for row in checked["comparison"]) < 0.05
    assert (tmp_path / "run" / "verify.png").stat().st_size > 10_000


def test_verify_warns_of_an_unsafe_model(cli):
    thick = [
        "plate.model=published",
        "plate.material=Ti TA15",
        "plate.pitch=30 mm",
        "plate.thickness=5 mm",
        "limits.metal_temperature=false",
    ]
    cli("analyze", CASES / "tube_plate.toml", "--out", "run", *(f"--set={setting}" for setting in thick))
    assert "unsafe side" in cli("verify", "run").stderr


def test_verify_takes_a_plate_fin_exchanger(cli):
    cli("run", CASES / "combustor_wall.toml", "--out", "run")
    rows = json.loads(cli("verify", "run", "--json").stdout)["comparison"]
    assert all(-0.05 < row["error"] < 0.3 for row in rows)


@pytest.mark.parametrize(("design", "flow"), channels.REFERENCE_FLOWS.items())
def test_least_flows(design, flow):
    found = channels.least_flow(*design).design["coolant.flow_per_channel"] * 1e3
    assert found == pytest.approx(flow, rel=0.03 if design[0] == "GRCop-84" else 0.1)


@pytest.mark.parametrize("seed", range(6))
def test_random_channels(seed):
    errors = channels.random_section(seed)
    assert abs(errors["peak_metal_temperature"]) < 0.05
    assert abs(errors["heat_flux"]) < 0.01
    assert 0.93 < 1 + errors["peak_stress"] < 1.2


@pytest.mark.parametrize("seed", range(8, 14))
def test_random_tube_plates(seed):
    assert abs(tube_plate.random_section(seed)) < 0.01


def test_tube_plate_peaks():
    assert {key: tube_plate.peak(*key) for key in tube_plate.REFERENCE_PEAKS} == pytest.approx(
        tube_plate.REFERENCE_PEAKS, abs=0.5
    )


def test_the_published_tube_plate_model_is_within_its_four_per_cent():
    for key in [(0.1, "titanium", "q3"), (0.06, "aluminium", "q2")]:
        assert tube_plate.peak(*key, "published") == pytest.approx(tube_plate.REFERENCE_PEAKS[key], rel=0.04)


def test_a_limit_on_coating_strain_holds():
    free = coolpanel.optimize(case("kerosene_channels")).outputs.coating_strain
    held = coolpanel.optimize(case("kerosene_channels", {"limits.coating_strain": 0.9 * free}))
    assert (held.status, held.outputs.coating_strain) == ("optimal", pytest.approx(0.9 * free, rel=1e-4))


def test_gas_pressure_between_beams_adds_stress():
    bedded, spanning = (
        coolpanel.analyze(case("kerosene_channels", each))
        for each in ({}, {"beams.spacing": "0.2 m", "load.pressure": "300 kPa"})
    )
    assert spanning.outputs.peak_stress > 1.5 * bedded.outputs.peak_stress
