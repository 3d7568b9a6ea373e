"""Units as engineers type them, against SciPy's constants and Pint's own definitions."""

import pint
import pytest
from scipy import constants as c

from coolpanel.inputs.units import registry, to_si


@pytest.mark.parametrize(
    ("written", "si", "expected"),
    [
        ("100psi", "Pa", 100 * c.psi),
        ("14.7 psia", "Pa", 14.7 * c.psi),
        ("130 KSI", "Pa", 130e3 * c.psi),
        ("2000 lb/ft^2", "Pa", 2000 * c.lbf / c.foot**2),
        ("1.2 atm", "Pa", 1.2 * c.atm),
        ("212 °F", "K", 373.15),
        ("1800°R", "K", 1000),
        ("−40 ℃", "K", 233.15),
        ("100 deg C", "K", 373.15),
        ("250 BTU/sec/ft2", "W/m**2", 250 * c.Btu / c.foot**2),
        ("2840 kW/m²", "W/m**2", 2.84e6),
        ("9 W/m2K", "W/m**2/K", 9),
        ("9 W/(m²·°C)", "W/m**2/K", 9),
        ("9 W m-2 K-1", "W/m**2/K", 9),
        ("20 W/mK", "W/m/K", 20),
        ("10 Btu/hr-ft-°F", "W/m/K", 18 * c.Btu / c.hour / c.foot),
        ("250 µm", "m", 250e-6),
        ("250\u00a0μm", "m", 250e-6),
        ("10 mil", "m", 10 * c.mil),
        ("20 fins/in", "m", c.inch / 20),
        ("7e-6 1/degF", "1/K", 12.6e-6),
        ("30 %", "", 0.3),
        ("305 W/m°C", "W/m/K", 305),
        ("305 W/mC", "W/m/K", 305),
        ("17.2 µm/m°C", "1/K", 17.2e-6),
        ("9.5 µin/in-°F", "1/K", 17.1e-6),
        ("17.2 × 10⁻⁶ K⁻¹", "1/K", 17.2e-6),
        ("17.2 x 10-6/°C", "1/K", 17.2e-6),
        ("29.8 x 10^6 psi", "Pa", 29.8e6 * c.psi),
        ("8.88 g/cc", "kg/m**3", 8880),
        ("8.88 t/m³", "kg/m**3", 8880),
        ("0.297 lb/cu in", "kg/m**3", 0.297 * c.lb / c.inch**3),
        ("3 Btu/sq ft/s", "W/m**2", 3 * c.Btu / c.foot**2),
        ("100 Deg C", "K", 373.15),
        ("212 DEG. F", "K", 373.15),
        ("100 degrees Celsius", "K", 373.15),
        ("100 oC", "K", 373.15),
        ("0.1 Btu/lb°F", "J/kg/K", 0.18 * c.Btu / c.lb),
        ("0.435 J/g°C", "J/kg/K", 435),
        ("77 Btu·in/(hr·ft²·°F)", "W/m/K", 77 * 1.8 * c.Btu * c.inch / c.hour / c.foot**2),
        ("10 kcal/m h ºC", "W/m/K", 1e4 * c.calorie / c.hour),
        ("0.002 Ns/m2", "Pa*s", 2e-3),
        ("2 CP", "Pa*s", 2e-3),
        ("2 cSt", "m**2/s", 2e-6),
        ("760 mmHg", "Pa", c.atm),
        ("200 N/mm²", "Pa", 2e8),
        ("90 kft", "m", 9e4 * c.foot),
    ],
)
def test_spellings(written, si, expected):
    assert to_si(written, si)[0] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("written", "si", "difference", "cause"),
    [
        ("100 psig", "Pa", False, "gauge"),
        ("1,500 K", "K", False, "comma"),
        ("200 °C", "K", True, "difference"),
        ("200 delta_degC", "K", False, "difference"),
        (100, "Pa", False, "needs a unit"),
        ("3 kg", "m", False, "wrong for a length"),
        ("3 kPaa", "Pa", False, "kPa"),
        ("nan mm", "m", False, "finite"),
        ("1e999 mm", "m", False, "finite"),
        ("1 m**9**9**9", "m", False, "cannot read"),
    ],
)
def test_what_is_ambiguous_or_wrong_names_its_cause(written, si, difference, cause):
    with pytest.raises(ValueError, match=cause):
        to_si(written, si, difference)


@pytest.mark.parametrize("unit", ["µm/m°X", "W/m²·Kay", "Deg Q", "W/m°C"])
def test_a_message_quotes_the_users_own_spelling(unit):
    with pytest.raises(ValueError) as error:
        to_si(f"3 {unit}", "Pa")
    assert repr(unit) in str(error.value)


def test_our_definitions_are_pints():
    standard, ours = pint.UnitRegistry(), registry()
    names = {name for name in map(ours.get_name, list(ours._units)) if name and name in standard} - {"fpi"}
    assert len(names) > 30
    for name in names:
        quantity = ours.Quantity(2.0, name).to_root_units()
        assert standard.Quantity(2.0, name).m_as(str(quantity.units)) == pytest.approx(quantity.magnitude, rel=1e-9), (
            name
        )
