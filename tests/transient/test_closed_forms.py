"""A wall in time against the lump, the slab's series, the steady wall, and the conservation of energy."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

import coolpanel
from coolpanel.inputs.case import from_document
from coolpanel.properties import library
from tests.inputs.every_key import small
from tests.transient.walls import starter
from validation import in_time, measured
from validation.in_time import CONVECTED, DENSITY, LUMP, REST, SPECIFIC_HEAT, dry_plate, solved

CAPACITY = DENSITY * SPECIFIC_HEAT
EVEN = {"limits.rules": "steady"}


def history(case):
    return {name: np.array(values) for name, values in coolpanel.analyze(case).timeline.items()}


@pytest.mark.parametrize("duration", [0.5, 8, 300])
def test_a_thin_dry_wall_follows_the_lumps_exponential(duration):
    assert in_time.lump(duration)[1] < 0.008


def test_the_error_falls_with_the_square_of_the_step():
    errors = np.array([in_time.lump(30, refinement)[1] for refinement in (1, 2, 4)])
    assert np.log2(errors[:-1] / errors[1:]) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("settings", [{}, {"cycle.purge": True}], ids=["start", "purge"])
def test_a_front_along_the_coolant_is_followed_as_closely_and_to_the_same_order(settings):
    settings = settings | EVEN | {"load.duration": "5 s"}
    metal = [solved(starter("bonded", settings | {"cycle.refinement": n}))("metal_temperature")[::n] for n in (1, 2, 4)]
    changes = np.array([abs(metal[n] - metal[n + 1])[3:].max() for n in (0, 1)])
    assert np.log2(changes[0] / changes[1]) == pytest.approx(2, abs=0.3)
    assert abs(metal[0] - metal[2]).max() < 0.01 * (metal[2].max() - 293)


@pytest.mark.parametrize("fourier", [0.1, 0.5, 3])
def test_a_thick_slab_follows_the_series(fourier):
    assert max(in_time.slab(fourier)) < 0.01


@pytest.mark.skipif(not measured.FOLDER.is_dir(), reason="the measurements are not in this repository")
def test_both_faces_of_hifire_5a_are_within_ten_kelvins():
    flight = in_time.hifire()
    assert max(abs(flight[face]).max() for face in ("front", "back")) < 10 < flight["rise"] / 10


def test_a_trajectorys_loads_are_linear_between_its_rows():
    times, gases = [5, 20, 20, 32, 90], [400, 1500, 900, 1300, 350]
    rows = [
        {"name": f"{x}", "time": f"{t} s", "duration": "17 s", "recovery_temperature": f"{x} K"}
        for t, x in zip(times, gases, strict=True)
    ]
    rows = [row | {"heat_transfer_coefficient": "600 W/m^2/K"} for row in rows]
    found = history(dry_plate(1e-3, CONVECTED, LUMP | {"mission": rows}))

    def warming(time, temperature):
        return 600 * (np.interp(time, times, gases) - temperature) / (CAPACITY * 1e-3)

    exact = solve_ivp(warming, (5, 90), [REST], dense_output=True, rtol=1e-9, max_step=0.2).sol(found["time"])[0]
    assert set(times) <= set(found["time"].round(9))
    assert found["peak_metal_temperature"] == pytest.approx(exact, abs=0.01 * (exact.max() - REST))


@pytest.mark.parametrize("purge", [False, True])
def test_a_start_and_a_stop_are_added_to_the_flight(purge):
    cycle = {"cycle.start": "10 s", "cycle.stop": "20 s", "cycle.purge": purge}
    found = history(dry_plate(1e-3, CONVECTED | {"duration": "5 s"}, LUMP | cycle))

    def warming(time, temperature):
        gas = np.interp(time, [0, 10, 15, 35], [REST, 1100, 1100, REST])
        return 600 * (gas - temperature) / (CAPACITY * 1e-3) * (time < 15 or not purge)

    exact = solve_ivp(warming, (0, 35), [REST], dense_output=True, rtol=1e-9, max_step=0.05).sol(
        found["time"].clip(max=35)
    )[0]
    assert found["time"][[0, -1]] == pytest.approx([0, 35])
    assert found["peak_metal_temperature"] == pytest.approx(exact, abs=0.01 * (exact.max() - REST))


def test_a_heat_sink_from_cryogenic_holds_the_integral_of_its_specific_heat():
    settings = {"plate.material": "Copper", "cycle.temperature": "30 K"}
    get = solved(dry_plate(2e-3, {"heat_flux": "100 kW/m^2", "duration": "10 s"}, settings))
    held = quad(lambda t: library.copper.specific_heat(np.array(t)), 30, get("face_temperature")[-1, 0])[0]
    assert get("exchanger_mass")[0, 0] * held == pytest.approx(1e6, rel=2e-3)


GRADED = {"channels.width": [["0 m", "1.5 mm"], ["0.5 m", "3 mm"]], "coating.thickness": {"points": 2}}
SETTLING = {
    "channel": ("channel", {}),
    "tapered and graded": ("channel", GRADED | {"channels.shape": "trapezoidal", "coolant.direction": "counterflow"}),
    "bonded, insulated and clad": ("bonded", {"insulation": {}, "exchanger.cladding": "Copper"}),
    "tubes": ("bonded", {"exchanger.fins": "tubes", "structure.core": "triangular"}),
    "folded": ("integral", {"coolant.routing": "folded"}),
    "outlet temperature": ("bonded", {"coolant.outlet_temperature": "600 K"}),
    "shingle": ("shingle", {}),
    "tube plate": ("tube_plate", {"coating.material": "YSZ"}),
    "engine": ("engine", {}),
    "engine with an outlet temperature": ("engine", {"coolant.outlet_temperature": "600 K"}),
}


@pytest.mark.parametrize(("concept", "settings"), SETTLING.values(), ids=SETTLING)
def test_a_long_leg_ends_at_the_steady_answer(concept, settings):
    settings = settings | EVEN | {f"{'flight' if concept == 'engine' else 'load'}.duration": "5 h"}
    steady, in_time = solved(from_document(small(concept), settings)), solved(starter(concept, settings))
    rise = steady("peak_metal_temperature")[0, 0] - 293
    for name in ("peak_metal", "peak_surface", "peak_wetted", "outlet"):
        assert in_time(f"{name}_temperature")[-1] == pytest.approx(steady(f"{name}_temperature")[0], abs=0.002 * rise)
    for name in ("heat_from_gas", "inlet_pressure", "coolant_flow"):
        assert in_time(name)[-1] == pytest.approx(steady(name)[0], rel=0.003)


def test_what_the_gas_gives_the_coolant_takes_or_the_wall_keeps():
    """The wall ends uniform, at the temperature of a coolant that has rinsed it for long."""
    cold = {"heat_transfer_coefficient": "1e-6 W/m^2/K", "recovery_temperature": "300 K", "duration": "10 min"}
    legs = [{"name": "dry", "duration": "3 s", "flow": "0 kg/s/m^2"}, {"name": "wet"}, {"name": "rinse", **cold}]
    settings = EVEN | {
        "mission": legs,
        "cycle.temperature": "100 K",
        "panel.stations": 25,
        "coolant.flow": "1 kg/s/m^2",
        "cycle.refinement": 2,
    }
    get = solved(case := starter("channel", settings))
    parts = {"exchanger_mass": case.channels.material, "coating_mass": case.coating.material}
    kept = sum(
        get(mass)[0, 0] * quad(lambda t, x=x: x.specific_heat(np.array(t)), 100, 300)[0] for mass, x in parts.items()
    )
    given, taken = ((get("duration") * get(name)).sum() for name in ("heat_from_gas", "heat_to_coolant"))
    assert get("duration").sum() == pytest.approx(633) and get("metal_temperature")[-1] == pytest.approx(300, abs=0.2)
    assert given - taken == pytest.approx(kept, abs=0.002 * given) and kept > 0.05 * given
