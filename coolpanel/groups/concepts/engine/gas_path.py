"""The gas's side of an engine: its stations, its wiring, and its solution between walls of one temperature."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from types import SimpleNamespace
from typing import Any

import numpy as np

from coolpanel.errors import InputError
from coolpanel.groups.concepts.engine.tables import Condition, Duct
from coolpanel.groups.parts.hot_side import along
from coolpanel.numerics.stations import Stations
from coolpanel.properties.combustion import FUELS, Fuel
from coolpanel.properties.provenance import auditing, caution

STEP = 1e-6  # of the duct's length: how far apart the stations on each side of an injector are
FEEDBACK = ("temperature", "pressure", "speed", "recovery_temperature", "reference_temperature")
_STATIONS, _MOST_CORNERS = 201, 30
_MOST_PASSES, _TOLERANCE = 300, 1e-9
_FEWEST_TO_CHOKE = 40  # passes; an early one may seem to choke where the solution does not
_TRIALS = 13  # equivalence ratios tried at once, in each of two rounds, for one that does not choke


@dataclass(frozen=True)
class GasPath:
    duct: Duct
    turns: Sequence[float]
    legs: Mapping[str, Condition]  # by the prefix of their keys

    @property
    def fuel(self) -> Fuel:
        return FUELS[next(iter(self.legs.values())).fuel]

    @property
    def length(self) -> float:
        return self.duct.ends[1] - self.duct.ends[0]

    @cached_property
    def injectors(self) -> list[float]:
        """A position just before the fuel enters and one just after, for each leg that has fuel."""
        places = {leg.injection for leg in self.legs.values() if leg.injection is not None}
        return [place + side * STEP * self.length for place in sorted(places) for side in (0, 1)]

    @property
    def slack(self) -> float:
        """Two positions this close are the same."""
        return STEP * self.length / 4

    def features(self, start: float, end: float) -> np.ndarray:
        """The places between these at which a load has a corner or a step. A long table gives only its sharpest."""
        first, corners = self.duct.ends[0], []
        for profile in {self.duct.height, self.duct.heating_factor, *(leg.burnt for leg in self.legs.values())}:
            if profile and len(profile.positions) > _MOST_CORNERS:
                shape = (np.array(profile.positions) - first) / self.length, np.array(profile.values)
                corners += list(first + self.length * Stations.along(2, profiles=[shape]).place)
            elif profile and len(profile.positions) > 1:
                corners += profile.positions
        found = np.unique([*corners, *self.injectors])
        found = found[np.diff(found, prepend=-np.inf) > self.slack]
        return found[(found > start + 6 * self.slack) & (found < end - self.slack)]

    def positions(self) -> np.ndarray:
        """Evenly spaced, with more at each feature, and where the boundary layer is young."""
        (start, end), run, spacing = self.duct.ends, self.duct.run_length, self.length / (_STATIONS - 1)
        young = run * (1.4 ** np.arange(1, 60) - 1)
        wanted = np.r_[start, self.features(start, end), start + young[young + run < 2.5 * spacing], end]
        even = np.linspace(start, end, _STATIONS)
        return np.union1d(wanted, even[abs(even[:, None] - wanted).min(axis=1) > 0.3 * spacing])

    def stations(self, positions: np.ndarray) -> Stations:
        return Stations((positions - positions[0]) / self.length)

    def profiles(self, positions: np.ndarray) -> dict[str, np.ndarray]:
        """What is given along the duct, as (legs, stations).

        Where two walls meet, a position stands twice. Fuel that enters there reaches only the second.
        """
        is_second = np.diff(positions, prepend=positions[0]) == 0
        near, legs = STEP * self.length / 2, self.legs.values()
        beyond = positions - np.array([[np.inf if leg.injection is None else leg.injection] for leg in legs])
        given = {
            "position": positions,
            "height": along(self.duct.height, positions),
            "heating_factor": along(self.duct.heating_factor, positions),
            "injected": 1.0 * (beyond > np.where(is_second, -3 * near, near)),
            "burnt_share": np.array([along(leg.burnt, positions) for leg in legs]),
        }
        return {name: np.broadcast_to(values, beyond.shape) for name, values in given.items()}

    def note_coverage(self) -> None:
        if len(given := self.duct.heating_factor.positions) > 1:
            near, (start, end) = 1e-3 * self.length, self.duct.ends
            span = f"from {given[0]:.4g} to {given[-1]:.4g} m"
            message = f"duct.heating_factor is extrapolated: it is given {span}, and held level beyond."
            caution(message, given[0] > start + near or given[-1] < end - near)

    def only(self, prefix: str) -> "GasPath":
        return replace(self, legs={prefix: self.legs[prefix]})

    def solve(self, positions: np.ndarray) -> SimpleNamespace:
        """Every variable of the duct, as (legs, columns), with its surface at duct.wall_temperature.

        A leg that takes its fuel from the coolant has it at that temperature too. `choked` marks the stations from
        which the flow cannot be supersonic, and `settled` the legs that converged as far as that.
        """
        if auditing():
            return self._solve(positions)
        return SimpleNamespace(
            **vars(_solved(self.duct, tuple(self.turns), tuple(self.legs.items()), tuple(positions)))
        )

    def _solve(self, positions: np.ndarray) -> SimpleNamespace:
        from coolpanel.components.hot_gas import duct

        legs, wall = list(self.legs.values()), self.duct.wall_temperature
        entries = np.array([leg.entry(self.duct, self.turns) for leg in legs], dtype=float).T[..., None]
        v = SimpleNamespace(width=self.duct.width, run_length=self.duct.run_length, **self.profiles(positions))
        v.entry_temperature, v.entry_pressure, v.entry_speed = entries
        v.equivalence_ratio = np.array([[leg.equivalence_ratio or 0.0] for leg in legs])
        v.fuel_temperature = np.array([[leg.fuel_temperature or wall] for leg in legs])
        v.temperature, v.pressure, v.speed = entries * np.ones_like(positions)
        v.surface_temperature = np.full_like(v.temperature, wall)
        v.recovery_temperature = v.temperature + v.speed**2 / 4000
        v.reference_temperature = (v.recovery_temperature + wall) / 2

        options = {"stations": self.stations(positions), "fuel": self.fuel, "frozen": self.duct.entry is None}
        _run([_piece(kind, options) for kind in (duct.Intake, duct.FuelVapour)], v)
        loop = duct.GasState, duct.BoundaryLayer, duct.HeatLoss, duct.DuctMarch, duct.DuctFlow
        v.pieces = [_piece(kind, options) for kind in loop]
        for passes in range(_MOST_PASSES):
            change = self.advance(v)
            v.choked = np.maximum.accumulate(duct.is_choked(v.sonic_margin), axis=1)
            v.settled = ((change < _TOLERANCE) | v.choked).all(axis=1)
            if v.settled.all() and (passes > _FEWEST_TO_CHOKE or not v.choked.any()):
                break
        return v

    def advance(self, v: SimpleNamespace) -> np.ndarray:
        """One more pass over a solution. Returns the share by which each station changed."""
        before = np.array([getattr(v, name) for name in FEEDBACK])
        _run(v.pieces, v)
        return abs(before / [getattr(v, name) for name in FEEDBACK] - 1).max(axis=0)

    def refuse_choking(self) -> None:
        positions = self.positions()
        mistakes = [
            self._choking(prefix, positions[choked.argmax()], positions)
            for prefix, choked in zip(self.legs, self.solve(positions).choked, strict=True)
            if choked.any()
        ]
        if mistakes:
            raise InputError(*mistakes)

    def _choking(self, prefix: str, place: float, positions: np.ndarray) -> str:
        leg, is_leg = self.legs[prefix], prefix.startswith("mission")
        cause = f"the duct chokes at {place:.3g} m, and the model needs supersonic flow"
        low, high = 0.0, float(leg.equivalence_ratio or 0.0)
        for _ in range(2):
            ratios = np.linspace(low, high, _TRIALS)
            trials = {str(n): leg.model_copy(update={"equivalence_ratio": ratio}) for n, ratio in enumerate(ratios)}
            passing = np.append(replace(self, legs=trials).solve(positions).choked[:, -1], True).argmax()
            if not passing:
                during = f" in {prefix}" if is_leg else ""
                return f"duct.height: {cause}. It chokes{during} even without fuel: open the duct out, or shorten it."
            low, high = ratios[passing - 1], ratios[passing - 1] + ratios[1] - ratios[0]
        scale = 100 if low > 0.2 else 1000
        return (
            f"{prefix if is_leg else 'combustion'}.equivalence_ratio: {cause}. An equivalence ratio of "
            f"{np.floor(0.995 * low * scale) / scale:g} would not choke it; or open the duct out where the fuel burns."
        )


@lru_cache(maxsize=4)
def _solved(
    duct: Duct, turns: tuple[float, ...], legs: tuple[tuple[str, Condition], ...], positions: tuple[float, ...]
) -> SimpleNamespace:
    """By the value of all that it follows from. Each plan of a case needs it, and a run makes half a dozen."""
    return GasPath(duct, turns, dict(legs))._solve(np.array(positions))


def _piece(kind: type, options: Mapping[str, object]) -> Any:
    from coolpanel.components.piece import configure  # which loads OpenMDAO, as reading a case need not

    configure(piece := kind(), options)
    return piece


def _run(pieces: Iterable[Any], v: SimpleNamespace) -> None:
    with np.errstate(all="ignore"):
        for piece in pieces:
            vars(v).update(piece.evaluate(v, len(v.temperature)))
