"""A digest of all that goes into a component, but for the numbers that reach it as inputs.

Two components with one signature have the same variables and the same tapes. What cannot be compared by its value is
compared by its identity, so a signature may tell like things apart, but never takes unlike ones for the same.
"""

from dataclasses import fields, is_dataclass
from hashlib import blake2b
from typing import Any

import numpy as np

from coolpanel.components.binding import binder
from coolpanel.components.case_inputs import CaseInput
from coolpanel.components.variables import Variable
from coolpanel.groups.plan import Scale

_PLAIN = (str, bytes, int, float, complex, type(None), np.generic)


class Signer:
    """It reads each object once, so nothing that it has seen may change while it is in use."""

    def __init__(self) -> None:
        self._seen: dict[tuple[int, bool], tuple[object, bytes]] = {}
        self.compared_by_identity: list[object] = []
        """Whoever keeps a signature must keep these too, or others could take their addresses."""

    def of(self, thing: Any) -> bytes:
        if isinstance(thing, _PLAIN):
            return repr(float(thing) if isinstance(thing, float) else thing).encode()
        if (key := (id(thing), False)) not in self._seen:
            parts = type(thing).__qualname__.encode(), *self._parts(thing)
            self._seen[key] = thing, blake2b(b"\0".join(parts), digest_size=16).digest()
        return self._seen[key][1]

    def of_setting(self, setting: Any) -> bytes:
        """With each number that follows an input replaced by its key."""
        if (key := (id(setting), True)) not in self._seen:
            bind = binder(setting)
            self._seen[key] = setting, self.of(bind(lambda x: (x.key, x.units, type(x))) if bind else setting)
        return self._seen[key][1]

    def _parts(self, thing: Any) -> list[bytes]:
        parts: Any
        if isinstance(thing, np.ndarray) and thing.dtype != object:
            return [str((thing.dtype, thing.shape)).encode(), thing.tobytes()]
        if isinstance(thing, Variable):  # whose typical value may be one of the case's numbers
            parts = thing.units, thing.desc, thing.per, thing.flat
        elif isinstance(thing, Scale):  # whose bounds are the driver's affair
            parts = thing.keys, thing.logarithmic, np.where(thing.logarithmic, 0.0, thing.range)
        elif isinstance(thing, CaseInput):
            parts = thing.name, thing.variable, len(thing.values), thing.rows
        elif isinstance(thing, tuple | list):
            parts = thing
        elif isinstance(thing, dict):
            parts = [*thing, *thing.values()]
        elif isinstance(thing, set | frozenset):
            return sorted(map(self.of, thing))
        elif is_dataclass(thing) and not isinstance(thing, type):
            parts = [type(thing), *(getattr(thing, each.name) for each in fields(thing))]
        else:
            self.compared_by_identity.append(thing)
            parts = [id(thing)]
        return [self.of(part) for part in parts]
