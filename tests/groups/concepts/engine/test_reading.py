"""Reading an engine: its mistakes, and its circuits."""

import pytest

from coolpanel import InputError
from validation import case

MISTAKES = {
    'inlet.turns=["6 deg", "50 deg"]': "inlet.turns: the shock of turn 2, of 50 deg, would be detached",
    'inlet.turns=["-6 deg"]': "inlet.turns.1: '-6 deg' must be from 0 to 90 deg",
    "flight.altitude=100 km": "flight.altitude: '100 km' is outside the standard atmosphere",
    "flight={}": "flight.duration: missing",
    "duct.height=5 cm": "duct.length: missing",
    "duct.heating_factor=0": "duct.heating_factor: 0 must be positive",
    'mission=[{name="a", peak_pressure_ratio=0.5}]': "mission.a.peak_pressure_ratio: 0.5 must be",
    'duct.entry={temperature="900 K", pressure="50 kPa", velocity="200 m/s"}': "must be supersonic",
    "combustion.fuel=coal": "combustion.fuel: unknown choice",
    "combustion.injection=1.6 m": "combustion.burnt: fuel burns ahead of its injection",
    "combustion.equivalence_ratio=9": "the table for hydrogen ends at 6",
    'combustion={fuel="methane", equivalence_ratio=1, injection="1 m", burnt=1}': "is not the fuel, methane",
    'coolant.circuit=["combustor"]': "coolant.circuit: no coolant reaches 'isolator' or 'nozzle'",
    'coolant.circuit=["combustor", "nozle", "isolator"]': "Did you mean 'nozzle'?",
    'coolant.circuit=["combustor", "nozzle", ["isolator", "nozzle"]]': "passes 'nozzle' 2 times",
    "walls.nozzle.from=1.4 m": "walls.nozzle.from: it overlaps walls.combustor",
    "walls.nozzle.to=3 m": "walls.nozzle.to: 3 m is not within the duct",
    "walls.nozzle.to=far": "walls.nozzle.to: 'far' does not start with a number",
    "walls.nozzle.concept=vascular": "walls.nozzle.concept: 'vascular' has no coolant that is marched",
    "walls.nozzle.load.pressure=1 MPa": "walls.nozzle.load: the engine gives this",
    "walls.nozzle.share=0.3": "walls.nozzle.share: not used",
    "walls.nozzle.coolant.routing=folded": "walls.nozzle.coolant.routing: folded streams need",
    'mission=[{name="a"}, {name="b", fuel="methane"}]': "an engine has one fuel",
    'duct.height=[["0 m", "6 cm"], ["1 m", "1 mm"], ["2.1 m", "6 cm"]]': "duct.height: even without fuel",
}


@pytest.mark.parametrize("setting", MISTAKES)
def test_a_mistake_names_its_key_and_its_cause(setting):
    with pytest.raises(InputError) as caught:
        case("scramjet_engine", [setting])
    assert MISTAKES[setting] in " ".join(caught.value.mistakes)


def test_the_best_circuit_is_a_choice_among_all_that_three_walls_have():
    metals = {"walls.nozzle.exchanger.material": ["Hastelloy X", "Inconel 625"]}
    engine = case("scramjet_engine", metals | {"coolant.circuit": "best"})
    circuits, _ = engine.choices().values()
    assert (
        len({frozenset(enumerate(map(frozenset, each.stages))) for each in circuits}) == 13
    )  # the third Fubini number
    chosen = engine.choose([7, 1])
    assert chosen.wall_cases()["nozzle"].exchanger.material.name == "Inconel 625"
    assert case("scramjet_engine", {"coolant.circuit": chosen.circuit.name}).circuit == circuits[7]


def test_a_wall_takes_the_engines_limits_unless_it_has_its_own():
    limits = case("scramjet_engine", {"walls.nozzle.limits.metal_temperature": "1000 K"}).plan().limits
    assert [limits[f"walls_{name}_metal_temperature"].bound for name in ("isolator", "nozzle")] == [1110, 1000]
    assert limits["walls_nozzle_inlet_pressure"].bound == 10e6
