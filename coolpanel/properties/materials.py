"""Solid materials: each property a smooth curve against temperature, with its source and range."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.constants import hour

from coolpanel.notices import lacking, stands_in
from coolpanel.numerics.dual import Value, chain, real, varies
from coolpanel.numerics.interpolation import piecewise_cubic
from coolpanel.numerics.smooth import at_least, lesser
from coolpanel.plain_data import Document
from coolpanel.properties import creep
from coolpanel.properties.provenance import Source, auditing, caution

REFERENCE_TEMPERATURE = 293.0  # K; expansion coefficients are means from here
ROOM_TEMPERATURE = 299.0  # K; the warmest at which a data sheet in the library starts

UNITS = {
    "density": "kg/m**3",
    "conductivity": "W/m/K",
    "elastic_modulus": "Pa",
    "poisson_ratio": "",
    "expansion": "1/K",
    "yield_strength": "Pa",
    "rupture_strength": "Pa",
    "reduction_in_area": "",
    "max_temperature": "K",
    "specific_heat": "J/kg/K",
    "oxidation_temperature": "K",  # above which the bare material oxidises fast
    "larson_miller": "",  # the constant that moves rupture_strength to other lives
}
CONSTANTS = ("density", "poisson_ratio", "max_temperature", "oxidation_temperature", "larson_miller")
TRAITS = ("hydrogen_embrittlement", "brittle", "forms_hydrides")  # true or false

# Beyond its data a curve keeps its last trend and levels off within this many kelvin. Strength keeps falling
# for longer, so that an overheated design looks as bad as it is.
_RUN_OUT, _STRENGTH_RUN_OUT = 300.0, 1000.0
_CREEP_ONSET = 0.75  # of the maximum temperature: below it, missing creep data is not worth a warning
_CREEP_FADE = 0.9  # of a rupture curve's first temperature: below it, yield is in charge at any life


def subject(name: str, key: str) -> str:
    """What a warning calls a material's property."""
    return f"{name} {'Larson-Miller fit' if key == 'larson_miller' else key.replace('_', ' ')}"


@dataclass(frozen=True)
class Curve:
    """A positive property: one value, or a monotone cubic through the logarithms of several."""

    key: str
    source: Source
    values: tuple[float, ...]
    temperatures: tuple[float, ...] = ()  # of each value; for a constant, its range, if it has one

    def __call__(self, temperature: Value) -> Value:
        if not self.temperatures:
            self.source.cite()
        else:
            coldest = 0.0 if self.key == "rupture_strength" else self.temperatures[0]
            self.source.check("temperature", temperature, coldest, self.temperatures[-1], "K")
        if len(self.values) == 1:
            return self.values[0]
        pieces, hottest = self._spline
        within = np.minimum(np.maximum(real(temperature), pieces[0, 0]), hottest)
        logarithm, slope = piecewise_cubic(pieces, within, varies(temperature))
        value = np.exp(logarithm)
        return chain(value, (temperature, value * slope)) if varies(temperature) else value

    @cached_property
    def _spline(self) -> tuple[np.ndarray, float]:
        """Its pieces, and where the last one ends."""
        from scipy.interpolate import CubicHermiteSpline, PchipInterpolator

        x, y = np.array(self.temperatures), np.log(self.values)
        slope = PchipInterpolator(x, y)(x, 1)
        hot = _STRENGTH_RUN_OUT if self.key.endswith("strength") else _RUN_OUT
        # Below its first point creep is taken to fade out, which leaves yield in charge.
        cold_rise = 2.0 if self.key == "rupture_strength" else -slope[0] * _RUN_OUT / 2
        spline = CubicHermiteSpline(
            [x[0] - _RUN_OUT, *x, x[-1] + hot], [y[0] + cold_rise, *y, y[-1] + slope[-1] * hot / 2], [0.0, *slope, 0.0]
        )
        return np.vstack([spline.x[:-1], spline.c]), spline.x[-1]


class _Property:
    """A material's curve, as a function of temperature."""

    def __set_name__(self, owner: type, key: str) -> None:
        self.key = key

    def __get__(self, material: "Material", owner: type) -> Callable[[Value], Value]:
        return material.curves[self.key]


@dataclass(frozen=True)
class Material:
    name: str
    kind: str  # "metal", "coating" or "composite"
    curves: Mapping[str, Curve]
    _: KW_ONLY
    traits: Mapping[str, Source] = field(default_factory=dict)  # those of TRAITS that it has, and who says so
    published: Mapping[str, Curve] = field(default_factory=dict)  # the papers' curves, where `curves` corrects them
    tested_hours: tuple[float, ...] = ()  # the range of lives over which larson_miller was checked
    life: Value | None = None  # s; the time at load that rupture_strength allows, where that is not 100 hours
    rupture_factor: float = 1.0  # scales rupture_strength, by which a usage's creep can be told from its yield
    recent: frozenset[str] = frozenset()  # the curves that release 0.2 lacked, and its rules still do
    is_cautious: bool = False  # if it is a metal without creep data, it is taken to creep as badly as any

    conductivity = _Property()
    elastic_modulus = _Property()
    expansion = _Property()
    yield_strength = _Property()
    reduction_in_area = _Property()
    specific_heat = _Property()

    @classmethod
    def from_table(cls, table: Document) -> "Material":
        """Read the layout of the files in data/materials."""

        def source(key: str, row: Document) -> Source:
            return Source(subject(table["name"], key), row["source"], row.get("status", "sourced"))

        def curves(rows: Document) -> dict[str, Curve]:
            return {
                key: Curve(
                    key,
                    source(key, row),
                    tuple(np.atleast_1d(row["value"]).astype(float).tolist()),
                    tuple(row.get("temperature", row.get("range", ()))),
                )
                for key, row in rows.items()
                if key in UNITS
            }

        return cls(
            table["name"],
            table["kind"],
            curves(table),
            traits={key: source(key, row) for key, row in table.items() if key in TRAITS and row["value"]},
            published=curves(table.get("published", {})),
            tested_hours=tuple(table.get("larson_miller", {}).get("hours", ())),
            recent=frozenset(key for key, row in table.items() if key in UNITS and row.get("full_rules_only")),
        )

    def for_life(self, life: Value) -> "Material":
        """The same material, whose strength allows this many seconds at load."""
        return replace(self, life=life)

    def as_published(self) -> "Material":
        """With the papers' own curves, for the published rules."""
        return replace(self, curves={**self.curves, **self.published}) if self.published else self

    @property
    def brittle(self) -> bool:
        """Whether it breaks without yielding. Its `yield_strength` is then an allowable, and it cannot shake down."""
        return "brittle" in self.traits

    def note_environment(self, temperature: Value, bare: bool, hydrogen: bool) -> None:
        """Warn of the attack that no limit sizes for: on a part that is `bare` to hot gas, or wetted by `hydrogen`."""
        if bare and (onset := self.curves.get("oxidation_temperature")):
            hottest, limit = np.max(real(temperature)), np.min(real(onset.values[0]))
            if hottest > limit:
                onset.source.cite()
                caution(
                    f"Bare {self.name} oxidises fast above {limit:.0f} K, and reaches {hottest:.0f} K. "
                    "It needs a protective coating, which is not sized or weighed."
                )
        if hydrogen and (source := self.traits.get("hydrogen_embrittlement")):
            source.cite()
            caution(f"Hydrogen embrittles {self.name}, and wets it here. Its strength and ductility are those in air.")
            caution(lacking(self.name, "strength as a hydride", "that is not checked"), "forms_hydrides" in self.traits)

    def _constant(self, key: str) -> float:
        self.curves[key].source.cite()
        return self.curves[key].values[0]

    @property
    def density(self) -> float:
        return self._constant("density")

    @property
    def poisson_ratio(self) -> float:
        return self._constant("poisson_ratio")

    @property
    def max_temperature(self) -> float:
        return self._constant("max_temperature")

    def thermal_strain(self, temperature: Value) -> Value:
        return self.expansion(temperature) * (temperature - REFERENCE_TEMPERATURE)

    def tangent_expansion(self, temperature: Value) -> Value:
        """The slope of the thermal strain, over 2 K."""
        return (self.thermal_strain(temperature + 1) - self.thermal_strain(temperature - 1)) / 2

    def rupture_strength(self, temperature: Value) -> Value | None:
        """The stress that breaks it in its `life`, or else in 100 hours. None for a material with no creep data."""
        equivalent = temperature
        if self.life is not None:
            constant = (
                self.curves["larson_miller"].values[0] if "larson_miller" in self.curves else creep.USUAL_CONSTANT
            )
            equivalent = creep.equivalent_temperature(temperature, self.life, constant)
        if "rupture_strength" not in self.curves:
            if self.is_cautious and self.kind == "metal" and "max_temperature" in self.curves and not self.brittle:
                return self._weakest_rupture(temperature, equivalent)
            hottest = self.curves["max_temperature"].values[0] if "max_temperature" in self.curves else 0.0
            caution(
                lacking(self.name, "rupture_strength", "creep is not checked"),
                real(equivalent) > _CREEP_ONSET * real(hottest),
            )
            return None
        if self.life is not None and auditing():
            self._note_life(real(self.life), real(temperature), real(equivalent))
        strength = self.curves["rupture_strength"](equivalent)
        return strength if self.rupture_factor == 1 else self.rupture_factor * strength

    def _weakest_rupture(self, temperature: Value, equivalent: Value) -> Value:
        span = self.curves["max_temperature"].values[0] - REFERENCE_TEMPERATURE
        ratio = creep.least_over_yield((equivalent - REFERENCE_TEMPERATURE) / span)
        caution(stands_in(self.name, "rupture_strength", "the least of the library's metals"), real(ratio) < 1.02)
        return ratio * self.yield_strength(temperature)

    def _note_life(self, life: Value, temperature: Value, equivalent: Value) -> None:
        """Say what the move from 100 hours rests on, wherever the metal is hot enough to creep."""
        curve, moved = self.curves["rupture_strength"], ~np.isclose(life, creep.REFERENCE_LIFE)
        if len(curve.values) == 1:
            caution(f"{self.name}'s rupture_strength is one value, so limits.life cannot move it from 100 h.", moved)
            return
        creeping = moved & (np.maximum(temperature, equivalent) > _CREEP_FADE * curve.temperatures[0])
        if constant := self.curves.get("larson_miller"):
            shortest, longest = self.tested_hours or (0.0, np.inf)
            constant.source.check("life", life / hour, shortest, longest, "h", creeping)
        else:
            caution(
                f"{self.name} has rupture data for 100 h only. They are moved to limits.life by Larson and Miller's "
                f"rule, with an assumed constant of {creep.USUAL_CONSTANT:g}.",
                creeping,
            )

    def strength(self, temperature: Value) -> Value:
        """The lower of yield and creep rupture (NASA CR-1650, appendix F)."""
        yielding, rupture = self.yield_strength(temperature), self.rupture_strength(temperature)
        return yielding if rupture is None else lesser(yielding, rupture)

    def warm_strength(self, temperature: Value) -> Value:
        """The same, with no credit for cold: for parts that are under load before the coolant chills them."""
        return self.strength(at_least(temperature, ROOM_TEMPERATURE, 5.0))
