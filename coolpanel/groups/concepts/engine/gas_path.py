"""The gas's side of an engine: its stations, its wiring, and its solution between walls of one temperature."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from types import SimpleNamespace
from typing import Any

import numpy as np
from scipy.constants import atm

from coolpanel.errors import InputError
from coolpanel.groups.concepts.engine.tables import Condition, Duct
from coolpanel.groups.parts.hot_side import along
from coolpanel.inputs.keys import Profile
from coolpanel.numerics.stations import Stations
from coolpanel.plain_data import Json
from coolpanel.properties.combustion import FUELS, Fuel
from coolpanel.properties.provenance import auditing, caution, unaudited
from coolpanel.properties.shocks import Stream

STEP = 1e-6  # of the duct's length: how far apart the stations on each side of an injector are
FEEDBACK = ("temperature", "pressure", "speed", "recovery_temperature", "reference_temperature")
_FACTORS = ("heating_factor", "peak_pressure_ratio")  # the keys of the duct that a leg may change
_STATIONS, _MOST_CORNERS = 201, 30
_WIDENING = 0.1  # the most by which the logarithm of a diameter changes from one station to the next
MOST_PASSES, TOLERANCE = 300, 1e-9
_FEWEST_TO_CHOKE = 40  # passes; an early one may seem to choke where the solution does not
_TRIALS = 13  # equivalence ratios tried at once, in each of two rounds, for one that keeps the inlet started


@dataclass(frozen=True)
class GasPath:
    duct: Duct
    turns: Sequence[float]
    legs: Mapping[str, Condition]  # by the prefix of their keys
    holds_attached: bool = False  # the flow does not separate, as long as it can stay supersonic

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

    def by_leg(self, name: str) -> list[Profile]:
        """Each leg's own profile, or else the duct's."""
        return [getattr(leg, name) or getattr(self.duct, name) for leg in self.legs.values()]

    @property
    def has_peaks(self) -> bool:
        return self.duct.given("peak_pressure_ratio") or any(leg.peak_pressure_ratio for leg in self.legs.values())

    @property
    def outside_pressures(self) -> list[float]:
        """By leg."""
        usual = atm if any(leg.pressure is not None for leg in self.legs.values()) else 0.0
        given = ((leg.outside_pressure, self.duct.outside_pressure, usual) for leg in self.legs.values())
        return [next(pressure for pressure in each if pressure is not None) for each in given]

    @property
    def landmarks(self) -> list[float]:
        """Places that must be stations, however long the duct's table is."""
        return []

    def _along_a_contour(self, corners: list[float]) -> list[float]:
        """Further stations, where a round duct widens or narrows fast."""
        places = np.unique([*self.duct.ends, *np.clip(corners, *self.duct.ends)])
        logs = np.log(along(self.duct.shape, places))
        counts = np.ceil(abs(np.diff(logs)) / _WIDENING).astype(int)
        return [x for a, b, n in zip(places, places[1:], counts, strict=False) for x in np.linspace(a, b, n + 1)[1:-1]]

    def features(self, start: float, end: float) -> np.ndarray:
        """The places between these at which a load has a corner or a step. A long table gives only its sharpest."""
        first, corners, outline = self.duct.ends[0], list(self.landmarks), self.duct.shape
        factors = [profile for name in _FACTORS for profile in self.by_leg(name)]
        if self.duct.is_round:  # its heating follows its narrowest part
            factors.append(Profile(outline.positions, tuple(1 / diameter for diameter in outline.values)))
        for profile in {outline, *factors, *(leg.burnt for leg in self.legs.values())}:
            if profile and len(profile.positions) > _MOST_CORNERS:
                shape = (np.array(profile.positions) - first) / self.length, np.array(profile.values)
                corners += list(first + self.length * Stations.along(2, profiles=[shape]).place)
            elif profile and len(profile.positions) > 1:
                corners += profile.positions
        corners += self._along_a_contour(corners) if self.duct.is_round else []
        found = np.unique([*corners, *self.injectors])
        found = found[np.diff(found, prepend=-np.inf) > self.slack]
        return found[(found > start + 6 * self.slack) & (found < end - self.slack)]

    def positions(self) -> np.ndarray:
        """Evenly spaced, with more at each feature, and where the boundary layer is young."""
        (start, end), ahead, spacing = self.duct.ends, self.duct.run_length, self.length / (_STATIONS - 1)
        young = ahead * (1.4 ** np.arange(1, 60) - 1)
        wanted = np.r_[start, self.features(start, end), start + young[young + ahead < 2.5 * spacing], end]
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
            self.duct.shape_key: along(self.duct.shape, positions),
            **{name: np.array([along(profile, positions) for profile in self.by_leg(name)]) for name in _FACTORS},
            "injected": 1.0 * (beyond > np.where(is_second, -3 * near, near)),
            "ahead": np.maximum(np.array([[self.train_end(leg)] for leg in legs]) - positions, 0.0),
            "burnt_share": np.array([along(leg.burnt, positions) for leg in legs]),
        }
        return {name: np.broadcast_to(values, beyond.shape) for name, values in given.items()}

    def train_end(self, leg: Condition) -> float:
        """Where a shock train ends: at the injector or, without one, where the duct is last at its narrowest."""
        if leg.injection is not None:
            return leg.injection
        height = self.duct.shape
        return self.duct.length or height.positions[len(height.values) - 1 - int(np.argmin(height.values[::-1]))]

    def note_coverage(self) -> None:
        near, (start, end) = 1e-3 * self.length, self.duct.ends
        for name in _FACTORS:
            for (prefix, leg), profile in zip(self.legs.items(), self.by_leg(name), strict=True):
                if len(given := profile.positions) > 1:
                    key = f"{prefix if getattr(leg, name) else 'duct'}.{name}"
                    span = f"from {given[0]:.4g} to {given[-1]:.4g} m"
                    message = f"{key} is extrapolated: it is given {span}, and held level beyond."
                    caution(message, given[0] > start + near or given[-1] < end - near)

    def only(self, prefix: str) -> "GasPath":
        return replace(self, legs={prefix: self.legs[prefix]}, holds_attached=not self.is_dual_mode)

    @cached_property
    def is_dual_mode(self) -> bool:
        """A duct that would choke cannot be held attached."""
        return not self.holds_attached or bool(self._remembered(self.positions(), False).choked.any())

    def solve(self, positions: np.ndarray) -> SimpleNamespace:
        """Every variable of the duct, as (legs, columns), with its surface at duct.wall_temperature.

        A leg that takes its fuel from the coolant has it at that temperature too. `choked` marks the stations from
        which the flow cannot be supersonic, and `settled` the legs that converged.
        """
        return (self._solve if auditing() else self._remembered)(positions, self.is_dual_mode)

    def _remembered(self, positions: np.ndarray, is_dual_mode: bool) -> SimpleNamespace:
        with unaudited():
            kind: Any = type(self)
            legs = tuple(self.legs.items())
            found = _solved(kind, self.duct, tuple(self.turns), legs, tuple(positions), is_dual_mode)
        return SimpleNamespace(**vars(found))

    def _solve(self, positions: np.ndarray, is_dual_mode: bool) -> SimpleNamespace:
        from coolpanel.components.hot_gas import dual_mode, duct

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
        v.wall_temperature, v.state_plateau, v.given_heating_factor = wall, v.entry_pressure, v.heating_factor

        options = {"stations": self.stations(positions), "fuel": self.fuel, "frozen": self.duct.entry is None}
        options["is_round"] = self.duct.is_round
        run([made(kind, options) for kind in (duct.Intake, duct.FuelVapour, duct.ShockPeak, dual_mode.Isolator)], v)
        loop: list[type] = [duct.GasState, duct.BoundaryLayer, duct.HeatLoss, duct.DuctMarch]
        loop += [dual_mode.Plateau, dual_mode.CoreFlow, dual_mode.Unstart] if is_dual_mode else [duct.DuctFlow]
        v.pieces = [made(kind, options) for kind in loop]
        for passes in range(MOST_PASSES):
            change = self.advance(v)
            v.choked = np.maximum.accumulate(duct.is_choked(v.sonic_margin), axis=1)
            is_lost = v.choked & (not is_dual_mode)  # an attached flow need converge only as far as it can pass
            v.settled = ((change < TOLERANCE) | is_lost).all(axis=1)
            if v.settled.all() and (passes > _FEWEST_TO_CHOKE or not is_lost.any()):
                break
        return v

    def entry(self, leg: Condition) -> Stream:
        return leg.entry(self.duct, self.turns)

    def described(self, leg: Condition, v: SimpleNamespace) -> Json:
        """For `coolpanel loads`: what feeds the duct in a leg, whose solution this is."""
        entry = self.entry(leg)
        state = {"temperature": entry.temperature, "pressure": entry.pressure, "velocity": entry.speed}
        return {"entry": {name: float(value) for name, value in (state | {"mach": entry.mach}).items()}}

    def advance(self, v: SimpleNamespace) -> np.ndarray:
        """One more pass over a solution. Returns the share by which each station changed."""
        before = np.array([getattr(v, name) for name in FEEDBACK])
        run(v.pieces, v)
        return abs(before / [getattr(v, name) for name in FEEDBACK] - 1).max(axis=0)

    def _free_flow(self, legs: Mapping[str, Condition]) -> SimpleNamespace:
        """In the mode that each of these legs finds."""
        return replace(self, legs=legs)._remembered(self.positions(), True)

    def _unstarted(self) -> dict[str, Condition]:
        usages = self._free_flow(self.legs).unstart_usage.ravel() if self.is_dual_mode else ()
        return {prefix: leg for (prefix, leg), usage in zip(self.legs.items(), usages, strict=False) if usage > 1}

    def refuse_choking(self) -> None:
        """Of a duct that cannot pass its air alone."""
        if not (dry := {prefix: _burning(leg, 0.0) for prefix, leg in self._unstarted().items()}):
            return
        v = self._free_flow(dry)
        if (usage := v.unstart_usage.ravel()).max() > 1:
            prefix, place = list(dry)[usage.argmax()], self.positions()[v.sonic_margin[usage.argmax()].argmin()]
            during = f" in {prefix}" if prefix.startswith("mission") else ""
            raise InputError(
                f"duct.{self.duct.shape_key}: even without fuel the inlet unstarts{during}, for the duct is nearest "
                f"to choking at {place:.3g} m. Open it out there, or shorten it."
            )

    def note_unstart(self) -> None:
        """Say what would start the first leg that is unstarted."""
        for prefix, leg in list(self._unstarted().items())[:1]:
            low, high = 0.0, float(leg.equivalence_ratio or 0.0)
            for _ in range(2):
                ratios = np.linspace(low, high, _TRIALS)
                usages = self._free_flow({str(n): _burning(leg, ratio) for n, ratio in enumerate(ratios)}).unstart_usage
                started = max(int(np.append(usages > 1, True).argmax()) - 1, 0)
                low, high = ratios[started], ratios[started] + ratios[1] - ratios[0]
            scale = 100 if low > 0.2 else 1000
            table = prefix if prefix.startswith("mission") else "combustion"
            caution(
                f"{table}.equivalence_ratio: the inlet unstarts, so these loads are not real. An equivalence ratio of "
                f"{np.floor(0.995 * low * scale) / scale:g} would keep it started; or lengthen the isolator, or open "
                "the duct out where the fuel burns."
            )

    def note_separation(self) -> None:
        caution(
            "The duct's flow is held attached, but would begin to separate. The full rules find its shock train.",
            not self.is_dual_mode and self._free_flow(self.legs).separation.max() > 0.1,
        )


def _burning(leg: Condition, ratio: float) -> Condition:
    return leg.model_copy(update={"equivalence_ratio": ratio})


@lru_cache(maxsize=4)
def _solved(
    kind: type[GasPath],
    duct: Duct,
    turns: tuple[float, ...],
    legs: tuple[tuple[str, Condition], ...],
    positions: tuple[float, ...],
    is_dual_mode: bool,
) -> SimpleNamespace:
    """By the value of all that it follows from. Each plan of a case needs it, and a run makes half a dozen."""
    return kind(duct, turns, dict(legs))._solve(np.array(positions), is_dual_mode)


def made(kind: type, options: Mapping[str, object]) -> Any:
    from coolpanel.components.piece import configure  # which loads OpenMDAO, as reading a case need not

    configure(piece := kind(), options)
    return piece


def run(pieces: Iterable[Any], v: SimpleNamespace) -> None:
    with np.errstate(all="ignore"):
        for piece in pieces:
            vars(v).update(piece.evaluate(v, len(v.temperature)))
