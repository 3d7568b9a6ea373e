"""Many copies of one finished design, each with its own draw of the numbers that scatter."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from coolpanel.drivers.searching.search import Designs
from coolpanel.errors import InputError
from coolpanel.groups.concept import Concept
from coolpanel.inputs.ranges import furthest
from coolpanel.inputs.sections.uncertainty import Scatter

_FLOOR = 1e-3  # of its nominal value: the least that a quantity which cannot be negative is given
_NOISE = 1e-6  # in an excess: the flow's stability is a difference, and magnifies what the loops leave unconverged
_SETS_THE_FLOW = "coolant.outlet_temperature"


def _with_flow_as_a_size(case: Concept) -> Concept:
    """A flow that was designed to give an outlet temperature does not follow the heat once the panel is built.

    In time it varies from instant to instant, which takes a controller, and that would follow the heat.
    """
    if getattr(getattr(case, "coolant", None), "outlet_temperature", None) is None or case.timeline():
        return case
    return case.without(_SETS_THE_FLOW).choose(case.picks.values())


class AsBuilt(Designs):
    """A draw is a row of standard normal variables, one for each of `scatters`.

    The sizes and the numbers that scatter stand in one row, in SI: value = nominal (1 + draw R) + draw A.
    """

    def __init__(self, case: Concept, count: int) -> None:
        self.case, self.count = case, count
        self.scatters = case.uncertainty.scatters(case) if case.uncertainty else []
        factors = [each.key for each in self.scatters if each.is_property]
        super().__init__(_with_flow_as_a_size(case), count, factors=factors)
        model, scales = self.model, self.model.free.values()
        sized = [(key, scale.key) for scale in scales for key in scale.keys]
        taken = {key for pair in sized for key in pair}
        wanted = dict.fromkeys(key for each in self.scatters for key in each.keys)
        self.inputs = {key: model.numbers[key] for key in wanted if key in model.numbers and key not in taken}
        rows = {key: model.value(name).reshape(count, -1)[0].copy() for key, name in self.inputs.items()}
        self._numbers = np.concatenate([[], *rows.values()])
        self._ends = np.cumsum([len(sized), *map(len, rows.values())])
        owners = sized + [(key,) for key, row in rows.items() for _ in row]
        moves = np.array([[not set(each.keys).isdisjoint(keys) for keys in owners] for each in self.scatters], bool)
        moves = moves.reshape(len(self.scatters), len(owners))
        self.idle = [each for each, row in zip(self.scatters, moves, strict=True) if not row.any()]
        if refused := [each.key for each in self.idle if not each.is_property and not case.picks]:
            raise InputError(*(f"uncertainty.scatter.{key}: {self._why_idle(key)}." for key in refused))
        deviations = moves * np.array([each.deviation for each in self.scatters])[:, None]
        is_relative = np.array([each.is_relative for each in self.scatters], bool)[:, None]
        self._relative, self._absolute = deviations * is_relative, deviations * ~is_relative
        self._logarithmic = np.concatenate([np.empty(0, bool), *(scale.logarithmic for scale in scales)])
        self._ranges = np.concatenate([[], *(scale.range for scale in scales)])
        self._is_switch = np.isin(
            self.keys, [k for n in model.plan.hints.switches for k in getattr(model.free.get(n), "keys", ())]
        )
        typical = np.concatenate([*(scale.upper for scale in scales), self._numbers])
        self._least, self._most = np.full((2, len(owners)), np.inf) * [[-1], [1]]
        for each, row in zip(self.scatters, moves, strict=True):
            if row.any():
                self._least[row], self._most[row] = self._range(each, typical[row])
        failures = {name for name, limit in model.plan.limits.items() if not limit.is_proportion}
        self.is_failure = np.isin(self.limit_of_row, list(failures))
        """For each excess, whether to break it is to fail. A rule of proportion only guides the drawing."""

    def _why_idle(self, key: str) -> str:
        if key == _SETS_THE_FLOW:
            return "it only sets the flow, which stays as designed. Scatter coolant.flow instead"
        return "this case gives it no value that its model reads, so there is nothing to scatter"

    def _range(self, scatter: Scatter, values: np.ndarray) -> tuple[object, object]:
        """What a case file could give."""
        if scatter.is_property:
            return 0.0, values * scatter.most
        reach = 100 * (abs(values).max() + scatter.deviation)
        return tuple(furthest(scatter.allows, values.max(), way * reach) for way in (-1, 1))  # type: ignore[return-value]

    def sizes_in(self, value: Callable[[str], np.ndarray]) -> np.ndarray:
        """The design, from the variables of a model or a recorder. It includes a flow that they computed."""
        return np.concatenate([[], *(np.ravel(value(n))[: len(scale.keys)] for n, scale in self.model.free.items())])

    def excesses(self, sizes: np.ndarray, draws: np.ndarray) -> np.ndarray:
        """A row for each draw. `sound` then says which converged, and `clipped` which left their physical range."""
        self._nominal = nominal = np.r_[sizes, self._numbers]
        self._live = np.ones(len(nominal), bool)
        self._live[: len(sizes)] = ~(self._is_switch & (sizes == 0))  # a part that is left out stays out
        self._factors = 1 + draws @ self._relative
        wanted = nominal * self._factors + draws @ self._absolute * self._live
        values = np.clip(
            wanted, np.where(self._least < 0, self._least, np.maximum(self._least, _FLOOR * nominal)), self._most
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
        found = self.rows(self.constraints)
        self.sound = self.model.converged & np.isfinite(found).all(axis=1)
        if self.error and self.count > 1:  # it does not say which of them is at fault
            for index, draw in enumerate(draws):
                (found[index],), (self.sound[index],) = self._alone.excesses(sizes, draw[None]), self._alone.sound
        return found

    def unfelt(self, sizes: np.ndarray) -> list[Scatter]:
        """The scatters that move no limit, three deviations either way."""
        count = len(self.scatters)
        draws = np.r_[np.zeros((1, count)), 3 * np.eye(count), -3 * np.eye(count)]
        padded = np.resize(draws, (-(-len(draws) // self.count), self.count, count))
        found = np.concatenate([self.excesses(sizes, batch).copy() for batch in padded])[: len(draws)]
        is_same = np.isclose(found[1:], found[0], rtol=0, atol=_NOISE).all(axis=1).reshape(2, count).all(axis=0)
        return [each for each, same in zip(self.scatters, is_same, strict=True) if same]

    @cached_property
    def _alone(self) -> "AsBuilt":
        return AsBuilt(self.case, 1)

    def derivatives(self) -> tuple[np.ndarray, np.ndarray]:
        """Of the last excesses, as (draws, rows, columns): in the sizes as designed, and in the draw."""
        count = len(self.keys)
        found = (
            self.model.derivatives(self.constraints, [*self.variables, *self.inputs.values()]) * self._inside[:, None]
        )
        per_scaled = np.where(self._logarithmic, np.maximum(self._values[:, :count], 1e-300), self._ranges)
        found[..., :count] /= per_scaled[:, None]
        per_draw = self._nominal * self._relative + self._absolute * self._live
        return (found * self._factors[:, None])[..., :count], found @ per_draw.T

    def per_share(self) -> dict[str, np.ndarray]:
        """How far each scattered number moved, in each of the last draws, per share more of its nominal value."""
        moved = np.split(self._nominal * self._factors * self._inside, self._ends[:-1], axis=1)
        return dict(zip(self.inputs, moved[1:], strict=True))
