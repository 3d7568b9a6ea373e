"""The structural pieces: their partials, and their values against closed forms."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from coolpanel.components.beams.bed import Bed
from coolpanel.components.beams.spacers import SpacerWeb
from coolpanel.components.beams.webs import BeamTemperature, BeamWeb, Crossings, Stiffeners
from coolpanel.components.stresses.cells import Bay
from coolpanel.components.stresses.collapse import BackFace, Collapse
from coolpanel.components.stresses.crushing import Crushing
from coolpanel.components.stresses.deflection import Deflection
from coolpanel.components.stresses.fits import Fits
from coolpanel.components.stresses.flutter import FlutterFlow
from coolpanel.components.stresses.hot_strip import HotStrip
from coolpanel.components.stresses.in_plane import InPlaneStress
from coolpanel.components.stresses.shakedown import FacesInService, Shakedown
from coolpanel.properties import library
from coolpanel.properties.buckling import Shape
from coolpanel.testing import check_component

COLD_TO_CREEPING = {"coolant_temperature": (40, 1100)}
ANY_FLANGE = {"seat_flange_width": (2e-3, 0.03), "seat_flange_thickness": (3e-4, 6e-3)}
ASPECTS = {"panel_length": (0.1, 3.0)}
MODULUS, STRENGTH = 200e9, 500e6
STEEL = replace(
    library.inconel_718,
    curves={
        key: replace(library.inconel_718.curves[key], values=(value,), temperatures=())
        for key, value in {"elastic_modulus": MODULUS, "yield_strength": STRENGTH, "density": 8000.0}.items()
    },
)


@pytest.mark.parametrize(
    ("piece", "options", "ranges"),
    [
        (Bay, {}, COLD_TO_CREEPING),
        (Bay, {"webs": Shape(offset_length=1e-3, clear_height=True), "material": STEEL}, {}),
        (Crushing, {}, COLD_TO_CREEPING | ANY_FLANGE),
        (Crushing, {"webs": Shape(triangular=True)}, ANY_FLANGE),
        (Crushing, {"webs": Shape(tapered=True, offset_length=1e-3)}, ANY_FLANGE),
        (BeamTemperature, {}, {"coolant_temperature": (290, 310)}),
        (BeamWeb, {}, COLD_TO_CREEPING),
        (Crossings, {}, COLD_TO_CREEPING),
        (Stiffeners, {}, {"gas_pressure": (1e2, 5e6), "flange_width": (3e-3, 0.1)}),
        (SpacerWeb, {}, {}),
        (Collapse, {}, {"gas_pressure": (1.95e6, 2.05e6), "coolant_pressure": (2.95e6, 3.05e6)}),
        (Collapse, {}, {"gas_pressure": (3e6, 1e7), "height": (2e-4, 4e-3)}),
        (Bed, {}, {}),
        (BackFace, {}, {}),
        (Deflection, {}, {}),
        (Fits, {}, {}),
        (FlutterFlow, {}, {"edge_mach": (0.5, 3)}),
        (HotStrip, {}, {"metal_temperature": (350, 500), "mean_metal_temperature": (350, 500)}),
        (FacesInService, {}, COLD_TO_CREEPING),
        (Shakedown, {}, COLD_TO_CREEPING),
        (InPlaneStress, {"follows_panel": True}, ASPECTS),
        (InPlaneStress, {"follows_panel": True, "by_zone": True, "smooth_peaks": True}, ASPECTS),
        (InPlaneStress, {"follows_panel": True, "profile": "sawtooth"}, ASPECTS),
    ],
)
def test_partials(piece, options, ranges):
    check_component(piece, ranges, **options)


def evaluate(piece, inputs, **options):
    return piece(**options).equations(SimpleNamespace(**{"safety_factor": 1.5, "coolant_temperature": 400.0} | inputs))


@pytest.mark.parametrize("profile", ["computed", "triangular"])
def test_in_plane_stress_follows_each_points_own_aspect(profile):
    """The slope is chained by hand, so a complex step would only repeat it."""
    temperature = np.array([[60.0, 100, 500, 850, 900]] * 2)

    def stress(length):
        inputs = {"coolant_temperature": temperature, "panel_length": length, "panel_width": 0.5}
        return evaluate(InPlaneStress, inputs, follows_panel=True, profile=profile)["in_plane_stress"]

    lengths = np.array([[0.3], [1.4]])
    for length, batched in zip(lengths.flat, stress(lengths).flat, strict=True):
        alone = evaluate(InPlaneStress, {"coolant_temperature": temperature[:1]}, aspect=length / 0.5, profile=profile)
        assert batched == pytest.approx(alone["in_plane_stress"])
    difference = (stress(lengths + 1e-5) - stress(lengths - 1e-5)) / 2e-5
    assert stress(lengths + 1e-30j).imag / 1e-30 == pytest.approx(difference, rel=1e-4)


@pytest.mark.parametrize(("smooth_peaks", "has_a_kink"), [(False, True), (True, False)])
def test_in_plane_stress_has_no_kink_where_its_peak_moves_to_another_place(smooth_peaks, has_a_kink):
    """One hot spot fades as another grows. The slopes are chained by hand, so they are held to differences too."""
    share = np.linspace(0.49, 0.51, 2001)[:, None]
    temperature, change = 400 + 300 * np.c_[0 * share, share, 0 * share, 1 - share, 0 * share], [0, 300, 0, -300, 0]

    def stress(temperature, smooth_peaks):
        return evaluate(InPlaneStress, {"coolant_temperature": temperature}, smooth_peaks=smooth_peaks)[
            "in_plane_stress"
        ]

    found = stress(temperature + 1e-30j * np.array(change), smooth_peaks)[:, 0]
    slopes = found.imag / 1e-30
    assert (abs(np.diff(slopes)).max() > 0.1 * abs(slopes).max()) == has_a_kink
    assert has_a_kink or np.gradient(found.real, share[:, 0]) == pytest.approx(slopes, abs=0.01 * abs(slopes).max())
    assert found.real == pytest.approx(stress(temperature, False)[:, 0], rel=5e-4)


def test_a_slender_bay_sags_as_a_beam_does():
    sizes = {"height": 0.01, "web_spacing": 0.01, "face_thickness": 5e-4, "web_thickness": 3e-4}
    inertia = 2 * 5e-4 * 0.005**2 + 3e-4 * 0.01**3 / 12 / 0.01
    bay = evaluate(Bay, sizes | {"span": 3.0, "gas_pressure": 10.0}, material=STEEL)
    assert bay["sag"] == pytest.approx(5 * 10 * 3**4 / (384 * MODULUS * inertia), rel=0.005)


def test_passages_feel_only_the_gas_pressure_beyond_the_coolants():
    sizes = {"width": 4e-3, "height": 1e-3, "face_thickness": 4e-4, "web_thickness": 1e-3, "passage_pitch": 5e-3}
    state = sizes | {"wetted_temperature": 400.0, "face_temperature": 400.0, "coolant_pressure": 3e6}
    usages = [evaluate(Collapse, state | {"gas_pressure": p}, material=STEEL)["collapse_usage"] for p in (1e6, 6e6)]
    clamped_moment = (1.5 * 6e6 - 3e6) * 4e-3**2 / 12
    assert usages == pytest.approx([0, 6 * clamped_moment / 4e-4**2 / STRENGTH])
