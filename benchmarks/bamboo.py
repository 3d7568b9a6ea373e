"""A channel's analysis, and the combustor wall's whole optimisation, against one analysis by `cusfbamboo`."""

import contextlib
import io
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

import coolpanel
from benchmarks.timing import analysis_time, seconds
from coolpanel.components.conduction.channels import ChannelConduction
from coolpanel.drivers.searching import repeated
from coolpanel.drivers.searching.search import Designs
from coolpanel.properties.ducts import PlainDuct
from validation import case, values


def against_bamboo() -> dict[str, float]:
    """A straight n-dodecane channel at 100 stations. bamboo's solver marches the same wall with CoolProp's fluid."""
    from CoolProp.CoolProp import PropsSI
    from cusfbamboo.hx import HXSolver

    settings = {"coolant.fluid": "n-dodecane", "coolant.flow_per_channel": "6 g/s", "panel.stations": 100}
    settings["limits.rules"] = "steady"
    design = case("kerosene_channels", settings | {"channels.width": "2 mm", "coating.thickness": "0.5 mm"})
    ours = values(design)
    flow, area, bore, pitch = 6e-3, ours["passage_area"], ours["hydraulic_diameter"], ours["passage_pitch"]
    sizes = {name.removeprefix("channels_"): value for name, value in ours.items() if not np.ndim(value)}
    metal, coating, conduction = design.channels.material, design.coating.material, ChannelConduction()

    def fluid(name: str, state: dict) -> float:
        return PropsSI(name, "T", state["T_c"], "P", state["p_c"], "n-Dodecane")

    def friction(state: dict) -> tuple[float, float]:
        reynolds = flow * bore / (area * fluid("V", state))
        return reynolds, (0.79 * np.log(max(reynolds, 4000)) - 1.64) ** -2

    def jackson(state: dict) -> tuple:
        """His factor for the hot wall, and the Nusselt number that it multiplies."""
        wall = state | {"T_c": max(state["T_cw"], state["T_c"] + 1)}
        capacity = (fluid("H", wall) - fluid("H", state)) / ((wall["T_c"] - state["T_c"]) * fluid("C", state))
        factor = (fluid("D", wall) / fluid("D", state)) ** 0.3 * capacity**0.4
        return factor, lambda reynolds, prandtl, _: 0.0183 * reynolds**0.82 * prandtl**0.5

    def resistances(state: dict) -> list[float]:
        """Of the coolant with the channel's walls, of the coating, and of the gas, per metre."""
        duct = PlainDuct(friction(state)[0])
        nusselt = duct.nusselt(fluid("Prandtl", state), ours["laminar_nusselt"], state["x"] / bore, *jackson(state))
        k, layer = (
            metal.conductivity(state["T_cw"]),
            0.5e-3 / coating.conductivity((state["T_cw"] + state["T_hw"]) / 2),
        )
        local = {"coolant_coefficient": nusselt * fluid("L", state) / bore, "coolant_temperature": 0.0}
        local |= {"face_conductivity": k, "fin_conductivity": k, "coating_resistance": layer}
        local |= {"heating_source": 697.5, "heating_coefficient": 697.5}
        whole = 1 / conduction.equations(SimpleNamespace(**(sizes | local)))["wall_conductance"]
        return [each / pitch for each in (whole - layer - 1 / 697.5, layer, 1 / 697.5)]

    def march() -> Any:
        solver = HXSolver(
            T_c_in=300.0,
            T_h=lambda state: 3297.0,
            p_c_in=ours["inlet_pressure"],
            cp_c=lambda state: fluid("C", state),
            mdot_c=flow,
            V_c=lambda state: flow / (area * fluid("D", state)),
            A_c=lambda state: area,
            Rdx=resistances,
            extra_dQ_dx=lambda state: 0.0,
            dp_dx_f=lambda state: friction(state)[1] * (flow / area) ** 2 / (2 * bore * fluid("D", state)),
            x_start=0.0,
            dx=0.7 / 99,
            x_end=0.7 + 0.7 / 99 * 1.001,
        )
        with contextlib.redirect_stdout(io.StringIO()):
            solver.run()
        return solver.state[99]

    def optimised(load: dict[str, str]) -> float:
        if not load:
            repeated.forget()
        return seconds(partial(coolpanel.optimize, case("combustor_wall", {"limits.rules": "steady"} | load)), 1)

    designs, other = Designs(design), {"load.pressure": "600 kPa"}
    rounds = [(seconds(march, 1), analysis_time(designs, 5), optimised({}), optimised(other)) for _ in range(7)]
    theirs, analysis, optimisation, again = np.min(rounds, axis=0)
    return {
        "theirs": theirs,
        "ours": analysis,
        "optimisation": optimisation,
        "again": again,
        "outlet_difference": march()["T_c"] - ours["outlet_temperature"],
    }
