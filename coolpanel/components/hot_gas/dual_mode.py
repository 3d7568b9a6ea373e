"""A duct that finds its own mode: attached, behind a shock train, or subsonic up to a thermal throat.

A station's impulse and energy have a supersonic root and a subsonic one. Any pressure between the two conserves them
too, with the flow in a core that is narrower than the duct, so only the pressure is left to choose. A shock train
raises it to a plateau at the injector. The plateau holds until the core fills the duct, which it must just do: either
supersonically, and the flow reattaches, or along the subsonic root and through a throat.
"""

import numpy as np
from scipy.linalg import solve_banded

from coolpanel.components.hot_gas.duct import DUCT, DuctPiece, Roots, choking, push, trapezoid
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Balance, Inputs, Outputs
from coolpanel.components.variables import field, length, point, usage
from coolpanel.numerics.dual import Dual, Value, chain, first, peak, plain, real, total, varies
from coolpanel.properties import boundary_layers, shock_trains
from coolpanel.properties.provenance import unaudited

_CONTACT = 1e-3  # the slack, in units of the sonic margin, over which the place where the core fills the duct is shared
_CEILING = 8  # the power at which the plateau gives way, as it passes a normal shock's pressure
_ROUNDING = 0.02  # of the way from one root to the other, where the plateau meets either
_FOOT = 0.25  # of the duct's lesser side, over which the train's foot is rounded
# The plateau is held near the last pass's, by so much for each share that it moves and for its cube. It then finds the
# nearest solution even where more pressure would bring the flow nearer to choking, as a train's friction can.
_INERTIA, _REACH = 30.0, 4000.0
_BLEND = 20  # the power at which the two ways to unstart are joined
_LEAST_IMPULSE = 0.1  # of the entry's; only a duct that is far beyond unstart would fall below it
_MOST_TRIALS, _LONGEST_STEP, _SETTLED = 20, 0.3, 1e-6  # of Newton's method; its steps are shares of each unknown

_FORESEEN_FROM = ["pressure", "speed", "shear", "flux", "strip", "state_plateau", "separation_pressure"]
_FORESEEN_FROM += ["entry_pressure", "train_scale", "side", "ahead"]

DUAL_MODE = DUCT | {
    "ahead": field("m", 0.3, "distance upstream of the injector, and 0 behind it"),
    "wall_temperature": point("K", 900.0, "temperature of the duct where no wall lines it"),
    "side": length(0.06, "lesser side of the duct's entry"),
    "separation_pressure": point("Pa", 1.2e5, "pressure that separates the boundary layer of the entry"),
    "shock_pressure": point("Pa", 5e5, "pressure behind a normal shock at the entry"),
    "train_scale": length(5e-4, "length of a shock train, over Waltrup and Billig's function of its pressure"),
    "entry_mach_number": point("unitless", 3.0, "Mach number of the gas at the entry"),
    "plateau": point("Pa", 1.2e5, "pressure of the separated flow; if it is attached, about the highest pressure"),
    "state_plateau": point("Pa", 1.2e5, "plateau from which this pass starts"),
    "core_impulse": field("N", 5.6e4, "p A + m u, with this pass's pressure on the walls"),
    "passed": field("unitless", 0.5, "0 ahead of reattachment or the throat, and 1 behind it"),
    "separation": point("unitless", 0.5, "0 where the flow is attached, and 1 where it has separated"),
    "train_length": length(0.2, "length of the shock train"),
    "least_mach": point("unitless", 2.0, "least Mach number of the core"),
    "unstart_usage": usage("the shock train's length over the isolator's, or its pressure over a normal shock's"),
}


def _softplus(x: Value, width: Value) -> Value:
    """max(x, 0), rounded over `width`."""
    scaled = x / width
    value = np.maximum(real(scaled), 0.0) + np.log1p(np.exp(-abs(real(scaled))))
    return width * (chain(value, (scaled, -np.expm1(-value))) if varies(scaled) else value)


def _rise(v: Inputs, plateau: Value) -> Value:
    return np.maximum(plateau / v.entry_pressure - 1, 0.0)


class Core:
    """The flow at each station, under a plateau."""

    def __init__(self, v: Inputs, impulse: Value, plateau: Value) -> None:
        self.v, self.plateau, self.roots = v, plateau, Roots(v, impulse)
        self.offset = self.roots.offset(plateau)

    def log_weight(self) -> Value:
        """Of each station, as the place where the core fills the duct. The plateau makes the weights add up to 1."""
        v, slack = self.v, self.roots.margin - np.maximum(self.offset, 0.0) ** 2
        return 1 - (self.plateau / v.shock_pressure) ** _CEILING - slack / _CONTACT

    def speed(self, passed: Value) -> Value:
        v, spread, rise = self.v, self.roots.spread, _rise(self.v, self.plateau)
        way = (1 - self.offset / spread) / 2  # from the supersonic root to the subsonic one
        way = _softplus(way, _ROUNDING) - _softplus(way - 1, _ROUNDING)
        train, foot = v.train_scale * shock_trains.length(rise), _FOOT * v.side
        risen = shock_trains.share_of_rise(rise, _softplus(train - v.ahead, foot) / _softplus(train, foot))
        separation = shock_trains.separation(self.plateau / v.separation_pressure)
        return self.roots.speed(spread * (1 - 2 * separation * risen * way * (1 - passed)))


class Isolator(DuctPiece):
    """What the air at the entry can bear. Its boundary layer has grown on a surface at `wall_temperature`."""

    settings = DuctPiece.settings | {"is_round": False}
    variables = DUAL_MODE

    def equations(self, v: Inputs) -> Outputs:
        temperature, pressure, speed = v.entry_temperature, v.entry_pressure, v.entry_speed
        with unaudited():  # the duct's first station checks the same ranges
            gas = self.fuel.gas(temperature, pressure, 0.0, 0.0)
            recovery = temperature + gas.prandtl ** (1 / 3) * speed**2 / (2 * gas.specific_heat)
            reference = 0.28 * temperature + 0.5 * v.wall_temperature + 0.22 * recovery
            layer = self.fuel.gas(reference, pressure, 0.0, 0.0)
            state = boundary_layers.Reference(pressure / (layer.constant * reference), layer.viscosity, layer.prandtl)
            conductance = boundary_layers.mass_conductance(state, speed, v.run_length, turbulent=True)
        mass_flux = pressure / (gas.constant * temperature) * speed
        friction = 2 * conductance * layer.prandtl ** (2 / 3) / mass_flux
        thickness = 0.625 * friction * v.run_length  # of momentum
        side = first(v.diameter) if self.is_round else np.minimum(v.width, first(v.height))
        mach = np.maximum(speed / np.sqrt(gas.exponent * gas.constant * temperature), 1.01)
        return {
            "entry_mach_number": mach,
            "side": side,
            "separation_pressure": pressure * shock_trains.separation_ratio(mach),
            "shock_pressure": pressure * (1 + 2 * gas.exponent / (gas.exponent + 1) * (mach**2 - 1)),
            "train_scale": shock_trains.scale(mach, side, thickness, mass_flux * thickness / gas.viscosity),
        }


def _is_separated(v: Inputs) -> Value:
    return 1.0 * (shock_trains.separation(real(v.state_plateau) / real(v.separation_pressure)) > 0)


def _normalised(log_weight: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The weights, scaled to add up to 1, and the logarithm of their sum before that."""
    largest = log_weight.real.max(axis=1, keepdims=True)
    weight = np.exp(log_weight - largest)
    whole = weight.sum(axis=1, keepdims=True)
    return weight / whole, largest + np.log(whole)


def _passed(weight: np.ndarray) -> np.ndarray:
    return weight.cumsum(axis=1) - weight / 2


class Plateau(Balance):
    """The plateau, and the place where the core fills the duct.

    `DuctMarch` takes the last pass's pressure, friction and heat loss. Near a throat that would never settle, so for a
    separated flow `evaluate` foresees how they will change, and corrects the impulse. At convergence that adds nothing.
    """

    variables = DUAL_MODE

    def residuals(self, v: Inputs) -> Outputs:
        for name in _FORESEEN_FROM:
            getattr(v, name)  # which makes it an input
        log_weight = Core(v, v.impulse, v.plateau).log_weight()
        largest = real(log_weight).max(axis=1, keepdims=True)
        return {
            "core_impulse": v.core_impulse - v.impulse,
            "plateau": -v.plateau * (largest + np.log(total(np.exp(log_weight - largest)))),
            "passed": self._unpassed(v.passed, np.exp(np.minimum(log_weight, 1.0))),  # no solution's weight passes 1
        }

    def _unpassed(self, passed: Value, weight: Value) -> Value:
        return passed - weight / 2 - (1 - self.stations.is_first) * self.stations.previous(passed + weight / 2)

    def _imbalance(self, v: Inputs, impulse: Value, core: Core, passed: Value) -> Value:
        """Of each strip's momentum. Lost heat counts as the impulse that would do as much against choking."""
        speed, roots = core.speed(passed), core.roots
        pressure = roots.pressure(speed)
        conductance = (pressure * speed / (v.pressure * v.speed)) ** 0.8  # over the last pass's
        force = v.flux / (roots.k * plain(roots.sonic)) * (conductance - 1) - v.shear * (
            conductance * speed / v.speed - 1
        )
        foreseen = push(self.stations, pressure - v.pressure, v.area) + trapezoid(self.stations, force, v.strip)
        gained = impulse - v.impulse
        return gained - (1 - self.stations.is_first) * self.stations.previous(gained) - _is_separated(v) * foreseen

    def evaluate(self, v: Inputs, points: int) -> Outputs:
        """Newton's method in the logarithms of the impulses and the plateau.

        A step is halved unless it lessens the error, or balances the momentum and leaves the plateau still short on the
        same side. The second takes it over a hump, where more pressure at first asks for more still.
        """
        usual = np.c_[
            np.maximum(v.impulse, _LEAST_IMPULSE * first(v.impulse)), np.broadcast_to(v.state_plateau, (points, 1))
        ]
        base = step = np.zeros(usual.shape)
        least, side, is_done = np.full((points, 1), np.inf), np.zeros((points, 1)), np.zeros((points, 1), bool)
        for _ in range(_MOST_TRIALS):
            found = usual * np.exp(base + step)
            imbalance, shortfall, wanted = self._newton_step(v, found[:, :-1], found[:, -1:])
            error, size = imbalance + shortfall**2, abs(wanted.real).max(axis=1, keepdims=True)
            helps = ~is_done & ((error < least) | (side * shortfall > np.sqrt(imbalance)))
            side = np.where(helps, np.sign(wanted.real[:, -1:]), side)
            base, least = np.where(helps, base + step, base), np.where(helps, error, least)
            step = np.where(helps, wanted / np.maximum(size / _LONGEST_STEP, 1.0), np.where(is_done, step, step / 2))
            is_done |= ~(abs(step.real).max(axis=1, keepdims=True) > _SETTLED)
            if is_done.all():
                break
        found = usual * np.exp(base + step * is_done)
        impulse, plateau = found[:, :-1], found[:, -1:]
        weight, _ = _normalised(Core(v, impulse, plateau).log_weight())
        return {"core_impulse": impulse, "plateau": plateau, "passed": _passed(weight)}

    def _newton_step(self, v: Inputs, impulse: np.ndarray, plateau: np.ndarray) -> tuple[Value, ...]:
        """The squared error in momentum, the slack that the core lacks, and the step.

        The weights are scaled to add up to 1, which keeps every trial tame.
        """
        is_separated = np.any(_is_separated(v))
        varied = Dual.seed("impulse", impulse) if is_separated else impulse
        core = Core(v, varied, Dual.seed("plateau", plateau))
        moved = np.log(core.plateau / v.state_plateau)
        log_weight = core.log_weight() - moved * (_INERTIA * _is_separated(v) + _REACH * moved**2)
        weight, excess = _normalised(log_weight.value)
        scaled = weight * (1 + log_weight - log_weight.value - Dual.seed("excess", np.zeros(excess.shape)))
        error, impulse_steps = 0.0, np.zeros((3, *impulse.shape))
        if is_separated:
            imbalance = self._imbalance(v, varied, core, passed := Dual.seed("passed", _passed(weight)))
            error = ((2 * imbalance.value.real.cumsum(axis=1) / impulse.real) ** 2).mean(axis=1, keepdims=True)
            impulse_steps = _impulse_steps(imbalance, self._unpassed(passed, scaled))
        # The weights must still add up to 1, which tells how the excess follows the plateau.
        by_impulse = (_derivative(scaled, "impulse") * impulse_steps).sum(axis=-1, keepdims=True)
        fixed, slope = by_impulse[0], by_impulse[1] + total(_derivative(scaled, "plateau"))
        fixed, slope = fixed / (1 - by_impulse[2]), slope / (1 - by_impulse[2])
        step = (excess + fixed) / (slope * np.sign(slope.real))
        change = impulse_steps[0] + step * impulse_steps[1] + (fixed + step * slope) * impulse_steps[2]
        return error, _CONTACT * excess.real, np.c_[change / impulse, step / plateau]


def _derivative(x: Dual, name: str) -> Value:
    """With respect to an input at the same station, or to one that has no stations."""
    return sum(value for entry, value in x.derivatives.items() if entry.name == name)


def _impulse_steps(*residuals: Dual) -> np.ndarray:
    """Newton's step as things stand, and its change with the plateau and the excess."""
    points, count = residuals[0].value.shape
    kind, unknowns = residuals[0].value.dtype, ("impulse", "passed")
    band, right = np.zeros((5, points, 2 * count), kind), np.zeros((points, 2 * count, 3), kind)
    for row, residual in enumerate(residuals):
        for column, side in enumerate((residual.value, *(_derivative(residual, x) for x in ("plateau", "excess")))):
            right[:, row::2, column] = -side
        for entry, value in residual.derivatives.items():
            if entry.name in unknowns:
                columns = 2 * entry.columns + unknowns.index(entry.name)
                diagonals = 1 + 2 * np.arange(count) + row - columns
                band[diagonals, :, columns] += np.broadcast_to(value, (points, count)).T
    spoilt = ~np.isfinite(band.sum(axis=(0, 2)) + right.sum(axis=(1, 2)))  # it must not spoil the points that follow
    band[:, spoilt], band[1, spoilt], right[spoilt] = 0.0, 1.0, 0.0
    solution = solve_banded((3, 1), band.reshape(5, -1), right.reshape(-1, 3), check_finite=False)
    return np.moveaxis(solution.reshape(right.shape)[:, ::2], -1, 0)


class CoreFlow(DuctPiece):
    """The state of the core. Where the flow is attached, this is `DuctFlow`'s."""

    variables = DUAL_MODE

    def equations(self, v: Inputs) -> Outputs:
        core = Core(v, v.core_impulse, v.plateau)
        return core.roots.state(core.speed(v.passed)) | {"state_plateau": v.plateau}


def _isolator_length(v: Inputs) -> Value:
    return np.maximum(first(v.ahead), _FOOT * v.side)


class Unstart(DuctPiece):
    """The inlet unstarts when the train outgrows the isolator, or needs more than a normal shock's pressure."""

    variables = DUAL_MODE

    def equations(self, v: Inputs) -> Outputs:
        separation = shock_trains.separation(v.plateau / v.separation_pressure)
        shock_trains.check(v.entry_mach_number, separation)
        train = separation * v.train_scale * shock_trains.length(_rise(v, v.plateau))
        longer, stronger = train / _isolator_length(v), v.plateau / v.shock_pressure
        larger = np.maximum(real(longer), real(stronger))
        return {
            "separation": separation,
            "train_length": train,
            "least_mach": -peak(-v.mach),
            "choking_usage": choking(v.sonic_margin),
            "unstart_usage": larger * ((longer / larger) ** _BLEND + (stronger / larger) ** _BLEND) ** (1 / _BLEND),
        }

    def margins(self, v: Inputs) -> Margins:
        """In the terms of whichever way is nearer."""
        if v.train_length * v.shock_pressure > v.plateau * _isolator_length(v):
            return {"unstart_usage": Margin(demand=v.train_length, units="m")}
        return {"unstart_usage": Margin(demand=v.plateau / v.entry_pressure, units="")}
