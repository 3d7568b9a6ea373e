"""Write docs/keys.md from the schemas and docs/materials.md from the library: `python -m tools.write_reference`."""

from pathlib import Path

from coolpanel import plugins
from coolpanel.groups.concepts.round_channel import RoundChannel
from coolpanel.inputs.manual import reference
from coolpanel.inputs.sections.substances import SPELLINGS
from coolpanel.properties.provenance import Source

DOCS = Path(__file__).parents[1] / "docs"

KEYS = """\
# Case keys

Every key of every concept, written from the schemas by `make reference`. [Case files](case-files.md) explains the
forms. A `[[mission]]` table takes a `name`, any `[load]` key, and, except for `vascular`, `flow`, `flow_per_channel`
and `engine_flow`. A "round channel" is a `channel` wall of a [round duct](chambers.md#round-walls).
"""
MATERIALS = """\
# Materials

The library, written from its data files by `make reference`. These are typical values, not design allowables.
**Unverified** values could not be checked against a source, and a result that rests on one says so. **Inferred** values
are worked out from other data, as the source says. Use outside a range is a warning in the result.
Case, spaces and hyphens in a name do not matter.

These properties are optional, and a case may set them like any other.

- `specific_heat` sets the heat that a wall stores. The library gives it from 20 K to each material's highest
  temperature. Below 100 K it is an estimate or a stand-in for all but copper, Al 6061-T6, Stainless 316 and
  Inconel 718.
- `oxidation_temperature`: a bare face above it is a warning.
- `hydrogen_embrittlement`, true or false: a part that hydrogen wets is a warning. The library sets it for titanium and
  niobium, which form hydrides, and for the nickel alloys that NASA rates extreme. Others lose some notched strength
  too: 24 % for Inconel 625 and Haynes 230 at 34.5 MPa.
- `forms_hydrides`, true or false: where hydrogen wets such a metal, a choice ranks it after those that are checked.
- `brittle`, true or false: `yield_strength` is an allowable against fracture, and nothing is credited for yielding.
- `larson_miller` is the constant that moves `rupture_strength` from 100 hours to another [life](life.md).
"""


def _built_in(kind: str) -> dict:
    return {name: point.load() for name, point in plugins.built_in(kind).items()}


def _row(label: str, source: Source, temperatures: tuple[float, ...] = ()) -> str:
    span = f"{temperatures[0]:.0f} to {temperatures[-1]:.0f}" if temperatures else ""
    status = "" if source.status == "sourced" else f"**{source.status.capitalize()}.** "
    return f"| {label} | {span} | {status}{source.reference} |"


def pages() -> dict[str, str]:
    lines = []
    for name, material in _built_in("materials").items():
        lines += ["", f"## {name}", ""]
        if name in SPELLINGS:
            lines += [f"Also written {', '.join(SPELLINGS[name])}.", ""]
        lines += ["| Property | Range, K | Source |", "|---|---|---|"]
        for key, curve in material.curves.items():
            label = f"`{key}`" + ", under the full rules" * (key in material.recent)
            lines.append(_row(label, curve.source, curve.temperatures))
        lines += [_row(f"`{key}`", source) for key, source in material.traits.items()]
        for key, curve in material.published.items():
            lines.append(_row(f"`{key}`, under the published rules", curve.source, curve.temperatures))
    keys = reference(_built_in("concepts"), {"round channel": RoundChannel})
    return {"keys.md": KEYS + keys, "materials.md": MATERIALS + "\n".join(lines) + "\n"}


if __name__ == "__main__":
    for name, text in pages().items():
        (DOCS / name).write_text(text, encoding="utf-8")
