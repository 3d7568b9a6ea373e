"""The base of every table in a case: reads each key, and gathers all the mistakes instead of the first."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any, NoReturn, Self, TypeAlias

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator, model_validator

from coolpanel.errors import Mistake, match, nearest, printable, quote, suggest
from coolpanel.inputs.units import Conversion
from coolpanel.notices import Notice
from coolpanel.plain_data import Document, Json

KeyField: TypeAlias = Any
"""What declares a key in a table's class. It stands where that key's value will, so it must pass for any type."""

REQUIRED: object = type("Required", (), {"__repr__": lambda self: "REQUIRED"})()


@dataclass
class Reading:
    """The state of reading one case."""

    folder: Path
    computed: frozenset[str] = frozenset()  # names of results, which a case cannot give
    mistakes: list[str] = field(default_factory=list)
    path: list[str] = field(default_factory=list)
    units: list[Conversion] = field(default_factory=list)  # of each quantity written
    files: dict[int, object] = field(default_factory=dict)  # the rows read for each { file = ... }, by its id
    read_files: list[dict[str, object]] = field(default_factory=list)  # each with its key, file and a line of text
    warnings: list[str] = field(default_factory=list)
    root: "tuple[type[Table], Any] | None" = None  # the outermost table's schema, and what was written for it

    def note_file(self, file: str, text: str, **more: object) -> None:
        """Record what was taken from a file for the present key, so that the user can check it."""
        key = ".".join(self.path)
        line = printable(f"{key} from {PureWindowsPath(file).name}: {text}")
        self.read_files.append({"key": key, "file": file, "text": line, **more})

    def warn(self, message: str) -> None:
        key = ".".join(self.path)
        self.warnings.append(Notice(printable(f"{key}: {message}."), subject=key))

    def complain(self, message: str, meant: str | None = None) -> None:
        self.mistakes.append(Mistake.at(".".join(self.path), message, meant))

    @contextmanager
    def at(self, *names: str) -> Iterator[None]:
        """Read beneath a key, and turn a ValueError there into a mistake that names it."""
        self.path.extend(name if name.isprintable() and len(name) < 80 else quote(name) for name in names)
        try:
            yield
        except ValueError as error:
            self.complain(str(error))
        except Unreadable:
            pass
        finally:
            del self.path[len(self.path) - len(names) :]

    def known(self, raw: object, names: Iterable[str]) -> Document:
        """A table's entries under their proper names, after complaining of the unknown ones."""
        names = list(names)
        if not isinstance(raw, dict):
            raise ValueError(f"expected a table with keys such as {', '.join(names[:3])}, not {quote(raw)}")
        entries = {}
        for written, value in raw.items():
            with self.at(written):
                name = written if written in names else match(written, names)
                if name in entries:
                    raise ValueError(f"given twice, also as '{name}'")
                if name:
                    entries[name] = value
                elif match(written, self.computed) or match("_".join(self.path[-2:]), self.computed):
                    raise ValueError("this is computed, so it cannot be given. Remove it, or bound it in [limits]")
                else:
                    is_table = isinstance(value, dict) and len(self.path) == 1
                    cause = "this concept does not use such a table" if is_table else "unknown key"
                    meant = nearest(written, names)
                    self.complain(
                        f"{cause}. {suggest(written, names)}", ".".join([*self.path[:-1], meant]) if meant else ""
                    )
        return entries


class Unreadable(Exception):
    """Raised by any use of a value that was a mistake, so that rules which depend on it are passed over."""


class _Bad:
    def _refuse(self, *_: object) -> NoReturn:
        raise Unreadable

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(name) if name.startswith("__") else Unreadable

    __bool__ = __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __iter__ = __mul__ = __rmul__ = _refuse


BAD: Any = _Bad()


@dataclass(frozen=True)
class AlreadyRead:
    """In a document, a value that another table has read and checked, as an engine has for its walls."""

    value: object


@dataclass(frozen=True)
class Key:
    """One key of a case: how it is read, and how the manual and the starter cases describe it."""

    description: str
    default: Any  # as it would be written; None if it may be left out
    form: str  # what may be written, for the manual
    read: Callable[[object, Reading], object]
    unit: str = ""
    table: "type[Table] | None" = None
    is_choice: bool = False  # part of the design, and may be a list of alternatives
    # For named tables that each have a concept, as an engine's walls do: a concept's keys there, or None if unfit.
    by_concept: "Callable[[Any], type[Table] | None] | None" = None

    json: Mapping[str, object] = field(default_factory=dict, compare=False)  # what JSON Schema can say of its value

    def __call__(self, json_schema: Json) -> None:
        json_schema["description"] = f"{self.description} ({self.form})"

    def field(self) -> KeyField:
        return Field(self.default, json_schema_extra=self)


def if_a_table(names: Iterable[str]) -> dict[str, object]:
    """In JSON Schema: any value, but a table only with these keys."""
    return {"properties": dict.fromkeys(names, True), "additionalProperties": False}


def rule(method: Callable[[Any], Iterator[tuple[str, str]]]) -> Any:
    """Mark a method of a table that yields (key, cause) for each contradiction between its keys."""
    method.is_rule = True  # type: ignore[attr-defined]
    return method


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, arbitrary_types_allowed=True, validate_default=True, defer_build=True)

    @classmethod
    def keys(cls) -> dict[str, Key]:
        return {name: info.json_schema_extra for name, info in cls.model_fields.items()}  # type: ignore[misc]

    @model_validator(mode="before")
    @classmethod
    def _rename(cls, raw: object, info: ValidationInfo) -> Document:
        reading: Reading = info.context  # type: ignore[assignment]
        reading.root = reading.root or (cls, raw)
        return reading.known(raw, cls.model_fields)

    @field_validator("*", mode="plain")
    @classmethod
    def _read(cls, raw: object, info: ValidationInfo) -> Any:
        reading: Reading = info.context  # type: ignore[assignment]
        key: Any = cls.model_fields[info.field_name or ""].json_schema_extra
        with reading.at(info.field_name or ""):
            if raw is REQUIRED:
                raise ValueError(f"missing. Give {key.description}, as {key.form}")
            if isinstance(raw, AlreadyRead):
                return raw.value
            counted = len(reading.units)
            value = None if raw is None else key.read(raw, reading)
            if raw == key.default:  # defaults say nothing of the user's units
                del reading.units[counted:]
            return value
        return BAD

    def given(self, name: str) -> bool:
        return name in self.model_fields_set

    def idle(self) -> dict[str, str]:
        """Keys that play no part with the options chosen here, and why."""
        return {}

    def tables(self, prefix: str = "") -> Iterator[tuple[str, "Table"]]:
        """This table and all beneath it, each with the prefix of its keys."""
        yield prefix, self
        for name, value in self:
            if isinstance(value, Table):
                yield from value.tables(f"{prefix}{name}.")

    def entries(self) -> Iterator[tuple[str, Key, Any]]:
        """Every key that plays a part, here and beneath, with its value."""
        for prefix, table in self.tables():
            idle, keys = table.idle(), table.keys()
            for name, value in table:
                if value is not None and name not in idle and not isinstance(value, Table):
                    yield prefix + name, keys[name], value

    def contradictions(self) -> Iterator[str]:
        for prefix, table in self.tables():
            rules = {n: m for c in type(table).__mro__[::-1] for n, m in vars(c).items() if callable(m)}
            for method in (method for method in rules.values() if getattr(method, "is_rule", False)):
                try:
                    yield from (Mistake.at(prefix + key, cause) for key, cause in method(table))
                except Unreadable:
                    continue

    def replace(self, key: str, value: object) -> Self:
        """A copy with one dotted key given another, already read, value."""
        name, _, rest = key.partition(".")
        return self.model_copy(update={name: getattr(self, name).replace(rest, value) if rest else value})


def table(schema: type[Table], description: str, default: object = REQUIRED) -> KeyField:
    """A table within a table. A default of {} gives its own defaults, and None makes it optional."""

    def read(raw: object, reading: Reading) -> Table:
        if not isinstance(raw, dict):
            raise ValueError(f"expected a table, [{'.'.join(reading.path)}], not {quote(raw)}")
        return schema.model_validate(raw, context=reading)

    return Key(description, default, "a table", read, table=schema).field()
