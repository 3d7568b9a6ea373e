"""The flow on a sharp cone at no incidence, in air whose specific heat varies with temperature."""

import numpy as np

from coolpanel.numerics.dual import Value, chain, real
from coolpanel.properties.combustion import HOTTEST, air
from coolpanel.properties.provenance import Source
from coolpanel.properties.shocks import Stream, hugoniot

TAYLOR_MACCOLL = Source("conical flow", "Taylor and Maccoll's equation, for a sharp cone at no incidence")
_STEPS = 20  # of Runge-Kutta, from the shock to the surface
_WEAKEST = 1e-11  # a shock's rise in temperature, as a share: about that of a cone of 0.05 deg
_SONIC = 1 + 1e-6  # no slower stream has a shock
_FURTHER = np.array([[0.0], [2e-3]])  # in strength: a shock, and the next that tells whether cones still widen
_STEP = 1e-30  # complex, for the derivatives
_MOST_KEPT = 20_000
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)

# A case asks for all its legs at once, then for each alone, and its search asks again at every analysis.
_solved: dict[bytes, np.ndarray] = {}


def _specific_heat(temperature: Value) -> Value:
    return air.table(temperature, whole=False)[1]


def _cone_behind(temperature: Value, speed: Value, strength: Value) -> np.ndarray:
    """The half-angle of the cone whose shock has ln(T₂/T₁ - 1) = `strength`, and its surface's T, p/p₁ and speed.

    The equation is in Busemann's form, which stays regular behind the faint shock of a slender cone. With u the axial
    speed, t and q the tangents of the ray's and the flow's angles, and g = 1 + t² - u² (t - q)²/a²:

        d ln t = -g ds,   d ln u = -q t ds,   d ln(q/t) = (1 + q t + g) ds

    The surface is where q = t. The air warms little after the shock, so a² keeps the γ that it has there.
    """
    warming = np.exp(strength)
    # A difference of enthalpies would lose a faint shock in rounding.
    mean = _specific_heat(temperature[..., None] * (1 + warming[..., None] * (1 + _NODES) / 2)) @ _WEIGHTS / 2
    excess, squeeze = hugoniot(mean * warming / air.constant, warming)
    normal_squared = air.constant * temperature * excess / squeeze
    is_oblique = real(normal_squared) < real(speed) ** 2
    ray = np.sqrt(np.where(is_oblique, normal_squared / (speed**2 - normal_squared), 1.0))
    axial = speed * (1 - squeeze * ray**2 / (1 + ray**2))
    lean = squeeze / (1 + (1 - squeeze) * ray**2)  # q/t
    shocked, shocked_speed_squared = temperature * (1 + warming), axial**2 * (1 + (lean * ray) ** 2)
    specific_heat = _specific_heat(shocked)
    half = air.constant / (specific_heat - air.constant) / 2  # (γ - 1)/2
    stagnant_sound_squared = half * (2 * specific_heat * shocked + shocked_speed_squared)

    def rates(state: np.ndarray, lean: Value) -> np.ndarray:
        ray_squared, axial_squared = state * state
        sound_squared = stagnant_sound_squared - half * axial_squared * (1 + lean * lean * ray_squared)
        g = 1 + ray_squared * (1 - axial_squared * (1 - lean) ** 2 / sound_squared)
        return state * np.array([g, lean * ray_squared]) / -(1 + lean * ray_squared + g)

    state, step = np.array([ray, axial]), -np.log(lean) / _STEPS
    growth = np.exp(step / 2)
    for _ in range(_STEPS):
        first = rates(state, lean)
        second = rates(state + step / 2 * first, lean := lean * growth)
        third = rates(state + step / 2 * second, lean)
        fourth = rates(state + step * third, lean := lean * growth)
        state = state + step / 6 * (first + 2 * (second + third) + fourth)
    ray, axial = state
    surface_speed = axial * np.sqrt(1 + ray**2)
    rise = (shocked_speed_squared - surface_speed**2) / 2
    specific_heat = _specific_heat(shocked + rise / specific_heat / 2)
    surface = shocked + rise / specific_heat
    pressure = (1 + excess) * (surface / shocked) ** (specific_heat / air.constant)
    return np.array([np.where(is_oblique, np.arctan(ray), 0.0), surface, pressure, surface_speed])


def _solve(temperature: np.ndarray, speed: np.ndarray, half_angle: np.ndarray) -> np.ndarray:
    """By point, what `_cone_behind` gives for the weak shock: each value, then its derivatives in these arguments.

    Too wide a cone takes the shock of the widest.
    """
    low, high = np.full_like(speed, np.log(_WEAKEST)), np.log(speed**2 / (7 * air.constant * temperature))
    for _ in range(32):
        middle = (low + high) / 2
        angle, further = _cone_behind(temperature, speed, middle + _FURTHER)[0]
        is_short = (angle < half_angle) & (angle < further)
        low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
    steps = 1j * _STEP * np.eye(3)[:, :, None, None]
    found = _cone_behind(temperature + steps[0], speed + steps[1], low + _FURTHER + steps[2])
    values, partials = found.real[:, 0], found.imag / _STEP  # by result, argument, shock and point
    # The strength is the root of one of two residuals, and the implicit function theorem gives its derivatives.
    is_attached = values[0, 0] + partials[0, 2, 0] * 2 * (high - low) >= half_angle
    residual = np.where(is_attached, values[0, 0] - half_angle, values[0, 0] - values[0, 1])
    slopes = np.where(is_attached, partials[0, :, 0], partials[0, :, 0] - partials[0, :, 1])
    along = partials[:, 2, 0] / slopes[2]
    value = values[:, 0] - along * residual * (low > np.log(_WEAKEST))
    by_air = [partials[:, argument, 0] - along * slopes[argument] for argument in (0, 1)]
    return np.array([value, *by_air, along * is_attached]).T


def _solution(stream: Stream, half_angle: Value) -> np.ndarray:
    """`_solve` for any shape of points, each solved once. With no shock or no cone the stream is unchanged."""
    given = np.broadcast_arrays(real(stream.temperature), real(stream.speed), real(half_angle))
    points, inverse = np.unique(np.array(given, float).reshape(3, -1).T, axis=0, return_inverse=True)
    temperature, speed, angle = points.T
    found = np.zeros((len(points), 4, 4))
    found[:, 1, 0], found[:, 2, 0], found[:, 3, 0], found[:, 1, 1], found[:, 3, 2] = temperature, 1.0, speed, 1.0, 1.0
    missing = []
    for index in np.flatnonzero((speed > _SONIC * air.sound_speed(temperature)) & (angle > 0)):
        if (known := _solved.get(points[index].tobytes())) is None:
            missing.append(index)
        else:
            found[index] = known
    if missing:
        with np.errstate(all="ignore"):  # trial shocks may be stronger than a normal one
            found[missing] = _solve(*points[missing].T)
        if len(_solved) > _MOST_KEPT:
            _solved.clear()
        _solved.update((points[index].tobytes(), found[index].copy()) for index in missing[:_MOST_KEPT])
    return found[inverse.reshape(given[0].shape)]


def surface(stream: Stream, half_angle: Value) -> Stream:
    """The stream along the cone. A shock that would detach stays that of the widest cone; see `detachments`."""
    found, arguments = _solution(stream, half_angle), (stream.temperature, stream.speed, half_angle)
    temperature, ratio, speed = (
        chain(found[..., row, 0][()], *((x, found[..., row, column][()]) for column, x in enumerate(arguments, 1)))
        for row in (1, 2, 3)
    )
    TAYLOR_MACCOLL.check("temperature", temperature, 0.0, HOTTEST / 2, "K", real(half_angle) > 0)
    return Stream(temperature, stream.pressure * ratio, speed)


def detachments(streams: Stream, half_angles: np.ndarray) -> list[str | None]:
    """For each of a row of streams, why its cone cannot have an attached shock, if it cannot."""

    def cause(mach: float, half_angle: float, widest: float) -> str | None:
        named = f"a cone of {np.degrees(half_angle):.4g} deg"
        if mach <= _SONIC:
            return f"{named} meets a flow at Mach {mach:.3g}, which is too slow for a conical shock"
        if half_angle <= widest + 1e-9:
            return None
        return (
            f"the shock of {named} would be detached. At Mach {mach:.3g} "
            f"the greatest possible half-angle is {np.floor(10 * np.degrees(widest)) / 10:.1f} deg"
        )

    return list(map(cause, streams.mach, half_angles, _solution(streams, half_angles)[:, 0, 0]))
