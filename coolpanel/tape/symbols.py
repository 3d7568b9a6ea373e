"""A stand-in for an array, which has a shape and no values, and notes in its trace all that NumPy does to it.

Whatever would need its values, such as an `if`, raises `Untraceable`. So nothing can be frozen into a tape unseen.
"""

from collections.abc import Callable
from functools import lru_cache, reduce
from math import prod
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from coolpanel.tape.instructions import Op

if TYPE_CHECKING:
    from coolpanel.tape.trace import Trace

Shape = tuple[int, ...]


class Untraceable(TypeError):
    pass


@lru_cache(maxsize=1024)
def numbered(shape: Shape) -> np.ndarray:
    """0, 1, 2 and so on. What a rearrangement makes of these says where each element of its result comes from."""
    numbers = np.arange(prod(shape)).reshape(shape)
    numbers.flags.writeable = False
    return numbers


def _operator(op: Op, reflected: bool = False, neutral: float | None = None) -> Callable[["Symbol", Any], "Symbol"]:
    def method(self: "Symbol", other: Any) -> "Symbol":
        if type(other) is not Symbol or other.trace is not self.trace:
            if not isinstance(other, _OPERANDS):
                return NotImplemented  # a `Dual`, which will call back with its parts
            if type(other) is float and other == neutral:
                return self
            other = self.trace.symbol(other)
        return self.trace.combine(op, other, self) if reflected else self.trace.combine(op, self, other)

    return method


def _rearranging(name: str) -> Callable[..., "Symbol"]:
    return lambda self, *arguments, **options: self.picked(getattr(numbered(self.shape), name)(*arguments, **options))


class Symbol:
    __slots__ = ("node", "shape", "trace")

    def __init__(self, trace: "Trace", node: int, shape: Shape) -> None:
        self.trace, self.node, self.shape = trace, node, shape

    size = property(lambda self: prod(self.shape))
    ndim = property(lambda self: len(self.shape))
    real = property(lambda self: self)
    flat = property(lambda self: self.ravel())
    T = property(lambda self: self.transpose())

    __add__ = __radd__ = _operator(Op.ADD, neutral=0.0)
    __mul__ = __rmul__ = __and__ = __rand__ = _operator(Op.MULTIPLY, neutral=1.0)
    __sub__, __rsub__ = _operator(Op.SUBTRACT, neutral=0.0), _operator(Op.SUBTRACT, reflected=True)
    __truediv__, __rtruediv__ = _operator(Op.DIVIDE, neutral=1.0), _operator(Op.DIVIDE, reflected=True)
    __gt__, __lt__ = _operator(Op.GREATER), _operator(Op.GREATER, reflected=True)
    __ge__, __le__ = _operator(Op.AT_LEAST), _operator(Op.AT_LEAST, reflected=True)
    __eq__ = _operator(Op.EQUAL)  # type: ignore[assignment]
    __or__ = __ror__ = _maximum = _operator(Op.MAXIMUM)
    _minimum, _power, __rpow__ = _operator(Op.MINIMUM), _operator(Op.POWER), _operator(Op.POWER, reflected=True)
    transpose, swapaxes, repeat, take = map(_rearranging, ("transpose", "swapaxes", "repeat", "take"))

    def __ne__(self, other: Any) -> "Symbol":  # type: ignore[override]
        return ~(self == other)

    def __invert__(self) -> "Symbol":
        return 1.0 - self

    def __neg__(self) -> "Symbol":
        return self * -1.0

    def __abs__(self) -> "Symbol":
        return self._maximum(-self)

    def __pow__(self, power: Any) -> "Symbol":
        if not isinstance(power, float | int):
            return self._power(power)
        if power in (1, 2, 3, 4):
            return self if power == 1 else self ** (power - 1) * self
        if power == 0.5:
            return self.trace.apply(Op.SQRT, self)
        return 1.0 / self ** (-power) if power in (-0.5, -1, -2, -3, -4) else self._power(power)

    def __len__(self) -> int:
        return len(numbered(self.shape))

    def __getitem__(self, key: Any) -> "Symbol":
        return self.picked(numbered(self.shape)[key])

    def reshape(self, *shape: Any) -> "Symbol":
        return Symbol(self.trace, self.node, numbered(self.shape).reshape(*shape).shape)

    def ravel(self) -> "Symbol":
        return self.reshape(-1)

    def picked(self, indices: Any) -> "Symbol":
        """The elements at these indices of the flattened array, which may be symbols too."""
        trace, size = self.trace, self.trace.nodes[self.node][1]
        if size == 1 or (type(indices) is np.ndarray and indices.tobytes() == numbered((size,)).tobytes()):
            return Symbol(trace, self.node, indices.shape)
        which = trace.symbol(indices)
        return Symbol(trace, trace.node(Op.TAKE, trace.nodes[which.node][1], (self.node, which.node)), which.shape)

    def _in_runs(self, axis: int | None) -> "Symbol":
        """With this axis last."""
        return self.ravel() if axis is None else self.picked(np.moveaxis(numbered(self.shape), axis, -1))

    def _reduced(self, op: Op, axis: int | None, keepdims: bool) -> "Symbol":
        runs, shape = self._in_runs(axis), numbered(self.shape).sum(axis, keepdims=keepdims).shape
        return Symbol(self.trace, self.trace.node(op, prod(shape), (runs.node,), runs.shape[-1]), shape)

    def sum(self, axis: int | None = None, keepdims: bool = False) -> "Symbol":
        return self._reduced(Op.SUM, axis, keepdims)

    def mean(self, axis: int | None = None, keepdims: bool = False) -> "Symbol":
        total = self.sum(axis, keepdims)
        return total / (self.size / total.size)

    def argmax(self, axis: int | None = None, keepdims: bool = False) -> "Symbol":
        return self._reduced(Op.ARGMAX, axis, keepdims)

    def max(self, axis: int | None = None, keepdims: bool = False) -> "Symbol":
        runs, which = self._in_runs(axis), self.argmax(axis, keepdims)
        return runs.picked(which + numbered(which.shape) * runs.shape[-1])

    def min(self, axis: int | None = None, keepdims: bool = False) -> "Symbol":
        return -(-self).max(axis, keepdims)

    def _needs_values(self, *_: object, **__: object) -> NoReturn:
        self.trace.refuse("it needs the values themselves, as a branch does")

    __bool__ = __float__ = __int__ = __index__ = __array__ = __setitem__ = __hash__ = _needs_values

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *values: Any, **options: object) -> Any:
        if not all(isinstance(value, _OPERANDS) for value in values):
            return NotImplemented
        if method == "__call__" and not options:
            if ufunc in _METHODS:
                forward, reflected = _METHODS[ufunc]
                return getattr(self, forward)(*values[1:]) if values[0] is self else getattr(self, reflected)(values[0])
            if ufunc in _FUNCTIONS:
                return self.trace.apply(_FUNCTIONS[ufunc], self)
        return self.trace.refuse(f"numpy.{ufunc.__name__}")

    def __array_function__(self, function: Any, _: object, arguments: Any, options: dict[str, Any]) -> Any:
        name = function.__name__
        if name in ("shape", "ndim", "size"):
            return function(numbered(self.shape), *arguments[1:], **options)
        if name in _REARRANGEMENTS and arguments[0] is self:
            return self.picked(function(numbered(self.shape), *arguments[1:], **options))
        if name in ("sum", "mean", "max", "min", "argmax"):
            return getattr(self, name)(*arguments[1:], **options)
        if name in ("concatenate", "stack", "hstack"):
            return self._joined(function, *arguments, **options)
        if name in _WRITTEN_OUT:
            return _WRITTEN_OUT[name](self.trace, *arguments, **options)
        return self.trace.refuse(f"numpy.{name}")

    def _joined(self, function: Any, values: Any, *arguments: object, **options: object) -> "Symbol":
        def join(a: Symbol, b: Symbol) -> Symbol:
            size = a.size + b.size
            return Symbol(self.trace, self.trace.node(Op.JOIN, size, (a.node, b.node), a.size), (size,))

        parts = [self.trace.symbol(value) for value in values]
        starts = np.cumsum([0, *(part.size for part in parts)])
        indices = [numbered(part.shape) + start for part, start in zip(parts, starts, strict=False)]
        return reduce(join, parts).picked(function(indices, *arguments, **options))


def _search(trace: "Trace", rising: np.ndarray, x: Symbol, side: str = "left") -> Symbol:
    if not len(rising):
        return Symbol(trace, trace.symbol(0).node, x.shape)
    operands = x.node, trace.table(rising, lambda: np.asarray(rising))
    return Symbol(trace, trace.node(Op.SEARCH, trace.nodes[x.node][1], operands, len(rising), side == "right"), x.shape)


_OPERANDS = (Symbol, np.ndarray, np.generic, float, int)
_METHODS = {  # the one for a symbol on the left, and on the right
    np.add: ("__add__", "__radd__"),
    np.subtract: ("__sub__", "__rsub__"),
    np.multiply: ("__mul__", "__rmul__"),
    np.divide: ("__truediv__", "__rtruediv__"),
    np.power: ("__pow__", "__rpow__"),
    np.maximum: ("_maximum", "_maximum"),
    np.minimum: ("_minimum", "_minimum"),
    np.greater: ("__gt__", "__lt__"),
    np.less: ("__lt__", "__gt__"),
    np.greater_equal: ("__ge__", "__le__"),
    np.less_equal: ("__le__", "__ge__"),
    np.equal: ("__eq__", "__eq__"),
    np.not_equal: ("__ne__", "__ne__"),
    np.bitwise_and: ("__and__", "__and__"),
    np.bitwise_or: ("__or__", "__or__"),
    np.negative: ("__neg__", ""),
    np.absolute: ("__abs__", ""),
}
_FUNCTIONS = {getattr(np, op.name.lower()): op for op in Op if Op.SQRT <= op <= Op.ARCSINH}
_REARRANGEMENTS = frozenset(
    {"reshape", "ravel", "repeat", "tile", "roll", "take", "transpose", "moveaxis", "broadcast_to", "atleast_2d"}
)
_WRITTEN_OUT: dict[str, Callable[..., Symbol]] = {
    "where": lambda trace, condition, a, b: trace.apply(Op.WHERE, condition, a, b),
    "clip": lambda _, x, low, high: np.minimum(np.maximum(x, low), high),
    "searchsorted": _search,
}
