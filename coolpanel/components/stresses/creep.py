"""Creep over a mission, by Robinson's rule: each leg uses up its time over its time to rupture, and these add to 1."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from types import SimpleNamespace

import numpy as np

from coolpanel.components.piece import Inputs, Outputs, Piece, configure
from coolpanel.components.variables import Variable, point, usage
from coolpanel.numerics.dual import Value, real, take, total
from coolpanel.numerics.smooth import at_least
from coolpanel.properties.materials import Material
from coolpanel.properties.provenance import Source, unaudited

ROBINSON = Source("creep damage over a mission", "Robinson's rule of life fractions")

_OF_THE_LIFE = {
    "life_in_leg": point("s", 3.6e5, "the part of the life that is spent in this leg"),
    "share_of_leg": point("unitless", 0.5, "the share of that part which an instant stands for"),
}
_SHORTEST = 0.01  # of the life
_INSTANT = 1e-6  # s, added to each leg so that one of no duration has a logarithm
_WEAKENED = 1e-6  # a rupture strength this much too low hides every other cause of a usage
_FLATTEST = 0.002  # derivative of log strength against log life, where a curve has levelled off
_NEWTON_STEPS = 12


def _per_leg(per: int | str) -> dict[str, Variable]:
    return {
        "log_usage": Variable(
            "unitless", -1.0, "logarithm of stress over rupture strength in the leg's time", per, per == 1
        ),
        "exponent": Variable("unitless", 6.0, "power of the stress that the leg's damage follows", per, per == 1),
    }


class MissionTime(Piece):
    """The sum of the legs' durations. It is added `over_legs`, like every piece here but `LegDamage`."""

    once = ("mission_time",)
    variables = {"duration": point("s", 600.0, "duration of a leg"), "mission_time": point("s", 1e3, "all the legs")}

    def equations(self, v: Inputs) -> Outputs:
        return {"mission_time": total(v.duration + _INSTANT)}


class LifeInLeg(Piece):
    """The life, shared among the legs as their durations are.

    An instant `in_time` is far shorter than any test of rupture. Its damage is found for a longer time, and it takes
    its own share of that.
    """

    once = ("mission_time",)
    settings = {"life": 3.6e5, "in_time": False}
    variables = MissionTime.variables | _OF_THE_LIFE

    def equations(self, v: Inputs) -> Outputs:
        share = (v.duration + _INSTANT) / v.mission_time
        if not self.in_time:
            return {"life_in_leg": self.life * share}
        longer = _SHORTEST + (1 - _SHORTEST) * share
        return {"life_in_leg": self.life * longer, "share_of_leg": share / longer}


class LegDamage(Piece):
    """The creep damage of one leg, for some `usages` of any other piece: the class that it stands `beside`.

    That piece gives u = σ/σ_rupture for the leg's own time t, and for the whole life. Between the two, rupture
    strength is taken as a power of time, t^(-1/n), so that the damage t/t_rupture is u(t)^n. This is exact where one
    leg does all the damage and where all legs are alike.
    """

    settings = {"beside": Piece, "given": {}, "usages": (), "life": 3.6e5, "in_time": False}

    @cached_property
    def piece(self) -> Piece:
        configure(piece := self.beside(), {"stations": self.stations, **self.options["given"]})
        return piece

    @cached_property
    def variables(self) -> Mapping[str, Variable]:  # type: ignore[override]
        own = {
            f"{name}_{part}": variable
            for name in self.usages
            for part, variable in _per_leg(self.piece.variable(name).per).items()
        }
        return {**self.piece.variables, **own, **_OF_THE_LIFE}

    def weakened(self, v: Inputs, life: Value, factor: float = _WEAKENED) -> Outputs:
        """The other piece's outputs, for materials whose rupture strength at this life is scaled down."""
        for name, setting in self.given.items():
            if isinstance(setting, Material):
                setting = replace(setting, life=life, rupture_factor=factor)
            if name in self.piece.settings:
                setattr(self.piece, name, setting)
        with unaudited():
            return self.piece.equations(v)

    def powers(self) -> dict[str, float]:
        """How each of the other piece's outputs follows 1/σ_rupture: 1 for a stress over it, and 0 if not at all."""
        piece = self.piece
        v = SimpleNamespace(
            **{n: np.full((1, piece.columns(n)), piece.variable(n).typical) for n in piece.interface[0]}
        )
        with np.errstate(all="ignore"):
            weak, weaker = (self.weakened(v, self.life, factor) for factor in (_WEAKENED, _WEAKENED / 10))
            return {name: float(np.nan_to_num(np.log10(np.divide(weaker[name], weak[name]))).max()) for name in weak}

    def equations(self, v: Inputs) -> Outputs:
        longer = 1.001 * self.life  # so that the two times differ even for a leg that is the whole mission
        in_leg, in_life = self.weakened(v, v.life_in_leg), self.weakened(v, longer)
        outputs: Outputs = {}
        for name in self.usages:
            start, end = (np.log(_WEAKENED * each[name] + 1e-12) for each in (in_leg, in_life))
            exponent = 1 / at_least((end - start) / np.log(longer / v.life_in_leg), _FLATTEST, _FLATTEST)
            start = start + np.log(v.share_of_leg) / exponent if self.in_time else start
            outputs |= {f"{name}_log_usage": start, f"{name}_exponent": exponent}
        return outputs


class DamageSum(Piece):
    """The usage U at each station: the damage Σ (u/U)^n would be 1 if every leg's stress were divided by it.

    So U and the damage are 1 together, but U follows the stress, and the damage its sixth power or so.
    """

    once = ("summed",)
    settings = {"per": 1}

    @property
    def variables(self) -> Mapping[str, Variable]:  # type: ignore[override]
        return _per_leg(self.per) | {"summed": usage("stress against creep rupture over the whole mission", self.per)}

    def equations(self, v: Inputs) -> Outputs:
        ROBINSON.cite()
        legs = self.rows("log_usage")
        places = self.columns("log_usage") // legs
        by_place = np.arange(legs * places).reshape(legs, places).T.ravel()
        logs, exponent = take(v.log_usage, by_place), take(v.exponent, by_place)

        def improved(guess: np.ndarray, logs: Value, exponent: Value) -> Value:
            """Newton's step on the logarithm of the damage, which is convex in that of the usage."""
            damage = np.exp(exponent * (logs - guess.repeat(legs, axis=1)))
            whole = total(damage, places)
            return guess + np.log(whole) * whole / total(damage * exponent, places)

        guess = real(logs).reshape(-1, places, legs).max(axis=2)  # from below, so that no term exceeds 1
        for _ in range(_NEWTON_STEPS):
            guess = improved(guess, real(logs), real(exponent))
        return {"summed": np.exp(improved(guess, logs, exponent))}  # one more step at the root has its derivatives


class AtMissionEnd(Piece):
    """A limit has a row for each leg. The sum stands in the last, and the others are nothing."""

    once = ("summed",)
    settings = {"per": 1}

    @property
    def variables(self) -> Mapping[str, Variable]:  # type: ignore[override]
        summed = usage("stress against creep rupture over the whole mission", self.per)
        return {"summed": summed, "usage": summed}

    def equations(self, v: Inputs) -> Outputs:
        legs, places = self.rows("usage"), self.columns("summed")
        column = np.arange(legs * places)
        return {"usage": take(v.summed, column % places) * (column >= (legs - 1) * places)[None, :]}
