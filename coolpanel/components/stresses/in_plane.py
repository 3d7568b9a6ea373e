"""In-plane thermal stress of the panel (NASA CR-1650, appendix E, corrected to plane stress)."""

from functools import lru_cache, partial

import numpy as np

from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import field, point
from coolpanel.numerics.dual import Value, chain, first, peak, real, take, total, varies
from coolpanel.numerics.smooth import magnitude, peak_shares, rounded_peak
from coolpanel.numerics.stations import Stations
from coolpanel.properties import airy, library
from coolpanel.properties.provenance import caution
from coolpanel.tape.primitives import called

_NOTABLE = 0.1  # of the yield strength
_TIE = 1e-3  # of the stress, within which two places share its peak
ZONES = 8 * airy.PLACES_ACROSS


def _von_mises_squared(along: Value, across: Value, shear: Value) -> Value:
    return along**2 - along * across + across**2 + 3 * shear**2


@lru_cache(maxsize=32)
def _influence(aspect: float, profile: str, stations: Stations, with_ends: bool) -> np.ndarray:
    """The map from strain to stress over modulus, and its derivative with the aspect."""
    places, *maps = airy.free_plate_with_slope(aspect, with_ends)
    if profile != "computed":
        return np.array(maps) @ airy.PROFILES[profile](places)[:, None]
    order = np.argsort(stations.place[: stations.count // stations.passes])
    index = np.arange(len(order))
    position = np.interp(places, stations.place[order], index)
    interpolation = np.zeros((len(places), stations.count))
    interpolation[:, order] = np.maximum(1 - abs(position[:, None] - index), 0)
    return np.array(maps) @ interpolation


@lru_cache(maxsize=4)
def _zones(places: int) -> np.ndarray:
    """The places of each of the `ZONES`. One that has fewer repeats some.

    A search stalls where two places tie for one maximum. So neighbours along the plate never share a zone, and nor do
    its quarters, or any two places across it.
    """
    along, across = np.divmod(np.arange(places), airy.PLACES_ACROSS)
    zone = airy.PLACES_ACROSS * (2 * (4 * along // (along[-1] + 1)) + along % 2) + across
    return np.array([np.resize(np.flatnonzero(zone == each), np.bincount(zone).max()) for each in range(ZONES)])


def _highest(sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row's peak, and each place's share of its logarithm."""
    return sizes.max(axis=1, keepdims=True), np.arange(sizes.shape[1]) == sizes.argmax(axis=1, keepdims=True)


def _rounded(sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The same, where places that tie share the peak."""
    _, rise, shares = peak_shares(logarithms := np.log(sizes), _TIE)
    return np.exp((shares * logarithms).sum(axis=1, keepdims=True) + rise), shares


class InPlaneStress(Piece):
    """The peak von Mises stress from the Airy stress function, with the modulus at the mean temperature.

    The thermal strain follows the coolant's temperature, or one of the report's profiles from the inlet's strain
    to the hottest. The plate's length over its width is `aspect`, or with `follows_panel` the panel's own.
    Without `with_ends`, the plate is cut from a longer wall, so the stress along its two cut edges does not count.
    """

    settings = {
        "material": library.inconel_718,
        "aspect": 1.0,
        "follows_panel": False,
        "profile": "computed",
        "charged": False,
        "with_ends": True,
        "by_zone": False,
        "smooth_peaks": False,
    }
    ruled = ("smooth_peaks",)
    variables = {
        "zone_strain": field("unitless", 2e-4, "peak in-plane stress in each zone, over the modulus", ZONES),
        "modulus": point("Pa", 1.8e11, "elastic modulus at the mean temperature"),
        "hottest": point("K", 800.0, "highest temperature of the plate"),
    }

    @property
    def influence(self) -> np.ndarray:
        """From the strain at each station, or from the range of strain, to stress over modulus."""
        return _influence(self.aspect, self.profile, self.stations, self.with_ends)[0]

    def equations(self, v: Inputs) -> Outputs:
        strain = self.material.thermal_strain(v.coolant_temperature)
        if self.profile != "computed":
            strain = peak(strain) - first(strain)
        aspect = v.panel_length / v.panel_width if self.follows_panel else self.aspect
        mean = self.stations.mean(v.coolant_temperature)
        modulus = self.material.elastic_modulus(mean)
        plate, *by_zone = self._peaks(strain, aspect)
        stress = modulus * plate
        caution(
            "In-plane thermal stress is over a tenth of the yield strength, and the panel is not sized for it. "
            "Set limits.in_plane_stress = true to charge it.",
            not self.charged and real(stress) > _NOTABLE * real(self.material.yield_strength(real(mean))),
        )
        if not self.by_zone:
            return {"in_plane_stress": stress}
        zones = {"zone_strain": by_zone[0], "modulus": modulus, "hottest": self.stations.hottest(v.coolant_temperature)}
        return {"in_plane_stress": stress} | zones

    def _peaks(self, strain: Value, aspect: Value) -> list[Value]:
        """The highest stress over the modulus in the whole plate, and then in each zone if it is asked for."""
        count, columns = 1 + ZONES * self.by_zone, (np.shape(real(strain)) or (1,))[-1]
        width = 2 + columns if varies(strain, aspect) else 1
        function = partial(self._at_worst_places, count, width)
        found = called(function, count * width, strains=real(strain), aspects=real(aspect)).reshape(-1, count, width)

        def with_derivatives(peaks: Value) -> Value:
            points, zones, _ = peaks.shape
            change = take(strain - real(strain), np.tile(np.arange(columns), zones))
            by_strain = total(change * peaks[:, :, 2:].reshape(points, -1), zones)
            return chain(peaks[:, :, 0], (aspect, peaks[:, :, 1])) + by_strain

        parts = [found[:, :1], found[:, 1:]] if self.by_zone else [found]
        return [with_derivatives(each) if width > 1 else each[:, :, 0] for each in parts]

    def _at_worst_places(self, count: int, width: int, strains: np.ndarray, aspects: np.ndarray) -> np.ndarray:
        """Each of those peaks. With a `width` over 1, its derivatives with the aspect and every strain follow it."""
        found = np.full((len(strains), count, width), np.nan)
        for aspect in {each for each in aspects[:, 0].tolist() if 0 < each < np.inf}:
            maps, alike = _influence(aspect, self.profile, self.stations, self.with_ends), aspects[:, 0] == aspect
            stresses = strains[alike] @ maps[0].mT  # as (3, points, places)
            sizes, places = np.sqrt(_von_mises_squared(*stresses) + 1e-24), _zones(maps.shape[2])[: count - 1]
            plate, shares = _rounded(sizes) if self.smooth_peaks else _highest(sizes)
            points, worst = np.arange(len(sizes))[:, None], places[np.arange(count - 1), sizes[:, places].argmax(2)]
            found[alike, :, 0] = peaks = np.hstack([plate, sizes[points, worst]])
            if width > 1:
                along, across, shear = stresses / sizes**2
                weights = np.array([along - across / 2, across - along / 2, 3 * shear])  # in each size's logarithm
                slopes = ((weights * shares) @ maps)[:, :, :, None], weights[:, points, worst, None] * maps[:, :, worst]
                by_strain, stretched = np.concatenate(slopes, axis=3).sum(axis=1) * peaks[..., None]
                found[alike, :, 1], found[alike, :, 2:] = (stretched * strains[alike, None]).sum(axis=2), by_strain
        return found.reshape(len(strains), -1)


class StreakStress(Piece):
    """A narrow hot strip cannot grow past its neighbours: E Δε at its worst station, added to the even wall's peak.

    A wide strip is relieved by the panel's free ends. CR-1650's, a bell curve across the panel, has a quarter of this.
    """

    settings = {"material": library.inconel_718}
    variables = {
        "streak_temperature": field("K", 540.0, "temperature of the panel in the strip"),
        "streak_in_plane_stress": point("Pa", 1e8, "peak in-plane thermal stress in the strip"),
        "streak_strain": point("unitless", 5e-4, "the most by which the strip would grow past its neighbours"),
        "streak_hottest": point("K", 840.0, "highest temperature of the strip"),
    }

    def equations(self, v: Inputs) -> Outputs:
        strip, even = (self.material.thermal_strain(each) for each in (v.streak_temperature, v.coolant_temperature))
        strain = rounded_peak(magnitude(strip - even, 1e-7), 1e-6)
        hottest = self.stations.hottest(v.streak_temperature)
        stress = v.in_plane_stress + self.material.elastic_modulus(hottest) * strain
        return {"streak_in_plane_stress": stress, "streak_hottest": hottest, "streak_strain": strain}


class StreakZones(Piece):
    variables = {
        "zone_strain": InPlaneStress.variables["zone_strain"],
        "streak_zone_strain": InPlaneStress.variables["zone_strain"],
        "streak_strain": StreakStress.variables["streak_strain"],
    }

    def equations(self, v: Inputs) -> Outputs:
        return {"streak_zone_strain": v.zone_strain + v.streak_strain}
