"""A case: a TOML document, changed by any settings, and read by its concept's schema."""

import copy
import itertools
import re
import tomllib
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar, Self

import tomli_w
from pydantic import PrivateAttr

from coolpanel import plugins
from coolpanel.errors import InputError, Mistake, match, numbered, quote
from coolpanel.inputs import keys
from coolpanel.inputs.files.profiles import off_panel
from coolpanel.inputs.keys import Options
from coolpanel.inputs.sections import legs, schema
from coolpanel.inputs.sections.mission import mission as mission_of
from coolpanel.inputs.sections.rules import PRESETS, Rules
from coolpanel.inputs.sections.sensors import Sensor
from coolpanel.inputs.sections.sensors import sensors as sensors_of
from coolpanel.inputs.sections.uncertainty import Uncertainty
from coolpanel.inputs.settings import Settings, apply_settings, as_mapping, parse_toml, remove
from coolpanel.inputs.table import Reading, Table, Unreadable, rule, table
from coolpanel.inputs.text import read_text
from coolpanel.plain_data import Document, Json

_SCALES = {"kelvin": "K", "degree_Celsius": "°C", "degree_Fahrenheit": "°F", "degree_Rankine": "°R"}


class Case(Table):
    """The keys that every concept has. A concept narrows these tables and adds its own."""

    computed: ClassVar[frozenset[str]] = frozenset(
        {"inlet_pressure", "outlet_temperature", "coolant_flow", "heat_from_gas", "heat_to_coolant", "mass"}
        | {"core_pressure_drop", "design_wall_temperature", "peak_metal_temperature", "peak_surface_temperature"}
    )

    title: str = keys.text("a title for the summary and the report", "")
    concept: str = keys.plugin("concepts", "the kind of panel")
    panel: schema.Panel = table(schema.Panel, "the panel's plan")
    load: schema.Condition = table(schema.Condition, "the flight condition")
    mission: dict[str, schema.Condition] | None = mission_of(schema.Condition, has_flow=False)
    limits: schema.Limits = table(schema.Limits, "limits to move or lift", {})
    optimizer: schema.Optimizer = table(schema.Optimizer, "the search", {})
    uncertainty: Uncertainty | None = table(Uncertainty, "what scatters, and the reliability to size for", None)
    sensors: dict[str, Sensor] | None = sensors_of()
    components: dict[str, str] = schema.components()

    _document: Document
    _text: str
    _units: dict[str, str]
    _files: list[Json] = PrivateAttr(default_factory=list)
    _warnings: list[str] = PrivateAttr(default_factory=list)
    _picks: dict[str, int] = PrivateAttr(default_factory=dict)
    _labels: dict[str, object] = PrivateAttr(default_factory=dict)
    _path: Path | None = None
    _is_stored: bool = False

    @property
    def document(self) -> Document:
        """The case as plain data that stands alone: settings applied, and CSV files read in."""
        return copy.deepcopy(self._document)

    @property
    def text(self) -> str:
        """The same as TOML; the user's own text, comments included, where nothing changed it."""
        return self._text or tomli_w.dumps(self._document)

    @property
    def path(self) -> Path | None:
        """The file that it was read from, if any."""
        return self._path

    @property
    def units(self) -> dict[str, str]:
        """The system, "si" or "us", and the temperature scale in which most of the case was written."""
        return self._units

    @property
    def files_read(self) -> list[dict[str, object]]:
        """For each file that the case refers to, its `key`, its `file`, and a `text` that says what was read."""
        return self._files

    @property
    def warnings(self) -> list[str]:
        """Doubts that arose in reading the case."""
        return self._warnings

    @property
    def legs(self) -> dict[str, Any]:
        """Each flight condition whole, by the prefix of its keys."""
        if self.mission is None:
            return {"load": self.load}
        return {f"mission.{name}": self.load.during(leg) for name, leg in self.mission.items()}

    @property
    def rules(self) -> Rules:
        return PRESETS[self.limits.rules]

    @property
    def wall_names(self) -> list[str]:
        """Of the tables [walls.NAME], which a lone panel lacks."""
        return []

    @property
    def length(self) -> float:
        """Along the gas flow: what the positions of a profile must cover."""
        return self.panel.length

    def changed(self, settings: Settings) -> Self:
        return self._read_again(self.document, settings, list(as_mapping(settings)))

    def without(self, *keys: str) -> Self:
        document = self.document
        for key in keys:
            remove(document, key)
        return self._read_again(document, (), list(keys))

    def _read_again(self, document: Document, settings: Settings, changed: list[str]) -> Self:
        case, keys = from_document(document, settings, stored=self._is_stored), [f"{key}." for key in changed]

        def stands(key: str) -> bool:
            return not f"{key}.".startswith(tuple(keys))

        # The document has the files' rows, but no longer says where they came from.
        case._path = self._path
        case._files = [each for each in self._files if stands(each["key"])] + case._files
        case._warnings = list(dict.fromkeys([x for x in self._warnings if stands(Mistake(x).key)] + case._warnings))
        return case

    def choices(self) -> dict[str, tuple[object, ...]]:
        """The alternatives of each key that was written as a list."""
        return {
            prefix + name: value.values
            for prefix, part in self.tables()
            for name, value in part
            if isinstance(value, Options)
        }

    def choose(self, picks: Iterable[int]) -> Self:
        """The case with one alternative taken, by its index, for each of its choices."""
        case = self
        for (key, values), pick in zip(self.choices().items(), picks, strict=True):
            case = case.replace(key, values[pick])
            case._picks = {**case._picks, key: pick}
            case._labels = {**case._labels, key: labels(values)[pick]}
        return case

    @property
    def picks(self) -> dict[str, int]:
        """The index of the alternative that `choose` took for each key."""
        return self._picks

    @property
    def chosen(self) -> dict[str, object]:
        """For each key that may be a list of alternatives, the name of the one that this case has."""
        return {
            key: getattr(value, "name", value) for key, kind, value in self.entries() if kind.is_choice
        } | self._labels

    def combinations(self) -> Iterator[tuple[int, ...]]:
        return itertools.product(*(range(len(values)) for values in self.choices().values()))

    def first_choice(self) -> Self:
        """The first combination of alternatives that go together. Raises InputError if there is none."""
        complaints: list[str] = []
        for picks in itertools.islice(self.combinations(), 1000):
            case = self.choose(picks)
            if not (found := list(case.contradictions())):
                return case
            complaints = complaints or found
        raise InputError(*complaints)

    def verify(self) -> None:
        """Raise InputError for any mistake that shows only in a case that is otherwise sound."""

    def objections(self) -> Iterator[str]:
        """Mistakes that an earlier release let pass. In the case of a stored run they are only warnings."""
        yield from legs.misplaced_mach(self)

    @rule
    def shocks_fit_a_leg(self) -> schema.Causes:
        yield from legs.detached_shocks(self)

    @rule
    def scatter_fits(self) -> schema.Causes:
        yield from self.uncertainty.mistakes(self) if self.uncertainty else ()

    @rule
    def sensors_lie_on_it(self) -> schema.Causes:
        for name, sensor in (self.sensors or {}).items():
            if not 0 <= sensor.position <= self.length * (1 + 1e-9):
                yield f"sensors.{name}.position", f"{sensor.position:g} m is not from 0 to {self.length:g} m"
            if sensor.wall is not None:
                yield f"sensors.{name}.wall", "not used, since only an engine has several walls"

    @rule
    def whole_legs(self) -> schema.Causes:
        for prefix, leg in self.legs.items():
            yield from ((f"{prefix}.{key}", cause) for key, cause in leg.gaps())


def labels(alternatives: Iterable[Any]) -> list[Any]:
    """What a result calls each alternative of a key."""
    names = [getattr(each, "name", each) for each in alternatives]
    return numbered(names) if all(isinstance(name, str) for name in names) else names


def _idle_keys(case: Case) -> dict[str, str]:
    """Keys that were given but play no part, whichever alternatives are taken."""
    counts = [len(values) for values in case.choices().values()]
    one_at_a_time = [[pick * (i == j) for j in range(len(counts))] for i, n in enumerate(counts) for pick in range(n)]
    found = []
    for picks in one_at_a_time or [[]]:
        idle: dict[str, str] = {}
        for (prefix, part), (_, written) in zip(case.choose(picks).tables(), case.tables(), strict=True):
            with suppress(Unreadable):
                idle |= {prefix + key: why for key, why in part.idle().items() if written.given(key)}
        found.append(idle)
    return {key: why for key, why in found[0].items() if all(key in idle for idle in found)}


def _inline(node: object, files: dict[int, object]) -> Any:
    if isinstance(node, dict):
        return files.get(id(node)) or {key: _inline(value, files) for key, value in node.items()}
    return [_inline(value, files) for value in node] if isinstance(node, list) else node


def from_document(
    document: Document, settings: Settings = (), folder: Path = Path(), text: str = "", stored: bool = False
) -> Any:
    """Read a case from plain data, or one that a run has `stored`. Raises InputError with every mistake in it."""
    original, document = document, copy.deepcopy(document)
    changed = apply_settings(document, settings)
    concept = document.get(match("concept", document) or "")
    try:
        if concept is None:
            raise ValueError(f"missing. Choose from: {', '.join(plugins.available('concepts'))}.")
        if isinstance(concept, list):
            raise ValueError("a case has one concept. Compare several cases with `coolpanel sweep`.")
        kind = plugins.load("concepts", str(concept))
        if not (isinstance(kind, type) and issubclass(kind, Case)):
            raise ValueError(f"the plug-in {quote(concept)} does not give a Concept class.")
    except ValueError as error:
        raise InputError(f"concept: {error}") from None
    reading = Reading(folder, kind.computed)
    case = kind.model_validate(document, context=reading)
    mistakes = reading.mistakes
    for key, why in _idle_keys(case).items():
        if key not in changed and any(other.split(".")[0] == key.split(".")[0] for other in changed):
            remove(document, key)  # a setting made it idle, as a sweep over shapes does
        else:
            mistakes.append(f"{key}: not used, since {why}.")
    with suppress(Unreadable, AttributeError):  # a panel that could not be read has its own mistake
        mistakes += off_panel(reading.read_files, case.length)
    try:
        case.first_choice()
    except InputError as error:
        mistakes += error.mistakes
    if mistakes:
        raise InputError(*_without_echoes(InputError(*mistakes).mistakes))
    if (objections := list(case.objections())) and not stored:
        raise InputError(*objections)
    reading.warnings += [*objections, *legs.doubts(case)]
    case._is_stored = stored
    case._document = _inline(document, reading.files)
    case._text = text if case._document == original else ""
    case._files, case._warnings = reading.read_files, reading.warnings
    case._units = _display_units(reading)
    case.first_choice().verify()
    return case


def _display_units(reading: Reading) -> dict[str, str]:
    is_customary = 2 * sum(unit.customary for unit in reading.units) > len(reading.units)
    scales = Counter(
        _SCALES[unit.names[0]] for unit in reading.units if len(unit.names) == 1 and unit.names[0] in _SCALES
    )
    temperature = scales.most_common(1)[0][0] if scales else "K"
    return {"system": "us" if is_customary else "si", "temperature": temperature}


def _without_echoes(mistakes: list[Mistake]) -> list[Mistake]:
    """A misspelt key is also a missing one, and a misspelt way of heating leaves the panel unheated. Say it once."""
    meant = {mistake.meant for mistake in mistakes if mistake.meant}
    heating = {key for way in schema.Load.ways_of_heating() for key in way}
    meant |= {f"{table}.heat_flux" for table, _, name in (key.rpartition(".") for key in meant) if name in heating}
    return [mistake for mistake in mistakes if mistake.key not in meant]


def read_document(path: Path) -> tuple[Document, str]:
    try:
        text = read_text(path)
        return parse_toml(text), text
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"line (\d+)", str(error))
        shown = f": {quote(text.split(chr(10))[int(line[1]) - 1].strip())}" if line else ""
        hint = 'A value with a unit goes in straight quotes, as in length = "2 ft".'
        raise InputError(f"{path}: not valid TOML: {error}{shown}. {hint}") from None
    except RecursionError:
        raise InputError(f"{path}: nested too deeply to be a case.") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}.") from None


def load(path: str | Path, settings: Settings = (), stored: bool = False) -> Any:
    """Read a case file. Raises InputError with every mistake in it."""
    document, text = read_document(Path(path))
    case = from_document(document, settings, Path(path).parent, text, stored)
    case._path = Path(path).absolute()
    return case
