"""The strains of a core whose faces grow unequally, and what its leaning webs do to it, against CalculiX."""

import numpy as np
import pytest

from coolpanel.components.start_stop.core import lag_strains, web_buckling
from coolpanel.properties import buckling, library
from coolpanel.properties.lag import CoreSection
from coolpanel.verification.shells import calculix
from tests.components.start_stop import shells

pytestmark = pytest.mark.skipif(not calculix.is_installed(), reason="needs CalculiX")

METAL, FRONT = library.inconel_718, 2.5  # a front this many faces thick stands for one with an exchanger
MODULUS, POISSON = float(METAL.elastic_modulus(293.0)), METAL.poisson_ratio


def strains(core, cells):
    """Where the back would grow by 1 more than the front. The shells' webs are halfway between."""
    return lag_strains(core, cells * core.spacing, -1.0, -0.5, [MODULUS] * 3, (FRONT - 1) * MODULUS * core.face)


def strip(core, cells, length, along=1, **options):
    return shells.strip(
        METAL, cells, core.height, core.spacing, core.face, core.web, FRONT * core.face, length, along, **options
    )


def test_the_stress_across_the_webs_and_the_bending_of_the_outermost():
    core, cells, small = CoreSection(10.76e-3, 8.5e-3, 0.254e-3, 0.212e-3), 72, 1e-3
    mesh, half = strip(core, cells, core.spacing / 2), core.spacing / 2
    moved, found = shells.displacements(mesh, -small) / small, strains(core, cells)
    along, across = moved[mesh.find("back", x=half, y=half)[0], :2] / half - 0.5
    assert found.back == pytest.approx((along + POISSON * across) / (1 - POISSON**2), rel=0.06)
    assert found.back_across == pytest.approx((across + POISSON * along) / (1 - POISSON**2), rel=0.06)

    heights = np.linspace(0, core.height, 9)
    sways = [moved[mesh.find(x=0.0, y=(cells - 1) * half, z=z)[0], 1] for z in heights]
    curvature = np.polynomial.Polynomial.fit(heights, sways, 3).deriv(2)(core.height)
    assert 1 < abs(found.web_root) / (abs(curvature) * core.web / (2 * (1 - POISSON**2))) < 1.15


def test_that_stress_buckles_a_face_which_the_stress_along_the_webs_would_not():
    core, cells = CoreSection(1.2e-3, 8e-3, 0.25e-3, 0.13e-3), 8
    mesh, found = strip(core, cells, 1.2 * core.spacing, 2), strains(core, cells)
    allowed = buckling.FACE * (core.face / core.spacing) ** 2
    ours, without = (
        allowed / buckling.biaxial(-found.back, -found.back_across),
        allowed / -(found.back - 0.3 * found.back_across),
    )
    assert shells.stiffness(mesh, -ours) > 0 > shells.stiffness(mesh, -0.96 * without)


def test_elastic_webs_rack_no_sooner_for_leaning():
    core, cells = CoreSection(5e-3, 8.5e-3, 0.254e-3, 0.13e-3), 8
    mesh = strip(core, cells, core.spacing / 2, whole=True)
    usual = buckling.sway(MODULUS, core.height, core.spacing, core.web, core.face) / core.spacing
    upright, leaning = (shells.vanishes(lambda p, x=x: shells.stiffness(mesh, x, p), 0.0, usual) for x in (0.0, 0.015))
    assert leaning > 0.98 * upright > usual


def test_deep_webs_buckle_along_their_length():
    core = CoreSection(12e-3, 5e-3, 0.25e-3, 0.1e-3)
    mesh, found = strip(core, 4, 0.65 * core.height, 3), strains(core, 4)
    ours = buckling.WEB_BENDING * (core.web / core.height) ** 2 / web_buckling(found.web, found.web_bending)
    assert shells.stiffness(mesh, -ours) > 0 > shells.stiffness(mesh, -2.2 * ours)
