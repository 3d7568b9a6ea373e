"""The partials of the pieces that join an engine's walls to each other and to its duct."""

from types import SimpleNamespace

import pytest
from CoolProp.CoolProp import PropsSI

from coolpanel.components import engine_totals
from coolpanel.components.coolant import circuit
from coolpanel.components.hot_gas import lining
from coolpanel.numerics.stations import Stations
from coolpanel.properties import library
from coolpanel.properties.combustion import FUELS
from coolpanel.testing import check_component

WAYS = {how: ("duct_pressure", how) for how in ("along", "peak", "least", "mean")}
AT_THE_KINK = {"spent_flow": (0.4995, 0.5005), "fuel_flow": (0.4995, 0.5005)}


@pytest.mark.parametrize(
    ("kind", "ranges", "options"),
    [
        (circuit.Split, {}, {"filmed": ("first_", "third_")}),
        (circuit.Valves, {}, {}),
        (circuit.Valves, {"second_inlet_pressure": (3e6, 3.03e6), "third_inlet_pressure": (3e6, 3.03e6)}, {}),
        (circuit.Supply, {}, {}),
        (circuit.Junction, {}, {"stages": (("a_", "b_"), ("c_",))}),
        (circuit.EndTemperature, {}, {}),
        (circuit.Target, {}, {}),
        (circuit.FlowForTarget, {}, {}),
        (circuit.FuelDatum, {}, {}),
        (circuit.FuelReturn, {}, {}),
        (circuit.FuelReturn, AT_THE_KINK, {}),
        (lining.Areas, {}, {}),
        (lining.Surface, {}, {}),
        (lining.LinedLoss, {}, {}),
        (lining.StripHeat, {}, {"leak": 0.1}),
        (lining.StripHeat, {}, {"stations": Stations.along(4, folded=True)}),
        (lining.GasFlow, {}, {"for_films": True}),
        (lining.WallLoads, {}, {"loads": WAYS}),
        (engine_totals.EngineSummary, {}, {}),
        (engine_totals.WallMasses, {}, {}),
        (engine_totals.EngineMass, AT_THE_KINK, {}),
    ],
)
def test_partials(kind, ranges, options):
    check_component(kind, ranges, **options)


@pytest.mark.parametrize("pressure", [1e6, 4e6, 8e6])
def test_kerosene_takes_its_vapours_enthalpy_as_an_ideal_gas_whatever_its_own_pressure(pressure):
    fuel, fluid = FUELS["kerosene"], library.dodecane
    piece = circuit.FuelDatum(fluid=fluid, fuel=fuel)
    datum = piece.equations(SimpleNamespace(outlet_pressure=pressure))["fuel_datum"]
    departure = PropsSI("H", "T", 700, "P", pressure, "n-Dodecane") - PropsSI("H", "T", 700, "P", 100, "n-Dodecane")
    assert datum + fluid.enthalpy(700.0, pressure) == pytest.approx(fuel.vapour.enthalpy(700.0) + departure, abs=5e3)
