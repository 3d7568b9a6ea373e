"""Run every comparison on all cores, and write docs/validation.md and its parity plot from page.md."""

from concurrent.futures import Executor, ProcessPoolExecutor
from itertools import product
from typing import Any

from threadpoolctl import threadpool_limits

import coolpanel
from coolpanel.results.pages import plots
from coolpanel.verification.shells import calculix
from validation import (
    POUND_PER_SQUARE_FOOT,
    ROOT,
    case,
    chambers,
    channels,
    coolant_use,
    cyclic,
    cylinders,
    edges,
    engine,
    fired,
    in_time,
    measured,
    rows,
    structure,
    studies,
    tube_plate,
    vascular,
    write_page,
)

SECTIONS = 100  # random ones, of each kind
CYCLED, NOSES, SECTORS, BOILING = 36, 24, 30, 30


def figures(pool: Executor) -> dict[str, Any]:
    def each(function: Any, arguments: Any) -> dict[Any, Any]:
        """The function's result for each argument, or for each tuple of arguments."""
        jobs = {key: pool.submit(function, *(key if type(key) is tuple else [key])) for key in arguments}
        print(f"{function.__module__}.{function.__name__}: {len(jobs)}", flush=True)
        return {key: job.result() for key, job in jobs.items()}

    found = {
        "samples": each(studies.sample, studies.SAMPLES),
        "table_17": structure.table_17_masses(),
        "table_19": each(structure.least_core, structure.TABLE_19),
        "cores": [
            structure.least_core(index, core == "triangular") for core, (index, _) in structure.LIGHTEST_CORES.items()
        ],
        "flutter": each(structure.least_flutter_height, (2, 5)),
        "in_plane": each(structure.in_plane_stress, ("linear", "computed", "triangular", "sawtooth")),
        "flows": each(coolant_use.flow, coolant_use.TABLES_6_TO_8),
        "factors": each(coolant_use.efficiency, coolant_use.TABLE_9),
        "map": each(studies.panel_mass, product(studies.SAMPLES, studies.MAP_PRESSURES, studies.MAP_FLUXES)),
        "steps": each(studies.step, studies.STEPS),
        "liners": each(
            channels.least_flow, product(channels.METALS, (None, *channels.COATINGS), ("rectangular", "trapezoidal"))
        ),
        "channel_errors": list(each(channels.random_section, range(SECTIONS)).values()),
        "plate_peaks": each(
            tube_plate.peak, [(*key, model) for key in tube_plate.REFERENCE_PEAKS for model in ("fin", "published")]
        ),
        "plate": coolpanel.optimize(case("tube_plate", {"limits.rules": "published"})),
        "plate_errors": list(each(tube_plate.random_section, range(SECTIONS)).values()),
        "routes": each(vascular.best, product(vascular.OBJECTIVES, ("sinusoid", "spline"), (False, True))),
        "means": each(vascular.mean_temperature, vascular.READINGS),
        "cycled": list(each(cyclic.random_section, range(CYCLED * calculix.is_installed())).values()),
        "prototype": engine.prototype(),
        "dual_mode": engine.dual_mode(),
        "wieting": each(edges.wieting, (1.0, 1.3)),
        "nose_errors": list(each(edges.random_section, range(NOSES)).values()),
        "sector_errors": list(each(chambers.random_sector, range(SECTORS)).values()),
        "boiling_ratios": list(each(chambers.random_boiling, range(BOILING)).values()),
        "lumps": each(in_time.lump, product((0.5, 8, 300), (1, 2, 4))),
        "slabs": each(in_time.slab, (0.02, 0.1, 0.5, 3)),
        "elastic_rows": list(
            pool.map(rows.compare_at_first_yield, [row for row in rows.read_rows() if row["concept"] == "integral"])
        ),
    }
    both = list(pool.map(rows.compare_both_correlations, rows.read_rows()))
    found |= {"rows": [published for published, _ in both], "full_rows": [full for _, full in both]}
    if measured.FOLDER.is_dir():
        found |= {
            "hendricks": measured.hydrogen_heat_transfer(),
            "hatch": measured.film_errors(),
            "hyshot": engine.hyshot(),
            "michigan": engine.michigan(),
            "shock_peaks": engine.shock_peaks(),
            "kemp": edges.kemp(),
            "hifire": in_time.hifire(),
            "cira": chambers.cira(),
            "tubes": chambers.tubes(),
        }
        found["cira_fits"] = [chambers.cira_calibrated(*keys) for keys in chambers.CIRA_FITS]
        found["jpl"] = each(chambers.jpl, product(chambers.JPL_TESTS, chambers.LAWS))
        found["carlile"] = each(fired.carlile, (fired.HARCC_ROUGHNESS, 5.0, 0.0))
        found["pavli"] = each(fired.pavli, ("normal hydrogen", "parahydrogen"))
    return found


def parity(compared: list[rows.Comparison]) -> None:
    names = {
        "mass": "panel mass, lb/ft²",
        "flow": "hydrogen flow, lb/(s ft²)",
        "rise": "wall above coolant, °R",
        "drop": "core pressure drop, psi",
    }
    with plots.figure(8, 7.6, layout="constrained") as picture:
        for axes, (name, label) in zip(picture.subplots(2, 2).flat, names.items(), strict=True):
            for concept, marker in (("integral", "o"), ("bonded", "x")):
                pairs = [
                    getattr(each, name) for each in compared if each.row["concept"] == concept and getattr(each, name)
                ]
                axes.plot(*zip(*pairs, strict=True), marker, markersize=4, fillstyle="none", label=concept)
            if name != "mass":
                plots.logarithmic(axes, "x", "y")
            axes.set(title=label, xlabel="published", ylabel="computed")
            axes.plot(axes.get_xlim(), axes.get_xlim(), color=plots.INK, linewidth=0.6)
        picture.axes[0].legend()
        plots.save(picture, ROOT / "docs" / "images" / "parity.png")


def publish(found: dict[str, Any]) -> None:
    parity(found["rows"])
    published = {
        module.__name__.partition(".")[2]: module
        for module in (chambers, channels, cyclic, cylinders, edges, fired, structure, studies, tube_plate, vascular)
    }
    write_page("validation", "validation.md", lb=POUND_PER_SQUARE_FOOT, **published, **found)


if __name__ == "__main__":
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        publish(figures(pool))
