"""What sensors read, against the result's profiles, finite elements and a closed form."""

import numpy as np
import pytest
from matplotlib.tri import LinearTriInterpolator, Triangulation

import coolpanel
from coolpanel.components.sensors import BuriedTemperature, GasFlux, PlateFlux, Reading
from coolpanel.inputs.case import from_document
from coolpanel.inputs.sections.sensors import UNITS
from coolpanel.testing import check_component
from coolpanel.verification.stations import solve_section
from tests.inputs.every_key import NOZZLE, small

TWO_WALLS = {"walls.combustor.to": "0.5 m", "walls.nozzle": NOZZLE}


def buried(position, depths):
    return {f"{x} mm": {"quantity": "metal_temperature", "position": position, "depth": f"{x} mm"} for x in depths}


@pytest.mark.parametrize(
    ("concept", "settings", "place"),
    [
        ("channel", {"coolant.direction": "counterflow", "mission": [{"name": "a"}, {"name": "b"}]}, 0.13),
        ("bonded", {"coolant.routing": "folded", "exchanger.fins": "plain"}, 0.13),
        ("vascular", {}, 0.031),
        ("engine", TWO_WALLS, 0.77),
    ],
)
def test_a_sensor_reads_its_profile_where_it_stands(concept, settings, place):
    sensors = {name: {"quantity": name, "position": f"{place} m"} for name in UNITS}
    result = coolpanel.analyze(from_document(small(concept), settings | {"sensors": sensors}))
    for name in UNITS:
        faces = 2 if (concept, name) == ("vascular", "heat_flux") else 1
        expected = [np.interp(place, leg.position, leg[name]) / faces for leg in result.profiles]
        assert result.sensors[name] == pytest.approx(expected, rel=1e-3), name
        assert result.units[f"sensors.{name}"] == UNITS[name]


@pytest.mark.parametrize("metal", ["CuCrZr", "Inconel 625"])
def test_a_thermocouple_at_each_depth_agrees_with_finite_elements(metal):
    depths = (0, 0.7, 1.5, 2.2, 3.5, 4.6, 5.5, 6.5)
    sizes = {"material": metal, "width": "2 mm", "height": "4 mm", "face_thickness": "1.5 mm", "web_thickness": "2 mm"}
    settings = {"channels": sizes, "coolant.flow": "20 kg/s/m^2", "sensors": buried("0.25 m", depths)}
    result = coolpanel.analyze(from_document(small("channel"), settings), "run")
    run = coolpanel.open_run("run")
    solved, coolant = solve_section(run.case, run.leg(), 2), run.leg()["coolant_temperature"][2]
    field = LinearTriInterpolator(Triangulation(*solved.points, solved.triangles), solved.temperature)
    web = next(x for x in (1e-9, 2e-3 - 1e-9) if not np.ma.is_masked(field(x, -3.5e-3)))
    exact = [float(field(web, -1e-3 * depth - 1e-9)) for depth in depths]
    assert [result.sensors[f"{x} mm"][0] for x in depths] == pytest.approx(exact, abs=0.07 * (exact[0] - coolant))


def test_a_thermocouple_in_a_dry_block_follows_the_closed_form():
    """Carslaw and Jaeger's half-space under a constant flux, while the heat has not reached the back."""
    from scipy.special import erfc

    metal = {"base": "Stainless 316", "conductivity": "15 W/m/K", "specific_heat": "500 J/kg/K", "density": "8 g/cm^3"}
    sizes = {"material": metal, "width": "1 mm", "height": "1 mm", "web_thickness": "3 mm", "face_thickness": "12 mm"}
    document = {
        "concept": "channel",
        "panel": {"length": "0.1 m", "width": "0.1 m", "stations": 5},
        "load": {"heat_flux": "500 kW/m^2", "duration": "5 s"},
        "cycle": {"transient": True},
        "coolant": {
            "fluid": "nitrogen",
            "inlet_temperature": "293 K",
            "outlet_pressure": "1 bar",
            "flow": "0 kg/s/m^2",
        },
        "channels": sizes,
        "sensors": buried("50 mm", (0, 1.5, 3, 5)),
    }
    result = coolpanel.analyze(from_document(document))
    late = np.array(result.timeline.time) > 1
    reach = 2 * np.sqrt(15 / 4e6 * np.array(result.timeline.time)[late])
    for name, read in result.sensors.items():
        z = 1e-3 * float(name.split()[0]) / reach
        rise = 5e5 / 15 * reach * (np.exp(-(z**2)) / np.sqrt(np.pi) - z * erfc(z))
        assert np.array(read)[late] == pytest.approx(293 + rise, abs=0.03 * 5e5 / 15 * reach[-1] / np.sqrt(np.pi))


@pytest.mark.parametrize(
    ("kind", "options"),
    [(Reading, {}), (Reading, {"places": ((1.0, (0, 1, 2)),)}), (GasFlux, {}), (PlateFlux, {})]
    + [(BuriedTemperature, {"has_webs": webs, "in_time": time}) for webs in (True, False) for time in (True, False)],
)
def test_partials(kind, options):
    for seed in range(4):
        check_component(kind, {"depth": (1e-4, 9e-3)} if kind is BuriedTemperature else {}, seed, **options)


@pytest.mark.parametrize(
    ("concept", "sensor", "words"),
    [
        ("channel", {"position": "2 m"}, "sensors.a.position: 2 m is not from 0 to 0.5 m"),
        ("channel", {"quantity": "heat_flux", "depth": "1 mm"}, "sensors.a.depth: not used"),
        ("channel", {"error": "2 MPa"}, "sensors.a.error: the unit 'MPa' is wrong"),
        ("channel", {"error": "0 K"}, "must be positive"),
        ("channel", {"wall": "nozzle"}, "sensors.a.wall: not used"),
        ("channel", {"quantity": "metal_temprature"}, "metal_temperature"),
        ("tube_plate", {"depth": "1 mm"}, "sensors.a.depth: this concept's wall is not resolved"),
        ("engine", {"position": "0.5 m"}, "sensors.a.wall: missing. combustor and nozzle meet here"),
        ("engine", {"position": "3 m"}, "sensors.a.position: 3 m is not on its wall"),
        ("engine", {"wall": "nozle"}, "nozzle"),
    ],
)
def test_a_sensor_that_cannot_be_is_refused(concept, sensor, words):
    sensors = {"sensors.a": {"quantity": "metal_temperature", "position": "0.1 m"} | sensor}
    with pytest.raises(coolpanel.InputError) as raised:
        from_document(small(concept), sensors | (TWO_WALLS if concept == "engine" else {}))
    assert words in str(raised.value)


def test_a_depth_beyond_the_wall_is_a_warning():
    result = coolpanel.analyze(from_document(small("channel"), {"sensors": buried("0.1 m", [20])}))
    assert any("20 mm is below the wall" in warning for warning in result.warnings)
