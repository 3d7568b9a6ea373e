"""A section with everything on and behind it that stores heat, as a mesh and its solids."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.constants import Stefan_Boltzmann
from skfem import MeshTri

from coolpanel.groups.concept import Section, Values
from coolpanel.properties.lag import CoreSection
from coolpanel.properties.materials import Material
from coolpanel.verification import meshes, nose, sections, sector
from coolpanel.verification.meshes import Array
from coolpanel.verification.stations import at_station, reader
from coolpanel.verification.transient import Solid

_CHECKS: dict[str, Callable[..., None]] = {
    "channel": sections.check_channel,
    "plate_fin": sections.check_plate_fin,
    "tube_plate": sections.check_tube_plate,
}
_SIZES = {
    "channel": ("width", "height", "face_thickness", "web_thickness", "web_tip_thickness"),
    "plate_fin": ("pitch", "fin_height", "fin_thickness", "face_thickness", "back_thickness"),
    "tube_plate": ("pitch", "thickness", "block_width", "block_height", "tube_diameter"),
}


class Layup(NamedTuple):
    """Its subdomain "back" is the back face, or the lower half of a tube's block. "far_face" is a web core's."""

    mesh: MeshTri
    solids: dict[str, Solid]


def _solid(material: Material, mass: float = 1.0) -> Solid:
    """With this multiple of the material's density."""
    return Solid(material.conductivity, lambda at: mass * material.density * material.specific_heat(at))


def _webs(material: Material, core: CoreSection) -> Solid:
    """They are far wider apart than the fins, so they are spread into a layer that holds and conducts as much.

    A conductivity of 4 σ F T³ times the height carries the cells' radiation, σ F (T₁⁴ - T₂⁴).
    """

    def conductivity(at: Array) -> Array:
        along = material.conductivity(at) * core.web_share / core.web_length
        return core.height * (along + 4 * Stefan_Boltzmann * core.exchange_factor * at**3)

    return Solid(conductivity, _solid(material, core.web_metal / core.height).capacity)


def _clad(sheet: Material, cladding: Material, share: float, conductivity: Callable[[Array], Array]) -> Solid:
    parts = (share * sheet.density, sheet), ((1 - share) * cladding.density, cladding)
    return Solid(conductivity, lambda at: np.sum([mass * each.specific_heat(at) for mass, each in parts], axis=0))


def _bare(kind: str, sizes: dict[str, float], refine: int) -> MeshTri:
    ordered = [sizes[name] for name in _SIZES[kind]]
    _CHECKS[kind](*ordered)
    mesh = getattr(meshes, kind)(*ordered, 0.0, refine, in_time=True)
    depth = sizes.get("back_thickness") or sizes.get("face_thickness") or sizes["block_height"] / 2
    return mesh.with_subdomains({"back": lambda centre: centre[1] < mesh.p[1].min() + depth})


def lay_up(case: Any, values: Values, station: int, refine: int = 1) -> Layup:
    """The case's plan says which materials the wall has, and which variables are their thicknesses."""
    section: Section = case.section(values)
    steps, at = case.plan().steps, reader(values, station)
    storage = next(step for step in steps if step.slot == "heat_storage")
    makeup, metal = storage.options["makeup"], section.material
    if section.kind == "nose":
        layer = {"coating": _solid(makeup.layer)} if makeup.layer else {}
        return Layup(nose.mesh(nose.shape(values, station), refine, in_time=True), {"metal": _solid(metal), **layer})
    if section.kind == "sector":
        solids = {"metal": _solid(metal), "back": _solid(makeup.back)}
        solids |= {"coating": _solid(makeup.layer)} if makeup.layer else {}
        return Layup(sector.mesh(sector.shape(values, station), refine, in_time=True), solids)
    sizes = {name: at_station(size, station) for name, size in section.arguments.items()}
    mesh, solids = _bare(section.kind, sizes, refine), {"metal": _solid(metal)}

    def cover(name: str, thickness: float, solid: Solid) -> None:
        nonlocal mesh
        if abs(thickness) > meshes.NEGLIGIBLE:
            mesh, solids[name] = meshes.covered(mesh, name, thickness, refine), solid

    if section.kind == "plate_fin":
        # Each of the sheet's two joints has half of the braze.
        joint = next(step for step in steps if step.slot == "passages").options.get("braze", 0.0) / 2
        for name, material, size in (("metal", metal, "face_thickness"), ("back", makeup.back, "back_thickness")):
            solids[name] = _solid(material, mass=1 + joint / (material.density * sizes[size]))
        solids["fin"] = _solid(metal)
        if makeup.cladding:
            share = at("exchanger_fin_thickness") / sizes["fin_thickness"]
            solids["fin"] = _clad(metal, makeup.cladding, share, sizes["fin_conductivity"])
    if makeup.core:
        height, spacing, face, web = (
            at(storage.rename[f"behind_{size}"])
            for size in ("height", "web_spacing", "face_thickness", "web_thickness")
        )
        cover("webs", -height, _webs(makeup.back, CoreSection(height, spacing, face, web, makeup.core.triangular)))
        cover("far_face", -face, _solid(makeup.back))
    for name, material in (("layer", makeup.layer), ("shield", makeup.shield)):
        if material:
            cover(name, at(storage.rename[f"{name}_thickness"]), _solid(material))
    return Layup(mesh, solids)
