"""The table [load_source]: heating that a plug-in computes from keys of its own."""

from coolpanel import plugins
from coolpanel.errors import match, quote
from coolpanel.groups.plan import Plan
from coolpanel.inputs import keys
from coolpanel.inputs.table import Key, KeyField, Reading, Table
from coolpanel.numerics.stations import Stations


class HeatSource(Table):
    """Subclass this, give it keys, and register it under `coolpanel.load_sources`. It heats any marched concept."""

    name: str = keys.plugin("load_sources", "the source of the heating")

    def wire(self, plan: Plan, stations: Stations) -> None:
        """Give `gas_side_given_flux`, or `gas_side_coefficient` and `recovery_temperature`, or all three.

        Each of its numbers is already a variable, `load_source_KEY`.
        """
        raise NotImplementedError

    def rough_flux(self, wall_temperature: float) -> float:
        """The mean heat flux, well enough to choose a starting flow."""
        raise NotImplementedError


def load_source() -> KeyField:
    def read(raw: object, reading: Reading) -> HeatSource:
        if not isinstance(raw, dict) or not match("name", raw):
            raise ValueError(f"expected a table with the name of a source from `coolpanel list`, not {quote(raw)}")
        kind = plugins.load("load_sources", name := str(raw[match("name", raw)]))
        if not (isinstance(kind, type) and issubclass(kind, HeatSource)):
            raise ValueError(f"the plug-in {quote(name)} does not give a HeatSource class")
        return kind.model_validate(raw, context=reading)

    return Key(
        "a plug-in that heats the panel, in place of [load]'s heating", None, "a table with its `name` and keys", read
    ).field()
