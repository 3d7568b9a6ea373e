"""A member's temperatures and its coolant, as plain data in SI, and how each is read from a wall's variables."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from coolpanel.properties.materials import Material
from coolpanel.properties.stored_heat import BACK

Variables: TypeAlias = Mapping[str, Any]
HEIGHTS = np.linspace(0, 1, 25)  # shares of a web's height, from its back to its front


@dataclass(frozen=True)
class Temperatures:
    """Through a member's depth at one station. The back face or flange is even, and the front one is linear."""

    web: tuple[float, ...]  # at even steps from the back to the front's underside
    surface: float  # on top of the front
    state: str = ""  # "start" or "stop", for a member that lags its wall in a steady run

    @property
    def front(self) -> float:
        return (self.web[-1] + self.surface) / 2

    @property
    def back(self) -> float:
        return self.web[0]

    @property
    def difference(self) -> float:
        return abs(self.front - self.back)


@dataclass(frozen=True, kw_only=True)
class Passages:
    """What holds a core's coolant, at the station where its faces differ most in temperature."""

    kind: Literal["own", "brazed fins", "brazed tubes"]  # the core's own cells, or an exchanger on its front face
    material: Material
    temperatures: Temperatures
    pressure: float  # the coolant's, unfactored
    pitch: float
    height: float  # clear, between the faces; a tube's outside diameter
    face_thickness: float  # or a tube's wall
    web_thickness: float = 0.0  # at the hot face
    tip_thickness: float = 0.0  # at the back
    far_temperature: float | None = None  # of the far face of the panel behind, which in time lags the back


def core_lag(values: Variables, name: str, wall: str = "coolant_temperature") -> Temperatures | None:
    """Behind the exchanger that has the temperature `wall`."""
    storage = wall.replace("coolant_temperature", "storage")
    states = _states(name, "front_temperature", "back_temperature", "web_temperature")
    states[""] = [f"{storage}_back_{len(BACK.gaps)}", f"{storage}_core", f"{name}_web_temperature"]
    return _through_depth(_most_lag(values, states))


def beam_lag(values: Variables, name: str) -> Temperatures | None:
    return _through_depth(_most_lag(values, _states(name, "top_temperature", "bottom_temperature", "web_temperature")))


def _through_depth(worst: tuple[str, np.ndarray] | None) -> Temperatures | None:
    """The run gives the webs' mean. A power of the height has that mean, if it lies between the faces'."""
    if not worst:
        return None
    state, (front, back, mean) = worst
    if (front - mean) * (mean - back) > 0:
        web = back + (front - back) * HEIGHTS ** ((front - mean) / (mean - back))
    else:
        web = back + (front - back) * HEIGHTS + 6 * (mean - (front + back) / 2) * HEIGHTS * (1 - HEIGHTS)
    return Temperatures(tuple(web), front, state)


def _states(name: str, *variables: str) -> dict[str, list[str]]:
    """Their names in a steady run's start and stop, and at an instant of a run in time."""
    prefixes = {"start": f"{name}_start", "stop": f"{name}_stop", "": name}
    return {state: [f"{prefix}_{each}" for each in variables] for state, prefix in prefixes.items()}


def _most_lag(values: Variables, states: Mapping[str, list[str]]) -> tuple[str, np.ndarray] | None:
    """The state in which its first two variables differ most, and all of them at that station. Old runs have none."""
    known = [state for state, names in states.items() if all(name in values for name in names)]
    if not known:
        return None
    found = np.array([[np.atleast_1d(values[name]) for name in states[state]] for state in known])
    lag = abs(found[:, 0] - found[:, 1])
    state, station = np.unravel_index(lag.argmax(), lag.shape)
    return known[state], found[state, :, station]


class _WorstStation:
    """Each variable where a hot face's temperature differs most from the back's."""

    def __init__(self, values: Variables, own: str, hot: str, back: np.ndarray) -> None:
        self.values, self.own = values, own
        self.station = np.argmax(abs(values[own + hot] - back))
        self.back = float(back[self.station])

    def __call__(self, name: str) -> float:
        value = self.values[self.own + name]
        return float(value[self.station] if np.ndim(value) else value)

    def get(self, name: str) -> float | None:
        return self(name) if self.own + name in self.values else None


def _back(values: Variables, own: str = "") -> np.ndarray:
    """An exchanger's back is as hot as the structure, which when steady is as hot as the coolant.

    In time the run has the back's own temperature. That of the backing leaves out its steady rise above the coolant,
    and so would show a difference in a wall that is still even.
    """
    if f"{own}backing_temperature" not in values:
        return values[f"{own}coolant_temperature"]
    rise = values[f"{own}storage_coolant_flux"] * values[f"{own}storage_back_rise"]
    return values[f"{own}backing_temperature"] + rise


def channels(values: Variables, material: Material) -> Passages:
    """A liner's. Its web follows the parabola through the run's three temperatures."""
    at = _WorstStation(values, "", "channels_hot_face_temperature", values["channels_cold_face_temperature"])
    surface = at("mean_metal_temperature")
    cold, middle, hot = (at(f"channels_{part}_temperature") for part in ("cold_face", "web", "hot_face"))
    web = np.polyval(np.polyfit([0, 0.5, 1], [cold, middle, 2 * hot - surface], 2), HEIGHTS)
    return Passages(
        kind="own",
        material=material,
        temperatures=Temperatures(tuple(web), surface),
        pressure=at("coolant_pressure"),
        pitch=at("passage_pitch"),
        height=at("channels_height"),
        face_thickness=at("channels_face_thickness"),
        web_thickness=at("channels_web_thickness"),
        tip_thickness=at("channels_tip"),
    )


def brazed(values: Variables, material: Material, kind: str) -> Passages:
    """An exchanger of this kind of fin, or of tubes."""
    return _tubes(values, material) if kind == "tubes" else fins(values, material)


def fins(values: Variables, material: Material, is_brazed: bool = True, own: str = "") -> Passages:
    """They cool toward their back as any fin does. Cladding carries no load."""
    at = _WorstStation(values, own, "face_temperature", _back(values, own))
    surface, back, height = at("mean_metal_temperature"), at.back, at("exchanger_fin_height")
    root = surface - 3 * (surface - at("face_temperature"))  # the face's is a third of the way down
    decay = height * np.sqrt(2 * at("coolant_coefficient") / (at("fin_conductivity") * at("fin_wall")))
    decay = np.clip(decay, 1e-3, 100)  # a dry fin is linear, and sinh must not overflow
    return Passages(
        kind="brazed fins" if is_brazed else "own",
        material=material,
        temperatures=Temperatures(tuple(back + (root - back) * np.sinh(decay * HEIGHTS) / np.sinh(decay)), surface),
        pressure=at("coolant_pressure"),
        pitch=at("exchanger_fin_pitch"),
        height=height,
        face_thickness=at("exchanger_face_thickness"),
        web_thickness=at("exchanger_fin_thickness"),
        tip_thickness=at("exchanger_fin_thickness"),
        far_temperature=at.get("storage_core"),
    )


def _tubes(values: Variables, material: Material) -> Passages:
    """A tube's lower half is as hot as its panel. The upper half warms toward its crown, as the heating does."""
    at = _WorstStation(values, "", "face_temperature", _back(values))
    crown, back = at("face_temperature"), at.back
    return Passages(
        kind="brazed tubes",
        material=material,
        temperatures=Temperatures(tuple(np.interp(HEIGHTS, [0.5, 1], [back, crown])), crown),
        pressure=at("coolant_pressure"),
        pitch=at("exchanger_tube_diameter"),
        height=at("exchanger_tube_diameter"),
        face_thickness=at("exchanger_tube_wall"),
        far_temperature=at.get("storage_core"),
    )
