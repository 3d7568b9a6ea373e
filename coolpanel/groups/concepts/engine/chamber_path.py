"""The gas's side of a chamber: its throat, and its solution between walls of one temperature."""

from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace

import numpy as np

from coolpanel.groups.concepts.engine.gas_path import MOST_PASSES, TOLERANCE, GasPath, made, run
from coolpanel.groups.concepts.engine.tables import Condition
from coolpanel.plain_data import Json
from coolpanel.properties.combustion import Fuel
from coolpanel.properties.propellants import HEATED_AIR, ROCKET_FUELS, Propellants
from coolpanel.properties.shocks import Stream

_SHOULDER = 1.03  # of the throat's diameter: near enough to give its curvature, and far enough to pass over any noise


@dataclass(frozen=True)
class ChamberPath(GasPath):
    @property
    def propellants(self) -> Propellants:
        name = next(iter(self.legs.values())).fuel
        return ROCKET_FUELS[name] if name else HEATED_AIR

    @property
    def fuel(self) -> Fuel:
        return self.propellants.products

    @property
    def is_dual_mode(self) -> bool:
        return False

    @cached_property
    def landmarks(self) -> list[float]:
        """The throat, and the first of the contour's points to either side that is clearly wider, or else its end."""
        places, diameters = np.array(self.duct.shape.positions), np.array(self.duct.shape.values)
        throat = int(diameters.argmin())
        found = [places[throat]]
        for side in (np.arange(throat - 1, -1, -1), np.arange(throat + 1, len(places))):
            found += [*places[side[diameters[side] >= _SHOULDER * diameters[throat]]], *places[side[-1:]]][:1]
        return found

    def options(self, positions: np.ndarray) -> dict[str, object]:
        """For its pieces, at these stations."""
        throat, *shoulders = (int(abs(positions - place).argmin()) for place in self.landmarks)
        return {"propellants": self.propellants, "throat": throat, "shoulders": tuple(shoulders)}

    @property
    def layer(self) -> str:
        return "BartzLayer" if self.duct.heating_law == "bartz" else "NozzleLayer"

    def by_key(self) -> dict[str, list[float]]:
        """Each leg's numbers, by the names that its pieces know."""
        keys = {"chamber_pressure": "pressure"}
        keys |= (
            {"chamber_temperature": "temperature"} if self.propellants.is_air else {"mixture_ratio": "mixture_ratio"}
        )
        found = {name: [getattr(leg, key) for leg in self.legs.values()] for name, key in keys.items()}
        return found | {"outside_pressure": self.outside_pressures}

    def _solve(self, positions: np.ndarray, is_dual_mode: bool) -> SimpleNamespace:
        from coolpanel.components.hot_gas import chamber, duct

        v = SimpleNamespace(run_length=self.duct.run_length, **self.profiles(positions))
        vars(v).update({name: np.array(values, float)[:, None] for name, values in self.by_key().items()})
        v.given_heating_factor, v.temperature = v.heating_factor, v.position
        options = {"stations": self.stations(positions), "fuel": self.fuel} | self.options(positions)
        run([made(duct.ShockPeak, options)], v)
        loop = chamber.Expansion, chamber.NozzleFlow, duct.GasState, getattr(chamber, self.layer)
        v.pieces = [made(kind, options) for kind in (*loop, chamber.EffectiveLength, duct.HeatLoss)]
        run(v.pieces[:1], v)
        v.surface_temperature = np.full_like(v.temperature, self.duct.wall_temperature)
        v.recovery_temperature = v.total_temperature + 0 * v.temperature
        v.reference_temperature = (v.temperature + v.surface_temperature) / 2
        v.distance = v.run_length + v.position - positions[0]
        for passes in range(MOST_PASSES):
            v.settled = (self.advance(v) < TOLERANCE).all(axis=1)
            if passes and v.settled.all():
                break
        return v

    def entry(self, leg: Condition) -> Stream:
        v = type(self)(self.duct, (), {"chamber": leg}).solve(self.positions())
        return Stream(v.temperature[0, 0], v.pressure[0, 0], v.speed[0, 0])

    def described(self, leg: Condition, v: SimpleNamespace) -> Json:
        return {
            "entry": {
                key: float(getattr(v, name)[0, 0])
                for key, name in (("temperature",) * 2, ("pressure",) * 2, ("velocity", "speed"), ("mach",) * 2)
            },
            "chamber_temperature": np.ravel(v.total_temperature).item(),
            "characteristic_velocity": np.ravel(v.characteristic_velocity).item(),
            "thrust": np.ravel(v.thrust).item(),
        }

    def note_separation(self) -> None:
        """A nozzle's own is noted by its piece."""
