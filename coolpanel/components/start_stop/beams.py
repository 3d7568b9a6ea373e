"""An I-beam whose flanges are at two temperatures, free to grow and to bow."""

from functools import reduce

from coolpanel.components.beams.i_beams import SIZES, stresses
from coolpanel.components.beams.webs import BeamWeb
from coolpanel.components.piece import Inputs, Outputs
from coolpanel.components.start_stop.checks import Check, CycleChecks, compression, strain_range
from coolpanel.components.start_stop.temperatures import BEAM_STRAINS, STATES
from coolpanel.components.variables import usage
from coolpanel.numerics.smooth import greater
from coolpanel.properties import buckling
from coolpanel.properties.beam_lag import Strains

_HALF_CLAMPED = 0.5  # the B t_F³ / (H t_w³) at which flanges hold a web halfway to clamped; unverified


class BeamCycle(CycleChecks):
    """The range of strain in the top flange and the web, with all of the pressure's bending added to each.

    A flange that is hotter than its web is compressed, and one that is colder compresses the web. In the start the
    pressure's own share of each buckling load is added. The flanges clamp the web as far as their twisting allows.
    """

    variables = SIZES | BEAM_STRAINS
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
        start, stop = (Strains(*(getattr(v, f"{state}_{x}_strain") for x in Strains._fields)) for state in STATES)
        hot = v.warmest_temperature
        pressed = stresses(v)[0] / (v.safety_factor * metal.elastic_modulus(hot))
        worst = reduce(greater, map(strain_range, start[:-1], stop[:-1])) + pressed

        fixity = flange * v.flange_thickness**2 / (v.height * v.web_thickness**3)
        held = buckling.FACE + (buckling.CLAMPED_FACE - buckling.FACE) * fixity / (fixity + _HALF_CLAMPED)
        allowed = held * (v.web_thickness / v.height) ** 2
        in_web = greater(
            compression(start.mid_web) + allowed * v.web_crushing_usage / v.safety_factor, compression(stop.mid_web)
        )
        in_flange = greater(compression(-start.flange - pressed), compression(-stop.flange))
        outstand = buckling.FLANGE * (2 * v.flange_thickness / v.flange_width) ** 2
        return {
            "cycle_buckling_usage": Check(greater(in_web, in_flange * allowed / outstand), allowed, hot),
            "cycle_shakedown_usage": Check(worst, self.elastic_range(hot), hot),
        } | self.fatigue(worst, hot), {}
