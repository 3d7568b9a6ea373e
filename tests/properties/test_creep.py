"""Rupture at other lives than 100 hours, against Haynes International's tables (data/rupture.csv)."""

import numpy as np
import pandas as pd
import pytest

from coolpanel import plugins
from coolpanel.numerics.dual import Dual
from coolpanel.properties import library
from coolpanel.properties.provenance import audited
from coolpanel.properties.stand_ins import for_rules
from validation import ROOT

HOUR = 3600.0
TABLE = pd.read_csv(ROOT / "tests" / "data" / "rupture.csv").query("life_h != 100 and extrapolated == 0")
CREEPING = [
    name for name in plugins.built_in("materials") if "rupture_strength" in plugins.load("materials", name).curves
]


def warnings(material, hours, temperature):
    with audited() as audit:
        material.for_life(hours * HOUR).rupture_strength(np.array([temperature]))
    return " ".join(audit.warnings())


@pytest.mark.parametrize(("name", "rms"), [("Hastelloy X", 0.020), ("Haynes 230", 0.023), ("Inconel 718", 0.033)])
def test_the_rule_follows_the_makers_tables(name, rms):
    rows = TABLE[TABLE.material == name]
    material = plugins.load("materials", name).for_life(rows.life_h.to_numpy() * HOUR)
    error = material.rupture_strength(rows.temperature_K.to_numpy()) / rows.stress_Pa.to_numpy() - 1
    assert np.sqrt(np.mean(error**2)) == pytest.approx(rms, abs=1e-3)
    assert abs(error).max() < 0.065


@pytest.mark.parametrize("name", CREEPING)
def test_100_hours_changes_nothing_and_a_longer_life_is_never_stronger(name):
    material, temperatures = plugins.load("materials", name), np.linspace(20, 2500, 500)
    assert (material.for_life(100 * HOUR).strength(temperatures) == material.strength(temperatures)).all()
    strengths = [material.for_life(life).rupture_strength(temperatures) for life in np.geomspace(1, 1e9, 20)]
    assert (np.diff(np.log(strengths), axis=0) < 1e-12).all()


def test_the_slope_with_life_is_exact():
    life = np.array([[3000 * HOUR]])
    (slope,) = library.hastelloy_x.for_life(Dual.seed("life", life)).strength(1050.0).derivatives.values()
    above, below = (library.hastelloy_x.for_life(life + step).strength(1050.0) for step in (10.0, -10.0))
    assert slope == pytest.approx((above - below) / 20, rel=1e-6)


def test_a_shift_that_rests_on_no_data_warns_where_the_metal_creeps():
    assert "Inconel X-750 has rupture data for 100 h only" in warnings(library.inconel_x_750, 1000, 900.0)
    assert not warnings(library.inconel_x_750, 100, 900.0)
    assert not warnings(library.inconel_x_750, 1000, 400.0)
    assert not warnings(library.hastelloy_x, 1000, 1000.0)
    assert "life up to 60000 h (valid 10 to 10000 h)" in warnings(library.hastelloy_x, 60000, 1000.0)


def test_missing_creep_data_matters_sooner_in_a_long_life():
    without = for_rules(library.grcop_84, is_cautious=False)
    assert "creep is not checked" in warnings(without, 1e5, 700.0)
    assert not warnings(without, 100, 700.0)
