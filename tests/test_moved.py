"""Every module, public name and argument of releases 0.1 and 0.2 is still there."""

import importlib
import inspect
import json

import pytest

from validation import ROOT

NAMES = [
    pytest.param(module, names, id=f"{release}-{module}")
    for release in ("release_0_1", "release_0_2")
    for module, names in json.loads((ROOT / "tests" / "data" / release / "names.json").read_text()).items()
]


def holds(module, entry):
    """An entry is `name`, `Class.member`, or either with its arguments in brackets."""
    path, is_called, arguments = entry.rstrip(")").partition("(")
    name, _, member = path.partition(".")
    found = getattr(module, name, holds)
    if member in getattr(found, "__dataclass_fields__", ()):
        return True
    found = getattr(found, member, holds) if member else found
    if found is holds or not is_called:
        return found is not holds
    parameters = inspect.signature(found).parameters.values()
    named = [x for x in parameters if x.name not in ("self", "cls") and x.kind not in (x.VAR_POSITIONAL, x.VAR_KEYWORD)]
    released = arguments.split(", ") if arguments else []
    kept, added = named[: len(released)], named[len(released) :]
    return [x.name for x in kept] == released and all(x.default is not x.empty for x in added)


@pytest.mark.parametrize(("module", "names"), NAMES)
def test_a_released_module_has_all_its_names(module, names):
    imported = importlib.import_module(module)
    assert [entry for entry in names if not holds(imported, entry)] == []
    assert not hasattr(imported, "never_released")


def test_a_lost_name_or_argument_is_noticed():
    errors = importlib.import_module("coolpanel.errors")
    assert holds(errors, "match(name, choices)")
    assert not any(
        holds(errors, entry) for entry in ("matches", "match(choices, name)", "match(name)", "InputError.key")
    )


def test_an_old_path_gives_the_same_objects_as_the_new():
    from coolpanel.components.beams import Beams as old
    from coolpanel.components.beams.i_beams import Beams
    from coolpanel.groups import frame
    from coolpanel.groups.parts import frame as new

    assert (old, frame) == (Beams, new)
