"""Creep rupture at any life, from the curve for 100 hours (Larson and Miller's rule)."""

import numpy as np
from scipy.constants import hour

from coolpanel.numerics.dual import Value

REFERENCE_LIFE = 100 * hour  # of every rupture_strength curve
USUAL_CONSTANT = 20.0


def equivalent_temperature(temperature: Value, life: Value, constant: Value) -> Value:
    """Where the stress that breaks a metal in `life` seconds would take 100 hours: T (C + log₁₀ hours) is alike."""
    decades = np.log(life / REFERENCE_LIFE) / np.log(10.0)
    return temperature * (1 + decades / (constant + np.log10(REFERENCE_LIFE / hour)))


def least_over_yield(share: Value) -> Value:
    """Rupture over yield strength, at this share of the way from room temperature to a metal's max_temperature.

    It lies below every metal of the library that has creep data of its own, wherever creep is weaker than yield.
    """
    return 0.02 + 1.5 / (1 + np.exp(8 * (np.minimum(share, 3.0) - 0.65)))
