"""One rule of life for a cooled face that may yield in every cycle: primary stress, ratchet and low-cycle fatigue.

docs/life.md has its derivation and its checks.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import at_least, greater, ramp
from coolpanel.properties.materials import Material
from coolpanel.properties.provenance import Source

RULE = Source(
    "strain range and ratchet of a cooled face", "fitted to perfectly plastic sections; see docs/life.md", "fitted"
)
MANSON = Source("fatigue of a cooled face", "Manson's universal slopes, as quoted in NASA CR-134841, second-hand")
LIFE_FACTOR = 10.0  # on cycles, as in NASA CR-1650
_PLASTIC_HINGE, _CREEP_HINGE = 1.5, 1.25  # shape factors of a plate in bending
_ROUNDING = 2e-5  # of a strain


class Pressed(NamedTuple):
    """The stresses of pressure in a face t thick, over a passage w wide and H high."""

    membrane: Value  # P H / 2t
    bending: Value = 0.0  # P w² / 2t²
    shear: Value = 0.0  # P w / 2t
    axial: Value = 0.0  # of the panel's bending between its beams, taken as a compression

    @classmethod
    def over(cls, pressure: Value, width: Value, height: Value, face: Value, axial: Value = 0.0) -> "Pressed":
        load = pressure / (2 * face)
        return cls(load * height, load * width**2 / face, load * width, axial)

    def von_mises(self, on_membrane: float = 1.0, shape: float = _PLASTIC_HINGE) -> Value:
        """One pascal is added, so that an unstressed face has a derivative."""
        across, along = on_membrane * self.membrane + self.bending / shape, on_membrane * self.axial
        return np.sqrt(across**2 + across * along + along**2 + 3 * self.shear**2 + 1.0)

    def usage(self, material: Material, temperature: Value) -> Value:
        """Against yield and creep rupture, without a safety factor."""
        yielding, rupture = (
            self.von_mises() / material.yield_strength(temperature),
            material.rupture_strength(temperature),
        )
        return yielding if rupture is None else greater(yielding, self.von_mises(shape=_CREEP_HINGE) / rupture)

    @property
    def steering(self) -> Value:
        """The stress that steers plastic flow into a bulge."""
        return self.von_mises(on_membrane=1.5)


def ductility(material: Material, temperature: Value) -> Value:
    """The true strain at fracture."""
    return -np.log(1 - np.minimum(material.reduction_in_area(temperature), 0.999))


def allowed_strain_range(material: Material, temperature: Value, cycles: Value) -> Value:
    """Manson's universal slopes, with the lower of yield and rupture in place of the ultimate strength."""
    MANSON.cite()
    factored, elastic = LIFE_FACTOR * cycles, material.strength(temperature) / material.elastic_modulus(temperature)
    return 3.5 * elastic * factored**-0.12 + (ductility(material, temperature) / factored) ** 0.6


@dataclass(frozen=True)
class Cycle:
    """A face that is heated and cooled again under its coolant's pressure."""

    driving: Value  # δ + g/3
    onset: Value  # δ₀, beyond which the face yields both ways
    pressure_share: Value  # X
    ratchet: Value  # the strain gained in each cycle
    strain_range: Value

    @classmethod
    def of(
        cls,
        material: Material,
        temperatures: tuple[Value, Value],
        mismatch: Value,
        excess: Value,
        steering: Value,
        share: Value,
        web_share: Value,
    ) -> "Cycle":
        """With the face's mean temperature and the coolant's, δ, g, the `steering` stress, φ and β."""
        RULE.cite()
        (mean, cold), poisson = temperatures, material.poisson_ratio
        strength = material.strength(mean)
        hot_yield, pressed = strength / material.elastic_modulus(mean), steering / strength
        elastic = (1 - poisson) * (hot_yield + material.yield_strength(cold) / material.elastic_modulus(cold))
        onset, driving = elastic * at_least(1 - 2 * pressed / 3, 0.02, 0.02) / share, mismatch + excess / 3
        plastic = ramp(driving - onset, _ROUNDING)
        ratchet = 4 * pressed * plastic
        strain = share * mismatch * (1 + web_share / 3) + (1 - share) * plastic + excess
        biaxial = (strain + (1 - 2 * poisson) * ramp(strain - elastic, _ROUNDING)) / (1 - poisson)
        return cls(driving, onset, pressed, ratchet, biaxial + (ratchet + pressed * hot_yield) / 3)

    def allowed_driving(self, strain: Value, cycles: Value) -> Value:
        """The δ + g/3 at which the face gains that strain in so many cycles."""
        return self.onset + strain / (4 * self.pressure_share * cycles)
