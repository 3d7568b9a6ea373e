"""A run's load-bearing structure in shells, and how it buckles."""

from coolpanel.groups.lane import in_streak
from coolpanel.groups.load_path import Core, Member
from coolpanel.plain_data import Json
from coolpanel.results.run import Run
from coolpanel.verification.shells import calculix, cores, girders
from coolpanel.verification.shells.mesh import Mesh

LEAST_FACTOR = 0.95  # below 1, by what the fits and the mesh may differ


def members(run: Run) -> list[Member]:
    """Each loaded member in the leg, or at the instant, that is worst for it: that of most pressure for its modulus."""
    return most_loaded(histories(run))


def histories(run: Run) -> list[tuple[Member, ...]]:
    """Each member in every leg, or at every instant."""
    points = (_on_the_backing(in_streak(run.point(index))) for index in range(run.points))
    return list(zip(*(run.case.load_path(values) or [] for values in points), strict=True))


def most_loaded(members: list[tuple[Member, ...]]) -> list[Member]:
    worst = (max(history, key=_severity) for history in members)
    return [member for member in worst if member.pressure > 0]


def _on_the_backing(values: dict[str, object]) -> dict[str, object]:
    """A steady structure is as hot as the coolant. One in time is as hot as the back of its wall."""
    backing = "backing_temperature"
    return values | {
        name.removesuffix(backing) + "coolant_temperature": x for name, x in values.items() if name.endswith(backing)
    }


def _severity(member: Member) -> float:
    return member.pressure / member.material.elastic_modulus(member.temperature)


def meshes(member: Member, refine: int = 1) -> list[Mesh]:
    return cores.meshes(member, refine) if isinstance(member, Core) else [girders.mesh_of(member, refine)]


def check(loaded: list[Member]) -> tuple[list[dict[str, object]], list[str]]:
    """Each body's buckling factor at the factored load, and the warnings."""
    if loaded and not calculix.is_installed():
        return [], [f"Buckling was not checked, since the shell model needs ccx. {calculix.HOW_TO_GET}"]
    rows: list[Json] = []
    warnings = []
    for mesh in (mesh for member in loaded for mesh in meshes(member)):
        try:
            factor = calculix.buckling_factor(mesh)
        except RuntimeError as error:
            warnings.append(f"The buckling of {mesh.name} was not checked: {error}.")
            factor = None
        rows.append({"part": mesh.name, "model": mesh.about, "factor": factor})
        if factor is not None and factor < LEAST_FACTOR:
            warnings.append(f"In the shell model, {mesh.name} buckles at {factor:.2f} of the factored load.")
    return rows, warnings


def least_factor(rows: list[Json]) -> float | None:
    """None unless every body was solved."""
    factors = [row["factor"] for row in rows]
    return None if None in factors else min(factors, default=None)
