"""A wall as the ODE of a dymos phase: its water returns to a tank, which warms until the wall reaches its limit."""

import dymos
import openmdao.api as om

import coolpanel

CASE = coolpanel.load("cases/water_rig.toml", {"coolant.mass_flow": "1 kg/s"})
TANK = 20 * 4180.0  # J/K: 20 kg of water
AREA = CASE.panel.length * CASE.panel.width


class Loop(om.Group):
    def initialize(self) -> None:
        self.options.declare("num_nodes", types=int)

    def setup(self) -> None:
        nodes = self.options["num_nodes"]
        self.add_subsystem("wall", coolpanel.group(CASE, designs=nodes))
        warming = om.ExecComp(
            f"rate = heat * {AREA / TANK}",
            heat={"shape": nodes, "units": "W/m**2"},
            rate={"shape": nodes, "units": "K/s"},
            has_diag_partials=True,
        )
        self.add_subsystem("tank", warming)
        self.connect("wall.heat_to_coolant", "tank.heat")


phase = dymos.Phase(ode_class=Loop, transcription=dymos.Radau(num_segments=3))
phase.set_time_options(fix_initial=True, duration_bounds=(1, 5000), duration_ref=100, units="s")
phase.add_state("tank", rate_source="tank.rate", targets="wall.coolant_inlet_temperature", fix_initial=True, ref=300)
phase.add_boundary_constraint("wall.outlet_temperature", loc="final", upper=340.0, ref=300)
phase.add_objective("time", loc="final", ref=-100)

problem = om.Problem(driver=om.ScipyOptimizeDriver(optimizer="SLSQP", disp=False), reports=False)
problem.model.add_subsystem("run", phase)
problem.setup()
phase.set_time_val(initial=0, duration=100)
phase.set_state_val("tank", [293.15, 320.0])
problem.run_driver()
print(f"The outlet reaches 340 K after {problem.get_val('run.timeseries.time')[-1, 0]:.1f} s.")
