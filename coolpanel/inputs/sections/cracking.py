"""The key coolant.cracking, which may give a fuel's own constants."""

import math
from collections.abc import Iterator

from coolpanel.errors import quote
from coolpanel.inputs import keys
from coolpanel.inputs.table import Reading, Table, rule
from coolpanel.properties import cracking


class Cracking(Table):
    rate: float = keys.quantity("1/s", "A, in the rate constant A exp(-E / RT)", f"{cracking.RATE:g} 1/s")
    activation_energy: float = keys.quantity(
        "J/mol", "E, in that constant", f"{cracking.ACTIVATION_ENERGY / 1e3:g} kJ/mol", least=2e4, most=1e6
    )
    endotherm: float = keys.quantity(
        "J/kg",
        "the heat that a kilogram takes as it cracks",
        f"{cracking.ENDOTHERM / 1e3:g} kJ/kg",
        least=1e4,
        most=4e6,
    )

    @rule
    def spares_a_cool_fuel(self) -> Iterator[tuple[str, str]]:
        """A slip from kcal to kJ would crack the fuel in its tank, and chill it."""
        constant = self.rate * math.exp(-1 / (cracking.UNIVERSAL * 500) * self.activation_energy)
        if constant > 0.01:
            cause = f"with this rate the fuel would crack in {1 / constant:.2g} s at only 500 K"
            yield "activation_energy", f"{cause}. Check both constants and their units"


def read_cracking(raw: object, reading: Reading) -> Cracking | bool:
    if not isinstance(raw, bool | dict):
        raise ValueError(f"expected true, false or a table of {', '.join(Cracking.keys())}, not {quote(raw)}")
    return raw is not False and Cracking.model_validate({} if raw is True else raw, context=reading)
