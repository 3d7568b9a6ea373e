"""The tables [sensors.NAME]: what a test measures, where, and how well."""

from collections.abc import Iterator

from coolpanel.errors import fold, quote
from coolpanel.inputs import keys
from coolpanel.inputs.sections.uncertainty import read_deviation
from coolpanel.inputs.table import BAD, REQUIRED, Key, KeyField, Reading, Table, if_a_table, rule

MAX_SENSORS = 200
UNITS = {
    "metal_temperature": "K",
    "coolant_temperature": "K",
    "coolant_pressure": "Pa",
    "surface_temperature": "K",
    "heat_flux": "W/m**2",
}
OTHER_COLUMNS = ("time", "name", "leg")  # of a file of readings


class Sensor(Table):
    quantity: str = keys.named("what it reads", *UNITS, default=REQUIRED, choose=False)
    position: float = keys.quantity("m", "its distance from the upstream edge, or along a duct", least=-1e3)
    depth: float | None = keys.quantity("m", "below the hot face, over a web", None, least=0.0)
    error: str | None = keys.text('one standard deviation, such as "2 K" or "3 %" of the reading', None)
    wall: str | None = keys.text("in an engine, the wall that it is in", None)

    @property
    def units(self) -> str:
        return UNITS[self.quantity]

    @property
    def deviation(self) -> tuple[float, bool]:
        """Its error in SI or as a share of the reading, and whether it is the second."""
        return read_deviation(self.error or "", self.units)

    @rule
    def is_consistent(self) -> Iterator[tuple[str, str]]:
        if self.depth is not None and self.quantity != "metal_temperature":
            yield "depth", f"not used, since only a metal_temperature has a depth, and this is a {self.quantity}"
        try:
            if self.error is not None and self.deviation[0] <= 0:
                yield "error", f"{quote(self.error)} must be positive"
        except ValueError as error:
            yield "error", str(error)


def sensors() -> KeyField:
    def read(raw: object, reading: Reading) -> dict[str, Sensor]:
        if not isinstance(raw, dict) or not 1 <= len(raw) <= MAX_SENSORS:
            raise ValueError(f"expected from 1 to {MAX_SENSORS} tables, such as [sensors.tc1]")
        found, mistakes = dict[str, Sensor](), len(reading.mistakes)
        for name, entry in raw.items():
            with reading.at(name):
                if not isinstance(entry, dict):
                    raise ValueError("expected a table of its own for each sensor, such as [sensors.tc1]")
                if not fold(name) or fold(name) in (*OTHER_COLUMNS, *map(fold, found)):
                    raise ValueError("choose another name: a file of readings could not tell this from another column")
                found[name] = Sensor.model_validate(entry, context=reading)
                reading.mistakes += (f"{'.'.join(reading.path)}.{each}" for each in found[name].contradictions())
        return found if len(reading.mistakes) == mistakes else BAD

    json = {"type": "object", "additionalProperties": if_a_table(Sensor.model_fields)}
    description = f"what a test measures: each has {', '.join(f'`{name}`' for name in Sensor.model_fields)}"
    return Key(description, None, "[sensors.NAME] tables", read, json=json).field()
