"""An I-beam whose flanges are at two temperatures, free to grow and to bow."""

from typing import NamedTuple

from coolpanel.components.beams.i_beams import SIZES, stresses
from coolpanel.components.beams.webs import BeamWeb
from coolpanel.components.piece import Inputs, Outputs
from coolpanel.components.start_stop.checks import Check, CycleChecks, compression, strain_range, warmest
from coolpanel.components.start_stop.temperatures import BEAM_TEMPERATURES, STATES
from coolpanel.components.variables import usage
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import greater
from coolpanel.properties import buckling

_FIT = 1.05  # on the strains: it covers the most by which the fitted profile falls short of a network's
_HALF_CLAMPED = 0.5  # the B t_F³ / (H t_w³) at which flanges hold a web halfway to clamped; unverified


class Strains(NamedTuple):
    """Elastic strains, with tension positive."""

    flange: Value  # the top one
    web: Value  # at its most
    mid_web: Value  # its mean, weighed as a clamped plate's buckle weighs it


def lag_strains(flange_share: Value, mismatch: Value, exponent: Value) -> Strains:
    """The top flange would grow by `mismatch` more than the bottom one, and the web by (z/H)ⁿ of that.

    The section stays plane, so what is left is the departure from the straight line of the same force and moment.
    `flange_share` is one flange's share of the area.
    """
    web, n = 1 - 2 * flange_share, exponent
    mean = flange_share + web / (n + 1)
    slope = (flange_share + web * n / ((n + 1) * (n + 2))) / (flange_share + web / 6)
    furthest = (slope / n) ** (1 / (n - 1))
    shares = (
        mean + slope / 2 - 1,
        mean + slope * (furthest * (1 - 1 / n) - 0.5),
        mean - 60 / ((n + 3) * (n + 4) * (n + 5)),
    )
    return Strains(*(_FIT * mismatch * share for share in shares))


class BeamCycle(CycleChecks):
    """The range of strain in the top flange and the web, with all of the pressure's bending added to each.

    A flange that is hotter than its web is compressed, and one that is colder compresses the web. In the start the
    pressure's own share of each buckling load is added. The flanges clamp the web as far as their twisting allows.
    """

    variables = SIZES | BEAM_TEMPERATURES
    variables |= {
        "web_crushing_usage": BeamWeb.variables["web_crushing_usage"],
        "cycle_buckling_usage": usage("buckling of the web or the top flange in a start or a stop"),
        "cycle_shakedown_usage": usage("the range of strain, against that in which the beam stays elastic"),
        "cycle_fatigue_usage": usage("that range, over what the beam stands for ten times its cycles"),
    }

    def equations(self, v: Inputs) -> Outputs:
        return self.usages(v)

    def checks(self, v: Inputs) -> tuple[dict[str, Check], Outputs]:
        metal, flange = self.material, v.flange_width * v.flange_thickness
        flanges = [[getattr(v, f"{state}_{end}_temperature") for end in ("top", "bottom")] for state in STATES]
        share = flange / (2 * flange + v.height * v.web_thickness)
        start, stop = (
            lag_strains(
                share, metal.thermal_strain(top) - metal.thermal_strain(bottom), getattr(v, f"{state}_web_exponent")
            )
            for state, (top, bottom) in zip(STATES, flanges, strict=True)
        )
        hot = warmest(flanges[0] + flanges[1])
        pressed = stresses(v)[0] / (v.safety_factor * metal.elastic_modulus(hot))
        worst = greater(strain_range(start.flange, stop.flange), strain_range(start.web, stop.web)) + pressed

        fixity = flange * v.flange_thickness**2 / (v.height * v.web_thickness**3)
        held = buckling.FACE + (buckling.CLAMPED_FACE - buckling.FACE) * fixity / (fixity + _HALF_CLAMPED)
        allowed = held * (v.web_thickness / v.height) ** 2
        in_web = greater(
            compression(start.mid_web) + allowed * v.web_crushing_usage / v.safety_factor, compression(stop.mid_web)
        )
        in_flange = greater(compression(start.flange - pressed), compression(stop.flange))
        outstand = buckling.FLANGE * (2 * v.flange_thickness / v.flange_width) ** 2
        return {
            "cycle_buckling_usage": Check(greater(in_web, in_flange * allowed / outstand), allowed, hot),
            "cycle_shakedown_usage": Check(worst, self.elastic_range(hot), hot),
        } | self.fatigue(worst, hot), {}
