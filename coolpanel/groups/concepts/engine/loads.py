"""The loads along an engine's duct between walls of one temperature, as plain data in SI."""

from types import SimpleNamespace

import numpy as np

from coolpanel.groups.concepts.engine.gas_path import GasPath
from coolpanel.plain_data import Json
from coolpanel.properties import shock_trains
from coolpanel.properties.provenance import audited, caution

ALONG = {  # the name in the output: the duct's variable, and its unit
    "position": ("position", "m"),
    "pressure": ("wall_pressure", "Pa"),
    "core_pressure": ("pressure", "Pa"),  # without the peaks of shocks
    "heat_flux": ("flux", "W/m**2"),
    "gas_temperature": ("temperature", "K"),
    "recovery_temperature": ("recovery_temperature", "K"),
    "heat_transfer_coefficient": ("coefficient", "W/m**2/K"),
    "shear": ("shear", "Pa"),
    "velocity": ("speed", "m/s"),
    "mach": ("mach", ""),
    "mass_flux": ("mass_flux", "kg/s/m**2"),
    "oxygen": ("oxygen", ""),
    "core_share": ("core_share", ""),  # of the duct's area
}


def _mode(v: SimpleNamespace, is_dual_mode: bool) -> Json:
    if not is_dual_mode:
        return {"mode": "attached", "train_length": 0.0}
    return {
        "mode": shock_trains.mode(v.least_mach.item(), v.separation.item()),
        "train_length": v.train_length.item(),
        "unstart": v.unstart_usage.item(),
    }


def loads(path: GasPath) -> list[Json]:
    """A table for each leg. The walls are at duct.wall_temperature."""
    tables = []
    for prefix, leg in path.legs.items():
        alone = path.only(prefix)
        v = alone.solve(alone.positions())
        with audited() as audit:
            described = alone.described(leg, v)
            alone.advance(v)
            shock_trains.peak_heating(v.peak_pressure_ratio)
            alone.note_coverage()
            alone.note_unstart()
            alone.note_separation()
            caution("The duct did not converge, so its figures cannot be trusted.", not v.settled.all())
            caution(
                "The fuel is taken to be as hot as the walls, since combustion.fuel_temperature is not given.",
                bool(leg.equivalence_ratio) and leg.fuel_temperature is None,
            )
        v.mass_flux, v.wall_pressure = v.mass_flow / v.area, v.peak_pressure_ratio * v.pressure
        v.core_share = np.minimum(v.mass_flux * v.energy_density / (v.pressure * v.speed), 1.0)
        tables.append(
            {
                "name": prefix.removeprefix("mission."),
                **described,
                **_mode(v, alone.is_dual_mode),
                "wall_temperature": float(path.duct.wall_temperature),
                "air_flow": np.ravel(v.air_flow).item(),
                "fuel_flow": np.ravel(v.fuel_flow).item(),
                "wetted_area": float(v.strip.sum()),
                "heat_load": float(v.lost_heat.sum()),
                **{name: np.ravel(getattr(v, variable)).tolist() for name, (variable, _) in ALONG.items()},
                "warnings": audit.warnings(),
                "sources": audit.citations(),
            }
        )
    return tables
