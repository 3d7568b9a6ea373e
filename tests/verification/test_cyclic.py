"""The cyclic, elastic-plastic section in CalculiX, against closed forms and beside the rule of life."""

import json

import pytest

import coolpanel
from coolpanel.inputs.case import from_document
from coolpanel.verification import cyclic
from coolpanel.verification.shells import calculix
from tests.groups.parts.test_face_life import METAL, PLAIN
from tests.inputs.every_key import EVEN, small

needs_ccx = pytest.mark.skipif(not calculix.is_installed(), reason="CalculiX is not installed")
ON_A_BLOCK = cyclic.Cell(2e-3, 2e-3, 2e-5, 1e-4, 1e-4, 0.1)


@needs_ccx
@pytest.mark.parametrize("rise", [40.0, 400.0])
def test_a_thin_face_on_a_block_has_the_strain_range_of_equal_biaxial_stress(rise):
    found = cyclic.cycle(ON_A_BLOCK, METAL, lambda x, y: 300 + rise * (y > -2.1e-5), 300.0, 1.0, bonded=METAL)
    mismatch, elastic = 1.5e-5 * rise, 2 * 200e6 / 200e9
    expected = mismatch / 0.7 if mismatch < 0.7 * elastic else elastic + 2 * (mismatch - 0.7 * elastic)
    assert found.strain_range == pytest.approx(expected, rel=0.15)


def verified(cli, pressure, flux):
    sizes = {"width": "3 mm", "height": "3 mm", "face_thickness": "0.6 mm", "web_thickness": "1 mm", "material": PLAIN}
    coolant = {"fluid": "helium", "inlet_temperature": "100 K", "outlet_pressure": pressure, "flow": "3 kg/s/m^2"}
    document = {name: table for name, table in small("channel").items() if name != "coating"}
    settings = {"channels": sizes, "coolant": coolant, "load": {"heat_flux": flux, "duration": "10 s"}}
    coolpanel.analyze(from_document(document | settings, EVEN), "run")
    return json.loads(cli("verify", "run", "--json").stdout)


@needs_ccx
@pytest.mark.parametrize(("pressure", "flux", "ratchets"), [("2 MPa", "1 MW/m^2", False), ("6 MPa", "5 MW/m^2", True)])
def test_the_rule_is_near_calculix_and_on_the_safe_side(cli, pressure, flux, ratchets):
    swing, gain = verified(cli, pressure, flux)["cycles"]
    assert 0.93 < swing["fast"] / swing["finite_element"] < 1.6
    assert [each > 3e-4 for each in (gain["fast"], gain["finite_element"])] == [ratchets, ratchets]
    assert not ratchets or 0.5 < gain["fast"] / gain["finite_element"] < 9


def test_without_calculix_it_says_so(cli, monkeypatch):
    monkeypatch.setenv("COOLPANEL_CCX", "absent")
    found = verified(cli, "2 MPa", "1 MW/m^2")
    assert found["cycles"] == [] and any("Fatigue and ratchet were not checked" in each for each in found["warnings"])
