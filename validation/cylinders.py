"""The rule of life beside NASA's plug-nozzle cylinders, which were fired until they cracked."""

from dataclasses import dataclass

from scipy.optimize import brentq

from coolpanel.properties import library
from coolpanel.properties.face_life import Cycle, Pressed, allowed_strain_range, ductility
from coolpanel.properties.materials import Material

WIDTH, HEIGHT, FACE, WEB = 1.69e-3, 1.27e-3, 0.89e-3, 1.27e-3  # NASA TM X-73665
PRESSURE, BACK = 6.5e6, 3e-3  # assumed
FIRING = 360.0  # s in all, assumed: each cycle lasts about two seconds


@dataclass(frozen=True)
class Cylinder:
    name: str
    material: Material
    hottest: float  # K
    above_back: float  # K
    flux: float  # W/m²
    measured: str  # cycles to a crack

    def allowed(self) -> tuple[float, float]:
        """The cycles that fatigue allows, and those that ratchet does with the whole ductility to spend."""
        metal, back = self.material.for_life(FIRING), self.hottest - self.above_back
        mean = self.hottest - self.flux * FACE / (2 * metal.conductivity(self.hottest))
        strains = [metal.thermal_strain(each) for each in (back, mean, self.hottest)]
        stiffness = metal.elastic_modulus(back) * BACK
        cycle = Cycle.of(
            metal,
            (mean, back),
            strains[1] - strains[0],
            strains[2] - strains[1],
            Pressed.over(PRESSURE, WIDTH, HEIGHT, FACE).steering,
            stiffness / (stiffness + metal.elastic_modulus(mean) * FACE),
            WEB / (WIDTH + WEB),
        )
        fatigue = brentq(
            lambda cycles: allowed_strain_range(metal, self.hottest, cycles) - cycle.strain_range, 0.1, 1e6
        )
        return fatigue, ductility(metal, mean) / cycle.ratchet


CYLINDERS = [
    Cylinder("OFHC copper", library.copper, 844.0, 556.0, 57e6, "210"),
    Cylinder("NARloy-Z", library.narloy_z, 750.0, 556.0, 57e6, "556 to 688"),
    Cylinder("NARloy-Z", library.narloy_z, 844.0, 556.0, 57e6, "556 to 688"),
    Cylinder("Coated copper", library.copper, 489.0, 322.0, 34e6, "over 659"),
]
