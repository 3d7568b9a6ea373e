"""What stands in for a coolant that is shut off."""

from coolpanel.numerics.dual import Value, real

TRICKLE = 1e-10  # kg/(s m²); a coolant that is shut off moves this fast, and so takes the wall's temperature
MASS_TRICKLE = 1e-8  # kg/s; the same for an engine's whole stream


def is_dry(flow: Value, trickle: float = TRICKLE) -> Value:
    """Whether this flow only stands in for a coolant that is shut off."""
    return real(flow) <= trickle
