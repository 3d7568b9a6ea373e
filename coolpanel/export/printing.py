"""STL and 3MF files, in millimetres."""

import zipfile
from collections.abc import Mapping
from pathlib import Path
from xml.sax.saxutils import quoteattr

import numpy as np

from coolpanel.errors import printable
from coolpanel.export.mesh import Joiner, Triangles
from coolpanel.groups.geometry import Geometry, Solid

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])
# The names that the 3MF Core Specification gives its parts.
_PACKAGE, _MANUFACTURING = (
    "http://schemas.openxmlformats.org/package/2006",
    "http://schemas.microsoft.com/3dmanufacturing",
)
_MODEL = "3D/3dmodel.model"
_FIXED_PARTS = {
    "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types">'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>',
    "_rels/.rels": f'<Relationships xmlns="{_PACKAGE}/relationships">'
    f'<Relationship Id="model" Target="/{_MODEL}" Type="{_MANUFACTURING}/2013/01/3dmodel"/></Relationships>',
}


def write_stl(panels: Mapping[str, Geometry], path: Path) -> None:
    """All the solids as one body, since the format knows no materials."""
    joiner = Joiner(panels.values())
    points, numbers = joiner.triangles(joiner.joined(joiner.solids))
    facets = np.zeros(len(numbers), _FACET)
    facets["corners"] = corners = points[numbers]
    normals = np.cross(*np.moveaxis(corners[:, 1:].astype(float) - corners[:, :1], 1, 0))
    facets["normal"] = normals / np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-30)
    path.write_bytes(b"coolpanel, in millimetres".ljust(80) + len(facets).to_bytes(4, "little") + facets.tobytes())


def _object(number: int, name: str, mesh: Triangles) -> str:
    points = "".join(f'<vertex x="{x:.9g}" y="{y:.9g}" z="{z:.9g}"/>' for x, y, z in mesh.points.tolist())
    triangles = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in mesh.corners.tolist())
    return (
        f'<object id="{number}" type="model" name={quoteattr(printable(name))}>'
        f"<mesh><vertices>{points}</vertices><triangles>{triangles}</triangles></mesh></object>"
    )


def write_3mf(panels: Mapping[str, Geometry], path: Path) -> None:
    """An object for each material of each wall. Where two of a wall's meet, the later has what they share."""
    joiner, objects = Joiner(panels.values()), list[str]()
    for wall, geometry in panels.items():
        by_material: dict[str, list[Solid]] = {}
        for solid in geometry.solids:
            by_material.setdefault(solid.material, []).append(solid)
        bodies = [joiner.joined(solids) for solids in by_material.values()]
        for index, (material, body) in enumerate(zip(by_material, bodies, strict=True)):
            for later in bodies[index + 1 :]:
                body -= later
            objects.append(_object(len(objects) + 1, f"{wall} {material}".strip(), joiner.triangles(body)))
    items = "".join(f'<item objectid="{number + 1}"/>' for number in range(len(objects)))
    model = (
        f'<model unit="millimeter" xmlns="{_MANUFACTURING}/core/2015/02">'
        f"<resources>{''.join(objects)}</resources><build>{items}</build></model>"
    )
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as package:
        for name, text in (_FIXED_PARTS | {_MODEL: model}).items():
            package.writestr(name, f'<?xml version="1.0" encoding="UTF-8"?>\n{text}'.encode(errors="replace"))
