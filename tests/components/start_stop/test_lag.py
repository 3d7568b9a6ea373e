"""The estimate of a start and a stop, against transient networks."""

from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import openmdao.api as om
import pytest
from numpy.polynomial.polynomial import polyfit, polyval

from coolpanel.components.start_stop import beams, core
from coolpanel.components.start_stop.temperatures import STATES, BeamLag, CoreLag
from coolpanel.components.storage.beams import BeamInTime, BeamStrains
from coolpanel.numerics.stations import Stations
from coolpanel.numerics.timeline import Timeline
from coolpanel.properties import library
from coolpanel.properties.beam_lag import Strains
from coolpanel.properties.lag import CoreSection
from coolpanel.testing import check_component
from tests.components.start_stop import networks

ROOM, NICKEL, ALUMINIUM = 293.0, library.inconel_718, library.al_6061_t6
_RISING = {"values": (90, 250, 435, 500, 650), "temperatures": (50, 100, 293, 600, 1100)}
RISING = replace(NICKEL, curves={**NICKEL.curves, "specific_heat": replace(NICKEL.curves["specific_heat"], **_RISING)})
CORE_SIZES = ("height", "web_spacing", "face_thickness", "web_thickness")
BEAM_SIZES = ("height", "flange_width", "flange_thickness", "web_thickness")
CORES = {  # the material, the sizes in mm, whether the webs zigzag, and the wall's steady temperature
    "open": (NICKEL, (10.8, 8.5, 0.254, 0.21), False, 980.0),
    "close": (NICKEL, (4.6, 1.27, 0.254, 0.11), False, 940.0),
    "deep": (RISING, (30, 12, 0.4, 0.5), False, 980.0),
    "heavy faces": (NICKEL, (8, 15, 1.0, 0.15), False, 800.0),
    "zigzag": (RISING, (12, 12, 0.3, 0.15), True, 980.0),
    "chilled": (RISING, (10.8, 8.5, 0.254, 0.21), False, 60.0),
    "chilled aluminium": (ALUMINIUM, (30, 15, 0.7, 0.7), False, 60.0),
}
BEAMS = {  # the material, the sizes in mm, the core above it, and the wall's steady temperature
    "under a core": (NICKEL, (87.5, 26, 3.9, 1.4), "open", 980.0),
    "chilled": (library.ti_5al_2_5sn, (110, 35, 5, 2.2), "chilled aluminium", 100.0),
    "chilled nickel": (NICKEL, (87.5, 26, 3.9, 1.4), "open", 56.0),
    "under a sandwich": (NICKEL, (35, 11, 0.8, 0.4), None, 900.0),
    "under a liner": (NICKEL, (70, 22, 2.5, 1.1), None, 600.0),
    "small": (NICKEL, (20, 8, 0.8, 0.5), None, 700.0),
    "small, under a core": (NICKEL, (40, 12, 1.2, 0.6), "open", 900.0),
}


def metres(names, sizes, prefix=""):
    return {prefix + name: size / 1e3 for name, size in zip(names, sizes, strict=True)}


def network(name):
    material, sizes, triangular, _ = CORES[name]
    return networks.Core(material, *np.divide(sizes, 1e3), triangular)


def core_ratios(name, ramp):
    """In each state: the estimate over the network's most, of the lag, of each face's strain along the webs, and of
    the strain that would buckle them."""
    material, sizes, triangular, steady = CORES[name]
    v = SimpleNamespace(**metres(CORE_SIZES, sizes), coolant_temperature=steady)
    found = CoreLag(material=material, triangular=triangular, start=ramp, stop=ramp).equations(v)
    for state, ends in zip(STATES, ((ROOM, steady), (steady, ROOM)), strict=True):
        history = networks.core_history(nodes := network(name), *ends, ramp)
        faces = np.array([found[f"{state}_{face}_temperature"] for face in ("front", "back", "web")])
        free, stiffness = material.thermal_strain(history), material.elastic_modulus(history) * nodes.metal
        elastic = np.average(free, axis=1, weights=stiffness)[:, None] - free
        in_webs = core.web_buckling(elastic[:, 1:-1].mean(axis=1), (free[:, 0] - free[:, -1]) / 2)
        strains = abs(elastic).max(axis=0)
        front, back, web = material.thermal_strain(faces)
        section = CoreSection(*np.divide(sizes, 1e3), triangular)
        along = core.lag_strains(section, 1.0, front - back, web - back, material.elastic_modulus(faces), 0.0)
        yield (
            abs(faces[0] - faces[1]) / abs(history[:, 0] - history[:, -1]).max(),
            abs(along.front - 0.3 * along.front_across) / strains[0],
            abs(along.back - 0.3 * along.back_across) / strains[-1],
            core.web_buckling(along.web, along.web_bending) / in_webs.max(),
        )


def beam_inputs(name):
    material, sizes, above, _ = BEAMS[name]
    v = metres(BEAM_SIZES, sizes) | (metres(CORE_SIZES, CORES[above][1], "core_") if above else {})
    return {"material": material, "core": above and CORES[above][0]}, v


@cache
def networks_strains(name, ramp):
    """In the start and the stop, the most of the strain in the top flange, in the web and in its middle."""
    material, sizes, above, steady = BEAMS[name]
    found = []
    for ends in ((ROOM, steady), (steady, ROOM)):
        history, areas, depths = networks.beam_history(
            material, *np.divide(sizes, 1e3), *ends, ramp, above and network(above)
        )
        place, free = depths / depths[-1], material.thermal_strain(history) * np.sign(ends[1] - ends[0])
        strains = polyval(place, polyfit(place, free.T, 1, w=areas**0.5)) - free
        middle = np.average(strains, axis=1, weights=areas * (place * (1 - place)) ** 2)
        found.append((-strains[:, 0].min(), strains.max(), middle.max()))
    return np.array(found)


def beam_ratios(name, ramp, strains):
    """Over the network's: the range of strain, and the strains that would buckle the top flange and the web."""
    truth, heated = networks_strains(name, ramp), int(BEAMS[name][3] < ROOM)
    return np.divide(*([x.sum(axis=0)[:2].max(), x[heated, 0], x[1 - heated, 2]] for x in (strains, truth)))


def estimated_strains(name, ramp):
    options, v = beam_inputs(name)
    found = BeamLag(**options, start=ramp, stop=ramp).equations(
        SimpleNamespace(**v, coolant_temperature=BEAMS[name][3])
    )
    return np.abs([[found[f"{state}_{place}_strain"] for place in ("flange", "web", "mid_web")] for state in STATES])


def strains_in_time(name, ramp):
    """Through a start, ten hours and a stop. A core's back face is the network's."""
    (options, v), (_, _, above, steady) = beam_inputs(name), BEAMS[name]
    timeline = Timeline.of_legs([36000.0], [0.0]).with_ramps(ramp, ramp)
    wall = ROOM + timeline.lit * (steady - ROOM)
    wall[0] = ROOM
    v |= {"front": wall, "time_step": timeline.step}
    v |= {"back": networks.back_face(network(above), timeline.time, wall)} if above else {}
    problem, shared = om.Problem(reports=False), {"timeline": timeline, "stations": Stations.along(2)}
    problem.model.add_subsystem("nodes", BeamInTime(**options, **shared), promotes=["*"])
    problem.model.add_subsystem("strains", BeamStrains(material=options["material"], **shared), promotes=["*"])
    problem.setup()
    for key, value in v.items():
        problem[key] = value[:, None] if key in ("front", "back") else value
    problem.run_model()
    most = [max(problem[f"now_{place}"].max(), problem[f"last_{place}"].max()) for place in Strains._fields]
    least = [-min(problem[f"now_{place}"].min(), problem[f"least_{place}"].min()) for place in Strains._fields]
    return np.array([(x[0], max(x[1:-1]), x[-1]) for x in (most, least)])[:: 1 if steady > ROOM else -1]


@pytest.mark.parametrize("ramp", [0.0, 5.0, 30.0, 120.0, 600.0])
@pytest.mark.parametrize("name", CORES)
def test_a_cores_lag_is_within_a_quarter_of_a_networks_and_on_the_safe_side(name, ramp):
    for lag, front, back, webs in core_ratios(name, ramp):
        assert 0.999 < lag < 1.25 and 0.999 < front < 1.26
        assert 0.999 < back < (1.4 if name == "deep" else 1.25)
        assert (0.89 if name == "heavy faces" else 0.999) < webs < 1.28  # radiation bends a thin web's profile


@pytest.mark.parametrize("ramp", [1.0, 30.0, 120.0])
@pytest.mark.parametrize("name", BEAMS)
def test_a_beams_strains_are_near_a_networks_as_estimated_and_in_time(name, ramp):
    estimated, in_time = (beam_ratios(name, ramp, way(name, ramp)) for way in (estimated_strains, strains_in_time))
    assert estimated.min() > 1 and estimated.max() < 1.25
    assert in_time.min() > 0.95 and in_time.max() < 1.25


def test_a_purge_is_a_step_to_the_coolants_supply():
    v = SimpleNamespace(**metres(CORE_SIZES, CORES["open"][1]), coolant_temperature=900.0)
    found = CoreLag(purge=56.0).equations(v)
    assert (found["stop_front_temperature"], found["stop_back_temperature"]) == pytest.approx((56, 900), abs=0.1)


HOT_OR_CHILLED = {"coolant_temperature": (60, 1000)}
WITH_A_STOP = {"timeline": Timeline.of_legs([0.02], [0.0]).with_ramps(0.0, 1.0), "stations": Stations.along(2)}
EITHER_SIGN = {f"{state}_{part}_temperature": (60, 1000) for state in STATES for part in ("front", "back")}


def strains_of(**signs):
    return {f"{state}_{x}_strain": (sign * 2e-6, sign * 3e-3) for state, sign in signs.items() for x in Strains._fields}


@pytest.mark.parametrize(
    ("kind", "options", "ranges"),
    [
        (CoreLag, {"triangular": True, "start": 0.0, "purge": 56.0}, HOT_OR_CHILLED),
        (CoreLag, {"upstream": 56.0, "start": 3.0}, HOT_OR_CHILLED),
        (BeamLag, {"core": NICKEL, "start": 0.0, "purge": 56.0}, HOT_OR_CHILLED),
        (core.CoreCycle, {"skin": library.hastelloy_x}, EITHER_SIGN | {"width": (0.1, 3)}),
        (core.CoreCycle, {"triangular": True, "material": library.c_sic, "cycles": False}, EITHER_SIGN),
        (beams.BeamCycle, {}, strains_of(start=1, stop=-1)),
        (beams.BeamCycle, {}, strains_of(start=-1, stop=1)),
        (BeamInTime, {"core": NICKEL, **WITH_A_STOP}, {"front": (60, 1000), "back": (60, 1000)}),
        (BeamStrains, WITH_A_STOP, {}),
    ],
)
def test_partials_with_each_option_and_either_sign(kind, options, ranges):
    check_component(kind, ranges, **options)
