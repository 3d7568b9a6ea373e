"""What carries and surrounds a cooled wall: web-core panels, beams, manifolds and seals.

A height is drawn as the clear distance between two faces or flanges, because that is how its web is weighed.
"""

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.constants import inch
from scipy.optimize import brentq

from coolpanel.components import manifolds as headers
from coolpanel.components.beams import i_beams, spacers
from coolpanel.groups.geometry.solids import Bore, Circle, X, Y, Z, along, rectangle
from coolpanel.groups.geometry.stack import Stack, repeats
from coolpanel.groups.geometry.walls import folded_sheet
from coolpanel.properties.materials import Material

if TYPE_CHECKING:
    from coolpanel.groups.parts.cooled import CooledPanel
    from coolpanel.groups.parts.frame import Beams

_SPACER_HEIGHT, _SPACER_FLANGE = 1.0 * inch, 0.030 * inch
_MOST_POWER = 10.0
_SHARED = "A member named 'edge share' is this panel's share of one that it has in common with the next panel."


def _prism(length: float, outline: Any, start: float = 0.0) -> list[tuple[float, Any]]:
    return [(start, outline), (start + length, outline)]


def web_core(stack: Stack, table: Any, name: str = "structure", axis: int = X) -> None:
    """Two faces on webs that run along the axis."""
    height, spacing, face, web = (
        stack[f"{name}_{size}"] for size in ("height", "web_spacing", "face_thickness", "web_thickness")
    )
    label = "panel" if name == "structure" else f"{name} support"
    run, extent, across = (stack.length, stack.width, Y) if axis == X else (stack.width, stack.length, X)
    stack.below(f"{label} upper face", "structure", table.material, face)
    stack.bottom = z = stack.bottom - height
    pitch = spacing / 2 if table.core == "triangular" else spacing
    places, share = repeats(extent, pitch)
    if table.core == "triangular":
        web *= np.hypot(height, pitch) / height  # as measured along a face
        feet = [(-pitch, -web), (-web, -pitch)]
        kinds = [
            (np.array([(low, z), (low + web, z), (high + web, z + height), (high, z + height)]), places[row::2])
            for row, (low, high) in enumerate(feet)
        ]
        edge = extent - share * web
    else:
        kinds, edge = [(rectangle(-web, z, web, height), places)], 0.0
    for outline, each in kinds:
        stack.add(
            f"{label} web", "structure", table.material, _prism(run, outline), axis=axis, copies=along(across, each)
        )
    if share:
        outline = rectangle(edge, z, share * web, height)
        stack.add(f"{label} web, edge share", "structure", table.material, _prism(run, outline), axis=axis)
        stack.note(_SHARED)
    stack.below(f"{label} lower face", "structure", table.material, face)


def i_section(top: float, height: float, width: float, flange: float, web: float, share: float = 0.0) -> np.ndarray:
    """Centred on 0, or a share of it as a channel with its back there."""
    levels = top - np.repeat(np.cumsum([0, flange, height, flange]), [1, 2, 2, 1])
    half = np.c_[np.repeat([width, web, width], 2) / 2, levels]
    if share:
        return np.r_[half * [2 * share, 1], [(0, levels[-1]), (0, top)]]
    return np.r_[half, half[::-1] * [-1, 1]]


def _sizes(stack: Stack, name: str) -> list[float]:
    return [stack[f"{name}_{size}"] for size in ("height", "flange_width", "flange_thickness", "web_thickness")]


def _shrinkage(stack: Stack, table: "Beams", name: str, temperatures: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Each beam's depth and width over the hottest's. The cooler ones share the saving that the model took."""
    height, width, flange, web = _sizes(stack, name)
    if table.sizing == "report":
        temperatures = np.maximum(temperatures, i_beams.HOT_END_THRESHOLD)
    need = table.material.elastic_modulus(temperatures) ** (-1 / 6) * table.material.strength(temperatures) ** -0.5
    alike = table.material.density * (2 * width * flange + height * web) / stack[f"{name}_spacing"]
    saving = 1 - stack[f"{name}_mass"] / alike
    if table.sizing == "uniform" or saving < 1e-3 or not np.ptp(need):
        return np.ones_like(need)
    stack.note("The hottest beam has the design's sizes. Cooler ones are shallower, as beams.sizing allows.")

    # The model takes its mean over all places, and these are a few of them. A power near 1 makes up the difference.
    def scales(power: float) -> np.ndarray:
        return np.maximum((need / need.max()) ** power, min(1.5 * web / width, 1))

    def excess(power: float) -> float:
        return float(np.average(scales(power), weights=weights) - 1 + saving)

    return scales(brentq(excess, 0, _MOST_POWER) if excess(_MOST_POWER) < 0 else 1.0)


def _transverse(
    stack: Stack, name: str, part: str, material: Material, places: Any, sections: list[np.ndarray]
) -> list[np.ndarray]:
    """Members across the flow, each hung from the underside where it stands. Gives the middle of each one's top."""
    origins = []
    for x, section in zip(places, sections, strict=True):
        x = np.clip(x, -section[:, 0].min(), stack.length - section[:, 0].max())
        top = np.interp(x, stack.x, np.broadcast_to(stack.bottom, stack.x.shape))
        label = name if len(section) == 12 else f"{name}, edge share"
        origins.append(np.array([x, top]))
        stack.add(label, part, material, _prism(stack.width, section + origins[-1]), axis=Y)
    stack.bottom = np.min(stack.bottom) + min(section[:, 1].min() for section in sections)
    return origins


def _stiffener_plates(stack: Stack, name: str, scale: float, share: float) -> list[np.ndarray]:
    """Those at one end of a beam, below the middle of its top: one each side of the web, or one inside a share."""
    height, width, flange, web = _sizes(stack, name)
    reach, depth = (scale * width - web) / 2, scale * height
    if share:
        return [rectangle(share * web, -flange - depth, 2 * share * reach, depth)]
    return [rectangle(left, -flange - depth, reach, depth) for left in (web / 2, -web / 2 - reach)]


def _stiffener_thickness(stack: Stack, name: str, scale: float) -> float:
    """The model weighs the hottest beam's stiffeners on every beam, so a smaller beam's are thicker."""
    _, width, _, web = _sizes(stack, name)
    return stack[f"{name}_stiffener_thickness"] * (width - web) / (scale * (scale * width - web))


def _warmth(stack: Stack, name: str, coolant: str) -> np.ndarray:
    """The temperature for which a beam at each `x` is sized."""
    design = f"{name}_design_temperature"
    return np.broadcast_to(stack[design if design in stack.values else coolant], stack.x.shape)


def beams(stack: Stack, table: "Beams", temperature: str) -> None:
    """Counted from the colder edge, so that the share falls there."""
    height, width, flange, web = _sizes(stack, "beams")
    places, share = repeats(stack.length, stack["beams_spacing"])
    shares = np.zeros(len(places))
    if share:
        places, shares = np.r_[0.0, places], np.r_[share, shares]
        stack.note(_SHARED)
    warmth = _warmth(stack, "beams", temperature)
    side = 1 if warmth[0] <= warmth[-1] else -1
    places = places if side > 0 else stack.length - places
    temperatures = np.interp(places, stack.x, warmth)
    temperatures[np.argmax(temperatures + 1e6 * (shares == 0))] = warmth.max()  # one whole beam is the design's own
    scales = _shrinkage(stack, table, "beams", temperatures, np.where(shares, shares, 1))
    sections = [
        i_section(0, scale * height, scale * width, flange, web, share) * [side, 1]
        for scale, share in zip(scales, shares, strict=True)
    ]
    origins = _transverse(stack, "beam", "beams", table.material, places, sections)
    stack.allow("clips", "clips and bolts", stack["beams_clip_mass"])
    if not stack.is_whole:
        stack.allow("beams", "end stiffeners, outside the strip", stack.values.get("beams_stiffener_mass", 0.0))
    elif "beams_stiffener_mass" in stack.values:
        for origin, scale, share in zip(origins, scales, shares, strict=True):
            thickness = _stiffener_thickness(stack, "beams", scale)
            for plate in _stiffener_plates(stack, "beams", scale, share):
                sections, ends = _prism(thickness, plate * [side, 1] + origin), along(Y, [0, stack.width - thickness])
                stack.add("end stiffener", "beams", table.material, sections, axis=Y, copies=ends)


def cross_beams(stack: Stack, table: "Beams", temperature: str) -> None:
    """Along the flow, between the panel and its main beams."""
    height, width, flange, web = _sizes(stack, "cross_beams")
    warmth = _warmth(stack, "cross_beams", temperature)
    scale = _shrinkage(stack, table, "cross_beams", warmth, np.gradient(np.pad(stack.x, 1, "edge"))[1:-1])
    places, share = repeats(stack.width, stack["cross_beams_spacing"])
    kinds = [("cross beam", 0.0, np.minimum(places, stack.width - width / 2))]
    if share:
        kinds.append(("cross beam, edge share", share, np.zeros(1)))
        stack.note(_SHARED)
    for name, part, each in kinds:
        sections = stack.lofted(i_section, stack.bottom, scale * height, scale * width, flange, web, part)
        stack.add(name, "beams", table.material, sections, copies=along(Y, each))
    if "cross_beams_stiffener_mass" in stack.values:
        what = "the cross beams' stiffeners, at each main beam"
        stack.allow("beams", what, stack["cross_beams_stiffener_mass"])
    stack.bottom = stack.bottom - scale * height - 2 * flange
    stack.allow("clips", "the cross beams' clips and bolts", stack["cross_beams_clip_mass"])


def shingle_spacers(stack: Stack, material: Material) -> None:
    web = (spacers.AREA - 2 * spacers.FLANGE_WIDTH * _SPACER_FLANGE) / _SPACER_HEIGHT
    places, share = repeats(stack.length, stack["shingle_spacing"])
    members = [(0.0, share)] * bool(share) + [(x, 0.0) for x in places]
    sections = [i_section(0, _SPACER_HEIGHT, spacers.FLANGE_WIDTH, _SPACER_FLANGE, web, each) for _, each in members]
    _transverse(stack, "spacer", "structure", material, [x for x, _ in members], sections)
    stack.allow("clips", "the spacers' clips", stack["spacers_clip_mass"])


def manifolds(
    stack: Stack, case: "CooledPanel", name: str = "manifolds", margin: float = 1.5 * inch, top: float = 0.0
) -> None:
    """Flat finned headers that hang from the panel's ends, and pipes beneath it. The model sizes no layout."""
    table, own = getattr(case, name), name.removesuffix("manifolds").replace("_", " ")
    port = float(headers.port_diameter(case.panel.width, table.ports))
    inlet, outlet = stack.values["distance"][[0, -1]] > stack.length / 2
    kinds = [("inlet manifold", "inlet", inlet), ("outlet manifold", "outlet", outlet)]
    kinds += [("film slot", "outlet", False)] * (case.film is not None and not own)
    reach = {False: 0.0, True: 0.0}  # how far the headers stand out from the upstream and downstream ends
    for label, end, downstream in kinds:
        height, fin, face = (stack[f"{name}_{end}_{size}"] for size in ("height", "fin_thickness", "face_thickness"))
        x = stack.length + reach[downstream] if downstream else -reach[downstream] - height - 2 * face
        reach[downstream] += height + 2 * face
        sheet = folded_sheet(stack.width, headers.FIN_PITCH, height, fin)[:, ::-1] + [x + face, 0]
        faces = {"outline": rectangle(x, 0, face, stack.width), "copies": along(X, [0, face + height])}
        for piece, outline, copies in (("fins", sheet, along(X, [0])), ("face", *faces.values())):
            sections = _prism(margin + port, outline, top - margin - port)
            stack.add(f"{own}{label} {piece}", "manifolds", table.material, sections, axis=Z, copies=copies)
    wall = stack[f"{name}_pipe_wall"]
    if not stack.is_whole:
        mass = table.pipe_material.density * table.ports * np.pi * port * wall / case.panel.width
        stack.allow("manifolds", f"{own}pipes, outside the strip", mass)
        return
    stack.bottom = np.min(stack.bottom) - port - wall
    centre = (0.0, stack.bottom + (port + wall) / 2)
    stack.add(
        f"{own}outlet pipe",
        "manifolds",
        table.pipe_material,
        _prism(stack.length, Circle(centre, port + wall)),
        copies=along(Y, stack.width * (np.arange(table.ports) + 0.5) / table.ports),
        bores=[Bore(np.array([(0, *centre), (stack.length, *centre)]), port - wall)],
    )


def seals(stack: Stack, case: Any, width: float = 1.3 * inch, level: float = 0.0) -> None:
    """This panel's half of each strip around it."""
    material, half, side = case.seals.material, width / 2, stack["seals_side_thickness"]
    starts_downstream = stack.values["distance"][0] > stack.length / 2
    for end, x in zip(("hot", "cold") if starts_downstream else ("cold", "hot"), (-half, stack.length), strict=True):
        strip = rectangle(x, level, half, stack[f"seals_{end}_end_thickness"])
        stack.add(f"{end} end seal", "seals", material, _prism(stack.width, strip), axis=Y)
    if stack.is_whole:
        sections = _prism(stack.length, rectangle(0, level, half, side))
        stack.add("side seal", "seals", material, sections, copies=along(Y, [-half, stack.width]))
    else:
        stack.allow("seals", "side seals, outside the strip", material.density * width * side / case.panel.width)
