"""Copies of one design, in each of which some numbers of the case are moved."""

from collections.abc import Callable, Sequence

import numpy as np

from coolpanel.drivers.searching.search import Designs
from coolpanel.groups.concept import Concept
from coolpanel.inputs.ranges import furthest
from coolpanel.inputs.sections.uncertainty import Scatter

_FLOOR = 1e-3  # of its nominal value: the least that a quantity which cannot be negative is given


class Varied(Designs):
    """A draw is a row with a variable for each of `scatters`, which moves its numbers by so many deviations.

    The sizes and the numbers that scatter stand in one row, in SI: value = nominal (1 + draw R) + draw A.
    """

    def __init__(self, case: Concept, count: int, scatters: list[Scatter]) -> None:
        self.count, self.scatters = count, scatters
        super().__init__(case, count, factors=[each.key for each in scatters if each.is_property])
        model, scales = self.model, self.model.free.values()
        sized = [(key, scale.key) for scale in scales for key in scale.keys]
        taken = {key for pair in sized for key in pair}
        wanted = dict.fromkeys(key for each in scatters for key in each.keys)
        self.inputs = {key: model.numbers[key] for key in wanted if key in model.numbers and key not in taken}
        rows = {key: model.value(name).reshape(count, -1)[0].copy() for key, name in self.inputs.items()}
        self._numbers = np.concatenate([[], *rows.values()])
        self._ends = np.cumsum([len(sized), *map(len, rows.values())])
        owners = sized + [(key,) for key, row in rows.items() for _ in row]
        moves = np.array([[not set(each.keys).isdisjoint(keys) for keys in owners] for each in scatters], bool)
        self.moves = moves = moves.reshape(len(scatters), len(owners))
        """For each scatter, which of the sizes and numbers it moves."""
        self.idle = [each for each, row in zip(scatters, moves, strict=True) if not row.any()]
        deviations = moves * np.array([each.deviation for each in scatters])[:, None]
        is_relative = np.array([each.is_relative for each in scatters], bool)[:, None]
        self._relative, self._absolute = deviations * is_relative, deviations * ~is_relative
        self._logarithmic = np.concatenate([np.empty(0, bool), *(scale.logarithmic for scale in scales)])
        self._ranges = np.concatenate([[], *(scale.range for scale in scales)])
        self._is_switch = np.isin(
            self.keys, [k for n in model.plan.hints.switches for k in getattr(model.free.get(n), "keys", ())]
        )
        self.typical = np.concatenate([*(scale.upper for scale in scales), self._numbers])
        self.least, self.most = np.full((2, len(owners)), np.inf) * [[-1], [1]]
        for each, row in zip(scatters, moves, strict=True):
            if row.any():
                self.least[row], self.most[row] = self._range(each, self.typical[row])

    def _range(self, scatter: Scatter, values: np.ndarray) -> tuple[object, object]:
        """What a case file could give."""
        if scatter.is_property:
            return 0.0, values * scatter.most
        reach = 100 * (abs(values).max() + scatter.deviation)
        return tuple(furthest(scatter.allows, values.max(), way * reach) for way in (-1, 1))  # type: ignore[return-value]

    def sizes_in(self, value: Callable[[str], np.ndarray]) -> np.ndarray:
        """The design, from the variables of a model or a recorder. It includes a flow that they computed."""
        return np.concatenate([[], *(np.ravel(value(n))[: len(scale.keys)] for n, scale in self.model.free.items())])

    def run_draws(self, sizes: np.ndarray, draws: np.ndarray) -> None:
        """Analyse the design at a row of `draws` each. `clipped` then says which left their physical range."""
        self._nominal = nominal = np.r_[sizes, self._numbers]
        self._live = np.ones(len(nominal), bool)
        self._live[: len(sizes)] = ~(self._is_switch & (sizes == 0))  # a part that is left out stays out
        self._factors = 1 + draws @ self._relative
        wanted = nominal * self._factors + draws @ self._absolute * self._live
        values = np.clip(
            wanted, np.where(self.least < 0, self.least, np.maximum(self.least, _FLOOR * nominal)), self.most
        )
        values[:, nominal == 0] *= (wanted != 0)[:, nominal == 0]
        self._inside, self._values = values == wanted, values
        self.clipped = ~self._inside.all(axis=1)
        given, *numbers = np.split(values, self._ends[:-1], axis=1)
        scaled = np.where(self._logarithmic, np.log(np.maximum(given, 1e-300)), given / self._ranges)
        parts = np.split(scaled, self._splits, axis=1)[: len(self.variables)]
        for name, part in zip([*self.variables, *self.inputs.values()], [*parts, *numbers], strict=True):
            self.model.value(name).flat[:] = part.ravel()
        self.run()

    def derivatives_of(self, outputs: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
        """At the last draws, as (draws, rows, columns): in the sizes as designed, and in the draw."""
        count = len(self.keys)
        found = self.model.derivatives(outputs, [*self.variables, *self.inputs.values()]) * self._inside[:, None]
        per_scaled = np.where(self._logarithmic, np.maximum(self._values[:, :count], 1e-300), self._ranges)
        found[..., :count] /= per_scaled[:, None]
        per_draw = self._nominal * self._relative + self._absolute * self._live
        return (found * self._factors[:, None])[..., :count], found @ per_draw.T

    def per_share(self) -> dict[str, np.ndarray]:
        """How far each scattered number moved, in each of the last draws, per share more of its nominal value."""
        moved = np.split(self._nominal * self._factors * self._inside, self._ends[:-1], axis=1)
        return dict(zip(self.inputs, moved[1:], strict=True))
