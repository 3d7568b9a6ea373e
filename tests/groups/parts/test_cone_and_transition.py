"""A freestream's `cone`, and its natural boundary layer."""

from pathlib import Path

import numpy as np
import pytest

import coolpanel
from coolpanel import plugins, testing
from coolpanel.components.hot_gas.conditions import Edge
from coolpanel.components.hot_gas.gas_side import EckertGasSide
from coolpanel.inputs.case import from_document
from validation import case

AIR = {"mach": 6, "temperature": "220 K", "pressure": "2 kPa"}
NATURAL_CONE = AIR | {"cone": "7 deg", "boundary_layer": "natural", "run_length": "0.2 m"}


def skin(stream, **settings):
    return case("cr1650_bonded", {"load": {"freestream": stream, "duration": "60 s"}, **settings})


def heats(*streams):
    """Of one mission, whose first leg has a given flux."""
    legs = [{"name": "flux"}, *({"name": f"s{n}", "freestream": each} for n, each in enumerate(streams))]
    result = coolpanel.analyze(case("cr1650_bonded", {"mission": legs}))
    return [leg.outputs.heat_from_gas for leg in result.legs[1:]]


@pytest.mark.parametrize(("layer", "factor"), [("laminar", 3**0.5), ("turbulent", 2**0.2)])
def test_a_cone_is_heated_as_a_plate_at_its_edge_state_times_manglers_factor(layer, factor):
    cone = AIR | {"cone": "10 deg", "boundary_layer": layer}
    mach, temperature, pressure = skin(cone).load.freestream.edge
    plate = {"mach": float(mach), "temperature": f"{temperature} K", "pressure": f"{pressure} Pa"}
    plate |= {"boundary_layer": layer, "heat_transfer_factor": factor}
    found, expected = (coolpanel.analyze(skin(each)) for each in (cone, plate))
    assert found.outputs.heat_from_gas == pytest.approx(expected.outputs.heat_from_gas, rel=1e-6)
    # So the cone's pressure loads the wall, and its edge flutters it.
    assert [x.usage for x in found.limits] == pytest.approx([x.usage for x in expected.limits], rel=1e-5)


def test_a_natural_layer_is_laminar_in_thin_air_and_turbulent_in_dense():
    thin, dense = AIR | {"pressure": "300 Pa"}, AIR | {"pressure": "10 kPa", "run_length": "1 m"}
    natural = heats(*(each | {"boundary_layer": "natural"} for each in (thin, dense)))
    assert natural == pytest.approx(heats(thin | {"boundary_layer": "laminar"}, dense), rel=1e-6)


def test_the_layer_turns_at_quinn_and_gongs_reynolds_number_and_its_recovery_temperature_follows():
    stream = {"mach": 3, "temperature": "220 K", "pressure": "2 kPa", "boundary_layer": "natural"}
    problem = coolpanel.problem(skin(stream, **{"panel.stations": 200}))
    problem.run_model()
    share, recovery = (problem.get_val(name).ravel() for name in ("gas_side_intermittency", "recovery_temperature"))
    distance = 0.1 + 0.6096 * problem.model.plan.stations.place
    sutherland = 1.458e-6 * 220**1.5 / (220 + 110.4)
    per_metre = 2e3 / (287.05 * 220) * 3 * (1.4 * 287.05 * 220) ** 0.5 / sutherland
    turning = np.log10(per_metre * distance[(share > 0) & (share < 1)])
    assert (turning.min(), turning.max()) == pytest.approx((6.05, 6.15), abs=0.01)
    assert recovery == pytest.approx(220 * (1 + 1.8 * (0.71**0.5 + share * (0.71 ** (1 / 3) - 0.71**0.5))), rel=0.007)


def test_each_leg_is_heated_as_it_would_be_alone():
    streams = [NATURAL_CONE, AIR | {"turns": ["8 deg"]}, AIR | {"boundary_layer": "laminar"}, AIR | {"cone": "20 deg"}]
    alone = [coolpanel.analyze(skin(each)).outputs.heat_from_gas for each in streams]
    assert heats(*streams) == pytest.approx(alone, rel=1e-5)


@pytest.mark.parametrize("concept", ["integral", "bonded", "shingle", "channel", "tube_plate"])
def test_each_concept_flies_a_cone_from_rest_to_orbit(concept):
    Path("flight.csv").write_text(
        "time [s],freestream.mach,freestream.altitude [m],freestream.cone [deg]\n"
        "0,0,-400,15\n5,0.7,100,15\n7,1,900,15\n9,1.05,2000,15\n60,6,27000,10\n200,26,400000,10\n"
    )
    document = plugins.load("concepts", concept).starter | {"concept": concept, "mission": {"file": "flight.csv"}}
    document |= {"load": {"freestream": {"boundary_layer": "natural"}}}
    if concept != "tube_plate":
        document["film"] = {"fraction": 0.05}
    result = coolpanel.analyze(from_document(document))
    assert result.status != "failed" and np.isfinite([limit.usage for limit in result.limits]).all()
    assert any("freestream.cone: a cone of 15 deg" in each and "3 more legs" in each for each in result.warnings)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"cone": "0 deg"}, "from 0.5 to 90 deg. For a flat plate, leave it out"),
        ({"cone": "-7 deg"}, "from 0.5 to 90 deg"),
        ({"cone": "90 deg"}, "from 0.5 to 90 deg"),
        ({"cone": "7 m"}, "angle"),
        ({"cone": "60 deg"}, "would be detached. At Mach 6"),
        ({"cone": "7 deg", "mach": 0.5}, "too slow"),
        ({"cone": "7 deg", "turns": ["5 deg"]}, "this or turns, but not both"),
    ],
)
def test_an_impossible_cone_is_refused_by_its_key(keys, cause):
    with pytest.raises(coolpanel.InputError, match=rf"load\.freestream\.cone: .*{cause}"):
        skin(AIR | keys)


def test_a_leg_that_loses_the_cone_is_a_warning():
    lost = skin(NATURAL_CONE, mission=[{"name": "a"}, {"name": "b", "freestream": AIR}])
    assert any("load.freestream.cone: not used in mission.b" in each for each in coolpanel.analyze(lost).warnings)


def test_the_angle_may_scatter():
    coolpanel.analyze(skin(NATURAL_CONE, **{"uncertainty.scatter.load.freestream.cone": "0.5 deg"}), out="run")
    assert "load.freestream.cone" in str(coolpanel.risk("run", samples=16))


def test_the_derivatives_follow_every_number_through_a_film_and_a_hot_streak():
    load = {"freestream": NATURAL_CONE, "duration": "60 s"}
    found = case("combustor_wall", {"load": load, "panel.stations": 8})
    assert found.film and found.first_choice().plan().lanes
    testing.check_numbers(found)


@pytest.mark.parametrize("seed", range(3))
def test_partials_across_transition(seed):
    flags = {"is_laminar": (0.2, 1.0), "is_natural": (0.4, 1.0)}
    testing.check_component(Edge, {"pressure": (2e4, 6e4), **flags}, seed, blended=True)
    flags = {"is_cone": (0.25, 1.0), "in_stream": (0.3, 1.0)}
    testing.check_component(EckertGasSide, flags, seed, blended=True, mixed=True)
