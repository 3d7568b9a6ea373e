"""A thin plate with adiabatic edges, heated on its faces and cooled by the vessels inside it."""

from typing import Any

import numpy as np
from scipy import fft
from scipy.linalg import lapack

from coolpanel.components.grid_variables import VASCULAR, OnGrid, VascularPiece
from coolpanel.components.piece import Balance, Inputs, Outputs
from coolpanel.components.variables import mass, point, usage
from coolpanel.numerics.dual import Value, peak, real, take, total
from coolpanel.numerics.smooth import at_most, soft_peak
from coolpanel.properties import library

WIDEST_BORE = 0.6  # of the thickness; the conduction to a vessel is modelled up to 2/π
_SHARPNESS = 4000  # of the norm that stands for the peak: each cell as hot as the hottest adds ln 2 / 4000


class PlateConduction(OnGrid, Balance):
    """t (k_x ∂²T/∂x² + k_y ∂²T/∂y²) = n h (T - T_film) + sink, on five points, for n heated faces."""

    settings = {"faces": 2}

    def conductances(self, v: Inputs) -> tuple[Value, Value, Value]:
        """From a cell to the next along the flow, to the next across it, and, in each strip, to the gas."""
        dx, dy = v.panel_length / self.stations.strips, v.panel_width / self.stations.across
        along, across = v.conductivity_along * dy / dx, v.conductivity_across * dx / dy
        return along * v.plate_thickness, across * v.plate_thickness, self.faces * v.gas_coefficient * dx * dy

    def residuals(self, v: Inputs) -> Outputs:
        grid, temperature = self.stations, v.plate_temperature
        *links, gas = self.conductances(v)
        lost = v.vessel_sink + take(gas, grid.strip) * (temperature - take(v.film_temperature, grid.strip))
        for link, (one, other) in zip(links, grid.neighbours, strict=True):
            lost = lost + link * (2 * temperature - take(temperature, one) - take(temperature, other))
        return {"plate_temperature": lost}

    def evaluate(self, v: Inputs, points: int) -> Outputs:
        conductances = self.conductances(v)
        heat = take(conductances[2] * v.film_temperature, self.stations.strip) - v.vessel_sink
        return {"plate_temperature": self._temperatures(heat, *conductances)}

    def inverse(self) -> Any:
        """A function from the heat given to each cell to its temperature: the inverse of this balance's own block."""
        conductances = [each.real for each in self.conductances(self._read(self.get_nonlinear_vectors()[0]))]
        return lambda heat: self._temperatures(heat, *conductances).ravel()

    def _temperatures(self, heat: np.ndarray, along: np.ndarray, across: np.ndarray, gas: np.ndarray) -> np.ndarray:
        """Cosines across the plate uncouple it into one tridiagonal system along it for each."""
        grid, points = self.stations, len(gas)
        modes = fft.dct(heat.reshape(points, grid.strips, grid.across), norm="ortho").swapaxes(1, 2)
        waves = 2 - 2 * np.cos(np.pi * np.arange(grid.across) / grid.across)
        onward = 1 - grid.centres.is_last
        diagonal = (gas + along * (onward + onward[::-1]))[:, None] + np.atleast_2d(across * waves)[..., None]
        beside = np.broadcast_to(np.atleast_2d(-along * onward)[:, None], diagonal.shape).ravel()[:-1]
        solve = lapack.zgtsv if np.iscomplexobj(modes) or np.iscomplexobj(diagonal) else lapack.dgtsv
        modes = solve(beside, diagonal.ravel(), beside, np.nan_to_num(modes).ravel())[3].reshape(modes.shape)
        return fft.idct(modes.swapaxes(1, 2), norm="ortho").reshape(points, -1)


class StripMeans(VascularPiece):
    """What a film that is uniform across the panel feels of it."""

    def equations(self, v: Inputs) -> Outputs:
        return {"strip_temperature": total(v.plate_temperature, self.stations.strips) / self.stations.across}


class PlateSummary(VascularPiece):
    """The objectives of McElroy, Lawrie and Bond, and the heat that the gas gives to the plate."""

    settings = {"faces": 2}
    variables = VASCULAR | {
        "peak_temperature": point("K", 365.0, "hottest cell of the plate"),
        "smooth_peak_temperature": point("K", 365.0, "a smooth bound just above the hottest cell"),
        "mean_temperature": point("K", 355.0, "mean temperature of the plate"),
        "temperature_deviation": point("K", 7.0, "standard deviation of the plate's temperature"),
        "heat_from_gas": point("W/m**2", 300.0, "heat given up by the gas"),
    }

    def equations(self, v: Inputs) -> Outputs:
        temperature, cells = v.plate_temperature, self.columns("plate_temperature")
        mean = total(temperature) / cells
        # The sum of squares about a fixed level, corrected for the mean's distance from it, has the true derivative.
        level = real(mean)
        variance = (total((temperature - level) ** 2) - cells * (mean - level) ** 2) / (cells - 1)
        flux = self.faces * v.gas_coefficient * (v.film_temperature - v.strip_temperature)
        return {
            "peak_temperature": peak(temperature),
            "smooth_peak_temperature": soft_peak(np.maximum(temperature, 1.0), _SHARPNESS),
            "mean_temperature": mean,
            "temperature_deviation": np.sqrt(variance + 1e-12),
            "heat_from_gas": total(flux) / self.stations.strips,
        }


class PlateMass(VascularPiece):
    """The plate, less the vessels' voids."""

    settings = {"material": library.cfrp}
    variables = VASCULAR | {
        "vessel_length": point("m", 0.4, "length of all the vessels"),
        "vessel_fit_usage": usage("a vessel's bore against the plate's thickness"),
        "plate_mass": mass("the plate"),
    }

    def equations(self, v: Inputs) -> Outputs:
        length = total(v.length_of_vessel)
        void = np.pi / 4 * v.vessel_diameter**2 * length / (v.panel_length * v.panel_width * v.plate_thickness)
        return {
            "vessel_length": length,
            "vessel_fit_usage": v.vessel_diameter / (WIDEST_BORE * v.plate_thickness),
            "plate_mass": self.material.density * v.plate_thickness * (1 - at_most(void, 0.9, 0.1)),
        }
