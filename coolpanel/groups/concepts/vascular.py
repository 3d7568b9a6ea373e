"""A composite plate cooled by embedded gas vessels and by their film (McElroy, Lawrie and Bond 2015)."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.components.names import usage_of
from coolpanel.errors import quote
from coolpanel.groups.concept import Concept, Values
from coolpanel.groups.drawing import Drawing, Field, Graph
from coolpanel.groups.parts import hot_side, sensors
from coolpanel.groups.parts.film import add_film
from coolpanel.groups.parts.vessel import Vessel
from coolpanel.groups.plan import Plan
from coolpanel.inputs import keys
from coolpanel.inputs.keys import Size
from coolpanel.inputs.sections import coolants, schema, substances
from coolpanel.inputs.sections.cycle import Cycle
from coolpanel.inputs.sections.mission import mission as mission_of
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.table import Table, rule, table
from coolpanel.numerics.grid import ZONES, Grid
from coolpanel.numerics.number import Computed
from coolpanel.properties.fluids import Fluid
from coolpanel.properties.gases import IdealGas
from coolpanel.properties.materials import Material
from coolpanel.properties.provenance import caution

MAX_CELLS, MAX_CELLS_IN_ALL_LEGS = 600, 1_000_000


class Load(schema.Condition):
    gas_velocity: float | None = keys.quantity("m/s", "the speed of the gas, for a film", None)


class Coolant(schema.Supply):
    inlet_pressure: float = keys.quantity("Pa", "the static pressure at each vessel's inlet")
    heat_transfer_coefficient: float | None = keys.quantity(
        "W/m**2/K", "a measured value from plate to coolant, to replace the correlation", None, least=0.0
    )

    @rule
    def flows(self) -> Causes:
        if self.inlet_pressure <= self.outlet_pressure * (1 + 1e-6):
            yield "inlet_pressure", "must be above outlet_pressure, or nothing flows"

    @rule
    def is_a_gas(self) -> Causes:
        if not self.fluid.is_gas:
            yield (
                "fluid",
                f"{quote(self.fluid.name)} is not a gas. The vessels of this concept carry one, such as air",
            )


class Plate(Table):
    material: Material = substances.material("the plate's material", substances.THERMAL, "CFRP")
    thickness: Size = keys.size("its thickness", "1.5 mm", "2.4 mm", "6 mm")
    conductivity_along: float | None = keys.quantity("W/m/K", "along the gas flow; by default the material's", None)
    conductivity_across: float | None = keys.quantity("W/m/K", "across it; by default the material's", None)
    faces: int = keys.whole("the faces that the gas heats", 2, 1, 2)
    cells_along: int = keys.whole("cells of the grid along the gas flow", 60, 4, MAX_CELLS)
    cells_across: int = keys.whole("cells across it", 60, 4, MAX_CELLS)


class Film(Table):
    model: str = keys.named("how the film fades", "wedge", "blasius", "mixing", choose=False)
    gas: Fluid = coolants.fluid("the hot gas, for its density, viscosity and specific heat", "air")
    oxygen: float | None = schema.free_oxygen()


class Limits(schema.Limits):
    metal_temperature: float | bool = keys.limit(
        "K", "the hottest plate; by default its glass transition, max_temperature"
    )
    bend_radius: float | bool = keys.limit("m", "the tightest bend of a vessel's axis; by default its diameter")
    edge_distance: float | bool = keys.limit(
        "m", "from that axis to an edge or to the next lane; by default the diameter"
    )
    vessel_length: float | bool = keys.limit("m", "the longest that any one vessel may be", False)


class Vascular(Concept):
    """A composite plate, cooled by gas in winding vessels and then by that gas as a film."""

    load: Load = table(Load, "the flight condition")
    mission: dict[str, schema.Condition] | None = mission_of(Load, has_flow=False)
    coolant: Coolant = table(Coolant, "the gas in the vessels; its two pressures set its flow")
    plate: Plate = table(Plate, "the plate and its grid", {})
    vessel: Vessel = table(Vessel, "the vessels, which run from the trailing edge to the leading one", {})
    film: Film | None = table(Film, "a film of spent coolant from the leading edge", None)
    cycle: Cycle | None = table(Cycle, "refused: this plate is solved only in a steady state", None)
    limits: Limits = table(Limits, "limits to move or lift", {})

    starter = {
        "panel": {"length": "0.1 m", "width": "0.1 m"},
        "load": {"heat_transfer_coefficient": "9 W/m^2/K", "recovery_temperature": "100 degC", "duration": "1 h"},
        "coolant": {
            "fluid": "air",
            "inlet_temperature": "25 degC",
            "outlet_pressure": "1 atm",
            "inlet_pressure": "1.2 atm",
        },
        "plate": {"thickness": "2.4 mm"},
        "vessel": {"diameter": "1 mm"},
        "optimizer": {"objective": "mean_temperature"},
    }

    @rule
    def loads_suffice(self) -> Causes:
        for prefix, leg in self.legs.items():
            if self.film is not None and leg.gas_velocity is None:
                yield (f"{prefix}.gas_velocity", 'missing. The film needs the speed of the gas, such as "400 m/s"')

    @rule
    def is_steady(self) -> Causes:
        for key in sorted(self.cycle.model_fields_set) if self.cycle else ():
            yield f"cycle.{key}", "not used: a vascular plate is solved only in a steady state. Remove [cycle]"

    @rule
    def parts_fit(self) -> Causes:
        if self.vessel.diameter.lower >= self.plate.thickness.upper:
            yield "vessel.diameter", "the vessel does not fit inside plate.thickness"
        if (cells := self.plate.cells_along * self.plate.cells_across * len(self.legs)) > MAX_CELLS_IN_ALL_LEGS:
            yield ("plate.cells_along", f"{cells} cells in all legs are more than the limit of {MAX_CELLS_IN_ALL_LEGS}")

    @property
    def grid(self) -> Grid:
        return Grid.of(self.plate.cells_along, self.plate.cells_across, self.vessel.count)

    def wire(self, plan: Plan) -> None:
        plan.stations = grid = self.grid
        add, faces = partial(plan.add, prefix=""), self.plate.faces
        gas = self._wire_constants(plan, grid)
        self.vessel.wire(plan)
        add("path.geometry", "path_geometry")
        factors = {name: getattr(self.coolant, name) for name in ("heat_transfer_factor", "friction_factor")}
        measured = self.coolant.heat_transfer_coefficient is not None
        add("thermal.vessel.duct", "vessel_duct", gas=gas, measured=measured, **factors)
        for piece in ("heating", "momentum", "flow", "heat"):
            add(f"thermal.vessel.{piece}", f"vessel_{piece}", gas=gas)
        self._wire_film(plan, grid)
        add("thermal.plate.deposition")
        add("thermal.plate.conduction", "plate_conduction", faces=faces)
        add("thermal.plate.sampling")
        add("thermal.plate.strip_means")
        add("temperatures", "plate_summary", faces=faces)
        add("plate_mass", material=self.plate.material)
        plan.parts["exchanger"].append("plate_mass")
        plan.roll_up()

        plan.report("coolant_flow", "inlet_pressure", "outlet_temperature", "heat_from_gas", "heat_to_coolant")
        plan.report("peak_temperature", "mean_temperature", "temperature_deviation", "vessel_length", "exit_mach")
        plan.objectives["peak_temperature"] = "smooth_peak_temperature"
        self._wire_limits(plan)
        sensors.wire_plate(plan, self.sensors, self.panel.length, grid)
        plan.solver.loops.append("thermal")
        plan.solver.linear_solver, plan.solver.derivative_mode = _linear_solver, "rev"

    def _wire_constants(self, plan: Plan, grid: Grid) -> IdealGas:
        coolant, plate, length = self.coolant, self.plate, self.panel.length
        hot_side.add_loads(plan, self.legs, length, grid.centres.place * length)
        cold, hot = coolant.inlet_temperature, plan.constants["recovery_temperature"]()
        gas = IdealGas.between(coolant.fluid, cold, hot.max(), coolant.inlet_pressure)
        plan.condition("coolant", built_in("VesselGas"), "coolant_gas", stations=grid.centres, fluid=coolant.fluid)
        given = {name: getattr(plate, name) for name in ("conductivity_along", "conductivity_across")}
        names = ("plate_conductivity", *(name for name, value in given.items() if value is None))
        laminate = built_in("Laminate")
        plan.condition("laminate", laminate, "", stations=grid.centres, material=plate.material, names=names)
        plan.constants |= given | {
            "gas_coefficient": plan.constants["gas_side_coefficient"],
            "inlet_temperature": cold,
            "inlet_pressure": coolant.inlet_pressure,
            "outlet_pressure": coolant.outlet_pressure,
        }
        warm = (cold + hot.mean(axis=1)) / 2
        plan.solver.guesses |= dict.fromkeys(("vessel_temperature", "segment_temperature", "strip_temperature"), warm)
        plan.solver.guesses["impulse_squared"] = coolant.inlet_pressure**2
        # Ten velocity heads of friction.
        flux = np.sqrt((coolant.inlet_pressure**2 - coolant.outlet_pressure**2) / (10 * gas.constant * warm))
        plan.solver.guesses["vessel_flow"] = flux * np.pi / 4 * self.vessel.diameter.start**2
        # A plate overreacts to its vessels by as much as their capacity outweighs the gas's conductance.
        capacity = self.vessel.count * flux * np.pi / 4 * self.vessel.diameter.upper**2 * gas.specific_heat
        conductance = plate.faces * plan.constants["gas_coefficient"]().mean(axis=1) * length * self.panel.width
        plan.solver.damping["segment_temperature"] = 0.4 / (1 + np.max(capacity / conductance))
        return IdealGas(**{name: Computed(x, f"coolant_gas_{name}") for name, x in vars(gas).items()})

    def _wire_film(self, plan: Plan, grid: Grid) -> None:
        if (film := self.film) is None:
            plan.constants["film_temperature"] = plan.constants["recovery_temperature"]
            return
        options: dict[str, Any] = {"prefix": "", "stations": grid.centres}
        rename = {"slot_height": "vessel_diameter"}
        add_film(plan, "thermal.film.film", f"{film.model}_film", film, self.coolant.fluid, rename=rename, **options)
        plan.add("thermal.film.film_heating", **options)
        hot_side.add_gas_properties(plan, film.gas, stations=grid.centres, by_speed=True)
        plan.constants["film_fraction"] = 1 / self.plate.faces
        plan.constants["gas_velocity"] = [leg.gas_velocity for leg in self.legs.values()]
        plan.reviews.append(_note_low_coefficient)

    def _wire_limits(self, plan: Plan) -> None:
        limits = self.limits
        self.temperature_limit(plan, "metal_temperature", "smooth_peak_temperature", self.plate.material)
        for name in ("bend_radius", "edge_distance"):
            if (least := getattr(limits, name)) is True:
                plan.aliases[f"least_{name}"] = "vessel_diameter"
            else:
                plan.constants[f"least_{name}"] = least or 0.0
            if least or name == "edge_distance":  # with that limit lifted, a vessel's axis still keeps to its lane
                plan.limit(name)
        plan.limit("vessel_length", "length_of_vessel", bound=limits.vessel_length)
        plan.limit("coolant_flow", "coolant_flow", bound=limits.coolant_flow)
        plan.limit("vessel_fit")

    def draw(self, values: Values) -> list[Drawing]:
        grid, length, width = self.grid, self.panel.length, self.panel.width
        temperatures = values["plate_temperature"].reshape(grid.strips, grid.across).T
        plan = Drawing("The plate and its vessels; gas flows from the left")
        plan.background = Field("temperature", "K", temperatures, (length, width))
        y = width * (2 * grid.vessel + 1 + values["swing"]) / (2 * grid.vessels)
        plan.lines = np.c_[grid.place * length, y].reshape(grid.vessels, -1, 2).tolist()
        plan.across("length", 0, 0, length)
        plan.up("width", 0, 0, width)
        thickness, bore, section = (
            values["plate_thickness"],
            values["vessel_diameter"],
            Drawing("A vessel in the plate"),
        )
        section.box("structure", 0, 0, 3 * thickness, thickness)
        section.disc("coolant", 1.5 * thickness, thickness / 2, bore)
        section.up("plate", 0, 0, thickness)
        section.across("bore", (3 * thickness - bore) / 2, thickness / 2, bore)
        return [plan, section]

    def profile(self, get: Callable[[str], np.ndarray], plan: Plan) -> dict[str, np.ndarray]:
        """At the middle of each strip: its hottest cell, and the mean of the vessels."""
        grid, hottest = self.grid, get("plate_temperature").reshape(self.plate.cells_along, -1).max(axis=1)
        found = {
            "position": grid.centres.place * get("panel_length"),
            "heat_flux": self.plate.faces
            * get("gas_coefficient")
            * (get("film_temperature") - get("strip_temperature")),
            "metal_temperature": hottest,
            "surface_temperature": hottest,
        }
        for name in ("temperature", "pressure"):
            along = get(f"vessel_{name}").reshape(grid.vessels, -1).mean(axis=0)[::-1]
            found[f"coolant_{name}"] = np.interp(grid.centres.place, np.linspace(0, 1, len(along)), along)
        return found

    def graphs(self, values: Values) -> list[Graph]:
        grid = self.grid
        x = grid.centres.place * self.panel.length
        hottest = values["plate_temperature"].reshape(grid.strips, -1).max(axis=1)
        plate = {
            "gas or film": values["film_temperature"],
            "hottest plate": hottest,
            "mean plate": values["strip_temperature"],
        }
        graphs = [Graph("temperature", "K", "from the leading edge", {name: (x, y) for name, y in plate.items()})]
        if self.film:
            graphs.append(
                Graph("film effectiveness", "", "from the leading edge", {"": (x, values["film_effectiveness"])})
            )
        along = values["segment_length"].reshape(grid.vessels, -1).cumsum(axis=1)
        for name, units in (("temperature", "K"), ("pressure", "Pa")):
            each = zip(along, values[f"vessel_{name}"].reshape(grid.vessels, -1), strict=True)
            lines = {f"vessel {number}": line for number, line in enumerate(each, 1)}
            graphs.append(Graph(f"coolant {name}", units, "along the vessel", lines))
        zones = (1 - (np.arange(ZONES) + 0.5) / ZONES) * self.panel.length  # from the trailing edge
        limits = [name for name in ("bend_radius", "edge_distance") if usage_of(name) in values]
        used = {
            name.replace("_", " "): (zones, values[usage_of(name)].reshape(-1, ZONES).max(axis=0)) for name in limits
        }
        if "metal_temperature_usage" in values:
            used["metal temperature"] = (
                x,
                hottest * values["metal_temperature_usage"] / values["smooth_peak_temperature"],
            )
        return [*graphs, Graph("usage", "", "from the leading edge", used)]


def _note_low_coefficient(get: Callable[[str], np.ndarray]) -> None:
    laminar = 0.664 * get("gas_specific_heat") * get("gas_prandtl") ** (-2 / 3)
    laminar *= np.sqrt(get("gas_mass_flux") * get("gas_viscosity") / get("panel_length"))
    caution(
        f"load.heat_transfer_coefficient is far below the {laminar.max():.3g} W/(m² K) that even a laminar "
        "boundary layer has at this gas_velocity, so the cooling is overstated.",
        get("gas_coefficient").mean(axis=1, keepdims=True) < laminar / 2,
    )


def _linear_solver() -> object:
    from coolpanel.groups.assembly.linear import SweepSolver  # which loads OpenMDAO, as reading a case must not

    return SweepSolver("thermal")
