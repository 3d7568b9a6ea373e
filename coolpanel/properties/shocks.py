"""Weak oblique shocks in air whose specific heat varies with temperature, and which has no time to react."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from coolpanel.numerics.dual import Value, real
from coolpanel.properties.combustion import HOTTEST, Vapour, air
from coolpanel.properties.provenance import Source

SHOCKS = Source("oblique shocks", "the Rankine-Hugoniot relations, in air of variable specific heat")
_STEP = 1e-30  # complex, for the slope of the turn
_WEAKEST = 1e-6  # rise in temperature, as a share; a weaker shock is lost in rounding


class Stream(NamedTuple):
    temperature: Value
    pressure: Value
    speed: Value

    @classmethod
    def at(cls, mach: Value, temperature: Value, pressure: Value) -> "Stream":
        return cls(temperature, pressure, mach * air.sound_speed(temperature))

    @property
    def mach(self) -> Value:
        return self.speed / air.sound_speed(self.temperature)


def hugoniot(rise: Value, warming: Value) -> tuple[Value, Value]:
    """p₂/p₁ - 1 and 1 - v₂/v₁, across the shock that raises h by `rise` times R T₁, and T by the share `warming`.

    h₂ - h₁ = (p₂ - p₁)(v₁ + v₂)/2 is a quadratic in p₂/p₁. Its root is written to keep a faint shock's digits.
    """
    half = rise - warming / 2
    excess = half + (half**2 + warming) / (1 + np.sqrt(half**2 + 1 + warming))
    return excess, (excess - warming) / (1 + excess)


def _jump(gas: Vapour, temperature: Value, speed: Value, warming: Value) -> tuple[Value, Value, Value]:
    """The shock that raises T by the share `warming`: its turn, its pressure ratio and its rise in enthalpy.

    The turn θ follows from tan(β - θ) = (v₂/v₁) tan β.
    """
    energy, rise = gas.constant * temperature, gas.enthalpy(temperature * (1 + warming)) - gas.enthalpy(temperature)
    excess, squeeze = hugoniot(rise / energy, warming)
    normal_squared = energy * excess / squeeze
    tangent = np.sqrt(normal_squared / np.maximum(speed**2 - normal_squared, 1e-12 * normal_squared))
    return np.arctan(squeeze * tangent / (1 + (1 - squeeze) * tangent**2)), 1 + excess, rise


@lru_cache(maxsize=64)  # a search asks again and again for the same flight
def _weak_root(gas: Vapour, packed: bytes) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """By bisection: the weak shock's warming, its turn, and that turn's slope. Too great a turn gives the greatest."""
    temperature, speed, turn = np.frombuffer(packed).reshape(3, -1)
    low, high = np.full_like(speed, _WEAKEST), _WEAKEST + speed**2 / (7 * gas.constant * temperature)
    for _ in range(45):
        middle = (low + high) / 2
        found = _jump(gas, temperature, speed, middle + 1j * _STEP)[0]
        is_short = (found.real < turn) & (found.imag > 0) & (found.real > 1e-4 * middle / (1 + middle))
        low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
    found = _jump(gas, temperature, speed, low + 1j * _STEP)[0]
    return low, found.real, found.imag / _STEP


def _solve(gas: Vapour, stream: Stream, turn: Value) -> list[np.ndarray]:
    given = np.array(np.broadcast_arrays(real(stream.temperature), real(stream.speed), real(turn)), dtype=float)
    return [found.reshape(given.shape[1:])[()] for found in _weak_root(gas, given.tobytes())]


def shock(stream: Stream, turn: Value, gas: Vapour = air) -> Stream:
    """The stream behind a weak shock. One that would detach stays at the greatest turn; see `detachment`."""
    warming, reached, slope = _solve(gas, stream, turn)
    # One Newton step from the root carries its derivatives.
    missing = turn - _jump(gas, stream.temperature, stream.speed, warming)[0]
    warming = warming + missing * ((abs(reached - real(turn)) < 1e-9) / np.maximum(slope, 1e-9))
    _, ratio, rise = _jump(gas, stream.temperature, stream.speed, warming)
    SHOCKS.check("temperature", stream.temperature * (1 + warming), 0.0, HOTTEST / 2, "K")
    speed = np.sqrt(np.maximum(stream.speed**2 - 2 * rise, 1.0))
    return Stream(stream.temperature * (1 + warming), stream.pressure * ratio, speed)


def detachment(stream: Stream, turns: Sequence[float]) -> str | None:
    """Why these turns, in radians, cannot each have an attached shock, if they cannot."""
    for number, turn in enumerate(turns, 1):
        mach, named = float(stream.mach), f"turn {number}, of {np.degrees(turn):.4g} deg,"
        if mach <= 1:
            return f"{named} meets a flow at Mach {mach:.3g}, which is too slow for an oblique shock"
        if turn > (greatest := float(_solve(air, stream, turn)[1])) + 1e-9:
            return (
                f"the shock of {named} would be detached. At Mach {mach:.3g}, which the flow has there, "
                f"the greatest possible turn is {np.floor(10 * np.degrees(greatest)) / 10:.1f} deg"
            )
        stream = shock(stream, turn)
    return None
