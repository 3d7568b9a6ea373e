"""A web core whose faces are at two temperatures, held flat by its beams and free to grow."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coolpanel.components.piece import Inputs, Outputs
from coolpanel.components.start_stop.checks import NO_STRAIN, Check, CycleChecks, compression, strain_range, warmest
from coolpanel.components.start_stop.temperatures import CORE_TEMPERATURES, STATES
from coolpanel.components.stresses.cells import SIZES, Cells
from coolpanel.components.stresses.faces import LAG
from coolpanel.components.variables import length, usage
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import at_least, greater
from coolpanel.properties import buckling
from coolpanel.properties.buckling import POISSON
from coolpanel.properties.lag import CoreSection

_PROPPED_WEB = 4.9  # in compression, with one edge clamped and one hinged: the classical 5.42 π² / (12 (1 − ν²))
_PLASTIC_HINGE = 1.5  # the shape factor of a plate in bending


class Strains(NamedTuple):
    """Elastic strains, σ/E, with tension positive: along the webs and across them, and of bending at the edge."""

    front: Value
    back: Value
    front_across: Value
    back_across: Value
    web: Value  # the mean along the webs, before or after they have settled, whichever is the more compressive
    web_bending: Value  # in their own plane, at their back edge
    web_root: Value = 0.0  # where the outermost web meets the front face
    back_joint: Value = 0.0  # in the back face, where that web meets it


def lag_strains(
    core: CoreSection, width: Value, mismatch: Value, web_mismatch: Value, moduli: Sequence[Value], skin: Value
) -> Strains:
    """For a front that would grow by `mismatch` more than the back, and webs that would grow by `web_mismatch` more.

    The `moduli` are the front's, the back's and the webs', and `skin` is the E t that an exchanger adds to the front.
    The back face is at its worst a little later than the front, so it takes the webs to have settled.

    Along the webs all layers stretch alike. Across them, upright webs lean, and so hold the faces together only as a
    shear layer of stiffness k: with λ² = k (1 − ν²)(1/K_front + 1/K_back), the middle of a panel 2a wide has
    1 − sech λa of full restraint, and at its edge the faces slip by (1 + ν) Δε tanh(λa)/λ.
    """
    front, back = moduli[0] * core.face + skin, moduli[1] * core.face
    webs = moduli[2] * core.web_metal
    whole, compliance = front + back + webs, (1 - POISSON**2) * (1 / front + 1 / back)
    slip = (1 + POISSON) * mismatch
    force = slip / compliance
    bending: tuple[Value, ...] = ()
    if not core.triangular:
        # A web is a column that the exchanger clamps at the front, and that the back face holds as a spring.
        spring = 12 * (core.face / core.web) ** 3 * core.height / core.spacing
        top, bottom = 6 - 12 / (4 + spring), 6 * spring / (4 + spring)  # its end moments, in D ψ / h
        stiffness = (top + bottom) * buckling.rigidity(moduli[2], core.web) / (core.height**3 * core.spacing)
        decay = np.sqrt(stiffness * compliance)
        edge = np.exp(-decay * width / 2)
        force = force * (1 - 2 * edge / (1 + edge * edge))
        surface = slip * np.tanh(decay * width / 2) / decay * core.web / (2 * (1 - POISSON**2) * core.height**2)
        bending = top * surface, bottom * surface * (core.web / core.face) ** 2 / 2
    across, grown = (-force / front, force / back), (mismatch * front + web_mismatch * webs) / whole
    settled = mismatch * (front + core.settled_web * webs) / whole
    return Strains(
        POISSON * across[0] + grown - mismatch,
        POISSON * across[1] + settled,
        *across,
        -at_least(web_mismatch - grown, core.settled_web * mismatch - settled, NO_STRAIN),
        mismatch / 2,
        *bending,
    )


def web_buckling(mean: Value, bending: Value) -> Value:
    """The strain of pure bending that is as near to buckling a web, by the parabola R_c + R_b² = 1."""
    half = compression(mean) * buckling.WEB_BENDING / (2 * _PROPPED_WEB)
    return half + np.sqrt(half * half + bending * bending)


def _with_bending(along: Value, bending: Value) -> Value:
    """Von Mises's equivalent, on the worse surface of a long plate that is bent across."""
    return np.sqrt(along * along + (1 - 2 * POISSON) * along * bending + (1 - POISSON + POISSON**2) * bending * bending)


class CoreCycle(CycleChecks):
    """Buckling in either state, and the range of strain between the two states and the unstressed one.

    The exchanger, of the material `skin`, stiffens the front's plane, but gets no credit against its buckling. With
    `in_plane`, the steady peak of the in-plane stress is added to the faces in both states. The pressure compresses the
    front, and may outlast the stop. Strength is taken at the warmest of the two states and the steady one.
    """

    settings = CycleChecks.settings | {"triangular": False, "skin": None, "tubes": False, "in_plane": True}
    variables = SIZES | CORE_TEMPERATURES | LAG
    variables |= {
        "width": length(0.6, "side of the panel across its webs"),
        "skin_thickness": length(2.5e-4, "thickness of the exchanger's hot face, or of its tubes' wall"),
        "cycle_front_buckling_usage": usage("buckling of the front face in a start or a stop"),
        "cycle_back_buckling_usage": usage("buckling of the back face in a start or a stop"),
        "cycle_web_buckling_usage": usage("buckling of the webs along their length in a start or a stop"),
        "cycle_shakedown_usage": usage("the faces' range of strain, against that in which they stay elastic"),
        "cycle_lean_usage": usage("that of the outermost web's joints as it leans, against that at which they hinge"),
        "cycle_fatigue_usage": usage("the core's range of strain, over what it stands for ten times its cycles"),
    }

    def equations(self, v: Inputs) -> Outputs:
        return self.usages(v)

    def checks(self, v: Inputs) -> tuple[dict[str, Check], Outputs]:
        metal, cells = self.material, Cells(v, buckling.Shape(self.triangular))
        faces = [[getattr(v, f"{state}_{face}_temperature") for face in ("front", "back")] for state in STATES]
        core, states = CoreSection(v.height, v.web_spacing, v.face_thickness, v.web_thickness, self.triangular), []
        for state, (front, back) in zip(STATES, faces, strict=True):
            skin = (
                self.skin.elastic_modulus(front) * v.skin_thickness * (np.pi if self.tubes else 1) if self.skin else 0
            )
            behind, web = metal.thermal_strain(back), getattr(v, f"{state}_web_temperature")
            mismatches = metal.thermal_strain(front) - behind, metal.thermal_strain(web) - behind
            moduli = [metal.elastic_modulus(each) for each in (front, back, web)]
            states.append(lag_strains(core, v.width, mismatches[0], mismatches[1], moduli, skin))
        (start, stop), hot = states, warmest([v.coolant_temperature, *faces[0], *faces[1]])
        modulus = metal.elastic_modulus(hot)
        pressed, spread = (
            cells.bending / (v.safety_factor * modulus),
            v.in_plane_stress / modulus if self.in_plane else 0.0,
        )

        def buckles(face: int, *strains: tuple[Value, Value]) -> Check:
            loads = (buckling.biaxial(compression(along - spread), compression(across)) for along, across in strains)
            allowed = buckling.FACE * (cells.face / cells.spacing) ** 2
            return Check(greater(*loads), allowed, warmest(each[face] for each in faces))

        # The pressure bends the webs too, and is counted where that does harm.
        in_webs = [web_buckling(x.web, at_least(x.web_bending + pressed, -x.web_bending, NO_STRAIN)) for x in states]
        ranges = Strains(*map(strain_range, start, stop))
        front, back = (each + pressed + spread for each in (ranges.front, ranges.back))
        elastic, worst = self.elastic_range(hot), greater(front, back)
        checks = {
            "cycle_front_buckling_usage": buckles(
                0, (start.front - pressed, start.front_across), (stop.front - pressed, stop.front_across)
            ),
            "cycle_back_buckling_usage": buckles(1, (start.back, start.back_across), (stop.back, stop.back_across)),
            "cycle_web_buckling_usage": Check(
                greater(*in_webs), buckling.WEB_BENDING * (core.web / core.web_length) ** 2, hot
            ),
            "cycle_shakedown_usage": Check(worst, elastic, hot),
        }
        if not self.triangular:
            # The edge is free of the stress across, and so of its share in that along.
            joints = (
                (front - POISSON * ranges.front_across, ranges.web_root),
                (back - POISSON * ranges.back_across, ranges.back_joint),
            )
            shape = 1.0 if metal.brittle else _PLASTIC_HINGE
            hinges = (_with_bending(along, bending / shape) for along, bending in joints)
            checks["cycle_lean_usage"] = Check(greater(*hinges), elastic, hot)
            worst = greater(worst, greater(*(_with_bending(*joint) for joint in joints)))
        return checks | self.fatigue(worst, hot), {"lag_strain": ranges.front}
