"""The chain rule, applied to NumPy expressions, so that each equation is written once.

A `Dual` is an array of shape (points, columns), or a lone number, together with its exact partial derivatives.
Arithmetic and NumPy's functions carry both. Points never mix, and each derivative remembers which column of which input
it is taken with respect to, so the sparsity of a Jacobian falls out with its values.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from coolpanel.tape.symbols import Symbol

Value: TypeAlias = Any
"""A float, a real or complex array, a `Symbol` or a `Dual`. Every equation in the package takes any of them."""


class SparsityEntry(NamedTuple):
    """Where a derivative points: an input, and the column of it that each column of the result reads."""

    name: str
    packed_columns: bytes
    sums: int = 0  # if the result is so many sums, each reads several columns, and its derivatives gain a first axis

    @property
    def columns(self) -> np.ndarray:
        return np.frombuffer(self.packed_columns, dtype=np.intp)


Derivatives: TypeAlias = dict[SparsityEntry, Value]
_ONE = 1.0  # a factor that is this very object needs no product


def _scaled(derivatives: Derivatives, factor: Value) -> Derivatives:
    return {tap: slope * factor for tap, slope in derivatives.items()}


def _added(derivatives: Derivatives, others: Derivatives) -> Derivatives:
    both = derivatives.copy()
    for tap, slope in others.items():
        both[tap] = both[tap] + slope if tap in both else slope
    return both


class Dual:
    """Its derivatives are held as a `factor` times those of some earlier value, until they are asked for.

    A function of one value then costs one product, however many inputs that value follows.
    """

    __slots__ = ("_base", "_derivatives", "_factor", "value")

    def __init__(self, value: Value, slopes: Derivatives, factor: Value = _ONE) -> None:
        self.value, self._base, self._factor = value, slopes, factor
        self._derivatives = slopes if factor is _ONE else None

    @property
    def derivatives(self) -> Derivatives:
        if self._derivatives is None:
            self._derivatives = _scaled(self._base, self._factor)
        return self._derivatives

    @derivatives.setter
    def derivatives(self, slopes: Derivatives) -> None:
        self._base, self._factor, self._derivatives = slopes, _ONE, slopes

    def _following(self, value: Value, slope: Value = _ONE) -> "Dual":
        """A function of this one alone."""
        found = Dual(value, self._base, self._factor if slope is _ONE else self._factor * slope)
        if slope is _ONE:
            found._derivatives = self._derivatives
        return found

    def _joined(self, value: Value, slope: Value, other: "Dual", others_slope: Value) -> "Dual":
        """A function of this one and another."""
        if self._base is other._base:
            return Dual(value, self._base, self._factor * slope + other._factor * others_slope)
        own = self.derivatives if slope is _ONE else _scaled(self._base, self._factor * slope)
        theirs = other.derivatives if others_slope is _ONE else _scaled(other._base, other._factor * others_slope)
        return Dual(value, _added(own, theirs))

    @classmethod
    def seed(cls, name: str, value: Value) -> "Dual":
        """An input: its derivative with respect to itself is one."""
        return cls(value, {_own_tap(name, value.shape[1] if value.ndim else 1): 1.0})

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *arguments: Value, **options: object) -> Value:
        if method == "__call__" and not options:
            if ufunc in _RULES:
                return _apply(ufunc, *arguments)
            if ufunc in (np.less, np.less_equal, np.greater, np.greater_equal):
                return ufunc(*map(real, arguments))
            if ufunc in _OPERATORS:
                forward, reflected = _OPERATORS[ufunc]
                return forward(*arguments) if type(arguments[0]) is Dual else reflected(*arguments[::-1])
        raise TypeError(f"numpy.{ufunc.__name__} has no derivative rule; build it with dual.chain")

    def __neg__(self) -> "Dual":
        return self._following(-self.value, -1.0)

    def __add__(self, other: Value) -> "Dual":
        if type(other) is not Dual:
            return self._following(self.value + other)
        return self._joined(self.value + other.value, _ONE, other, _ONE)

    def __sub__(self, other: Value) -> "Dual":
        if type(other) is not Dual:
            return self._following(self.value - other)
        return self._joined(self.value - other.value, _ONE, other, -1.0)

    def __rsub__(self, other: Value) -> "Dual":
        return self._following(other - self.value, -1.0)

    def __mul__(self, other: Value) -> "Dual":
        if type(other) is not Dual:
            return self._following(self.value * other, other)
        return self._joined(self.value * other.value, other.value, other, self.value)

    def __truediv__(self, other: Value) -> "Dual":
        if type(other) is not Dual:
            return self._following(self.value / other, 1 / other)
        ratio, inverse = self.value / other.value, 1 / other.value
        return self._joined(ratio, inverse, other, -ratio * inverse)

    def __rtruediv__(self, other: Value) -> "Dual":
        ratio = other / self.value
        return self._following(ratio, -ratio / self.value)

    def __pow__(self, other: Value) -> "Dual":
        if type(other) is Dual:
            return np.exp(other * np.log(self))
        return self._following(self.value**other, other * self.value ** (other - 1))

    def __rpow__(self, other: Value) -> "Dual":
        return np.exp(self * np.log(other))

    __radd__, __rmul__ = __add__, __mul__


@cache
def _own_tap(name: str, columns: int) -> SparsityEntry:
    return SparsityEntry(name, np.arange(columns, dtype=np.intp).tobytes())


_OPERATORS = {
    np.add: (Dual.__add__, Dual.__add__),
    np.subtract: (Dual.__sub__, Dual.__rsub__),
    np.multiply: (Dual.__mul__, Dual.__mul__),
    np.divide: (Dual.__truediv__, Dual.__rtruediv__),
    np.power: (Dual.__pow__, Dual.__rpow__),
}

# For y = f(a, b): the derivative with respect to each argument, from (y, a, b).
_RULES: dict[np.ufunc, tuple[Callable[..., Value], ...]] = {
    np.maximum: (lambda y, a, b: a >= b, lambda y, a, b: a < b),
    np.minimum: (lambda y, a, b: a <= b, lambda y, a, b: a > b),
    np.negative: (lambda y, a: -1.0,),
    np.sqrt: (lambda y, a: 0.5 / y,),
    np.exp: (lambda y, a: y,),
    np.expm1: (lambda y, a: y + 1,),
    np.log: (lambda y, a: 1 / a,),
    np.sin: (lambda y, a: np.cos(a),),
    np.cos: (lambda y, a: -np.sin(a),),
    np.arctan: (lambda y, a: 1 / (1 + a * a),),
    np.sinh: (lambda y, a: np.cosh(a),),
    np.cosh: (lambda y, a: np.sinh(a),),
    np.tanh: (lambda y, a: 1 - y * y,),
    np.arcsinh: (lambda y, a: 1 / np.sqrt(1 + a * a),),
}


def _apply(ufunc: np.ufunc, *arguments: Value) -> Dual:
    values = [a.value if type(a) is Dual else a for a in arguments]
    result = ufunc(*values)
    rules = zip(arguments, _RULES[ufunc], strict=True)
    return _of(result, [(argument, rule(result, *values)) for argument, rule in rules if type(argument) is Dual])


def _of(value: Value, terms: list[tuple[Dual, Value]]) -> Dual:
    """A function of these, with its derivative in each."""
    (first, slope), *others = terms
    found = first._following(value, slope)
    for other, slope in others:
        found = found._joined(value, _ONE, other, slope)
    return found


def compact(array: np.ndarray) -> Value:
    """A lone value as a NumPy scalar, whose arithmetic is ten times as fast as an array's."""
    return array.flat[0] if array.size == 1 else array


def plain(x: Value) -> Value:
    """The value without its derivatives."""
    return x.value if type(x) is Dual else x


def real(x: Value) -> Value:
    """The real value, for comparisons and look-ups."""
    return (x.value if type(x) is Dual else x).real


def _is_complex(x: Value) -> bool:
    return x.dtype.kind == "c" if type(x) is np.ndarray else isinstance(x, complex)


def varies(*arguments: Value) -> bool:
    """Whether any argument carries derivatives, as a `Dual` or as a complex step."""
    for argument in arguments:
        kind = type(argument)
        if kind is Dual or (argument.dtype.kind == "c" if kind is np.ndarray else isinstance(argument, complex)):
            return True
    return False


def possibly(condition: Value) -> bool:
    """`numpy.any`, for a branch that only saves work. A tape must serve for any values, so a symbol always holds."""
    return type(condition) is Symbol or bool(np.any(condition))


def chain(result: Value, *terms: tuple[Value, Value]) -> Value:
    """A function given by its value, and by (argument, derivative with respect to it) pairs.

    If the value was found from the real parts of complex arguments, the complex step is carried through too.
    """
    if not _is_complex(result):
        for argument, derivative in terms:
            if type(argument) is not float and _is_complex(plain(argument)):
                result = result + 1j * plain(argument).imag * derivative
    duals = [term for term in terms if type(term[0]) is Dual]
    return _of(result, duals) if duals else result


def where(condition: np.ndarray, if_true: Value, if_false: Value) -> Value:
    """`numpy.where`. Both branches must be finite."""
    result = np.where(condition, plain(if_true), plain(if_false))
    if type(if_true) is not Dual and type(if_false) is not Dual:
        return result
    return chain(result, (if_true, 1.0 * condition), (if_false, 1.0 - condition))


def take(x: Value, columns: Value) -> Value:
    """The given columns of x. A value with one column is the same in all of them, and is left as it is."""
    if getattr(plain(x), "shape", ())[-1:] in ((), (1,)):
        return x
    if type(x) is not Dual:
        return compact(x[..., columns])
    derivatives: Derivatives = {}
    for tap, slope in x.derivatives.items():
        if tap.sums:
            raise TypeError("a sum over columns cannot be spread over columns again: split the component")
        moved = tap if len(tap.columns) == 1 else SparsityEntry(tap.name, tap.columns[columns].tobytes())
        derivatives = _added(derivatives, {moved: take(slope, columns)})
    return Dual(compact(x.value[:, columns]), derivatives)


def first(x: Value) -> Value:
    return take(x, slice(1))


def last(x: Value) -> Value:
    return take(x, slice(-1, None))


def total(x: Value, groups: int = 1) -> Value:
    """The sum over columns, as one column; or the sum of each of several equal runs of columns."""
    values = plain(x)
    if np.shape(values)[-1:] in ((), (groups,)):
        return x
    result = compact(values.reshape(*values.shape[:-1], groups, -1).sum(axis=-1))
    if type(x) is not Dual:
        return result
    derivatives: Derivatives = {}
    for tap, slope in x.derivatives.items():
        if tap.sums:
            raise TypeError("a sum over columns cannot be summed again: split the component")
        terms = np.broadcast_to(slope, values.shape).reshape(len(values), groups, -1).transpose(2, 0, 1)
        if len(tap.columns) == 1:
            derivatives[tap] = compact(terms.sum(axis=0))
        else:
            derivatives[SparsityEntry(tap.name, tap.columns.reshape(groups, -1).T.tobytes(), groups)] = terms
    return Dual(result, derivatives)


def peak(x: Value) -> Value:
    """The largest column. Its derivative jumps where the peak moves, so a limit belongs on x itself."""
    values = real(x)
    if not np.ndim(values):
        return x
    return total(x * (np.arange(values.shape[1]) == values.argmax(axis=1)[:, None]))
